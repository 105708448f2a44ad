#include "nastran/linear.hpp"

namespace corbel::subsystems::detail {

void Linear::add(double factor, const Linear& other) {
  constant += factor * other.constant;
  for (const auto& [position, coefficient] : other.terms) {
    if ((terms[position] += factor * coefficient) == 0) {
      terms.erase(position);
    }
  }
}

double Linear::at(std::span<const double> list) const {
  double value = constant;
  for (const auto& [position, coefficient] : terms) {
    value += coefficient * list[position];
  }
  return value;
}

Expression evaluate(const std::vector<Linear>& forms, const Expression& list) {
  // Nearly all forms have one term or none, and those are evaluated together.
  std::vector<double> constants;
  std::vector<std::size_t> single_positions;
  std::vector<double> single_coefficients;
  for (const Linear& form : forms) {
    constants.push_back(form.constant);
    if (form.terms.size() == 1) {
      single_positions.push_back(form.terms.begin()->first);
      single_coefficients.push_back(form.terms.begin()->second);
    }
  }
  std::vector<Expression> parts{0.0};
  if (!single_positions.empty()) {
    parts.push_back(take(list, single_positions) * single_coefficients);
  }
  std::vector<std::size_t> part_of_form;
  std::size_t next_single = 1;
  std::size_t next_sum = 1 + single_positions.size();
  for (const Linear& form : forms) {
    if (form.terms.size() < 2) {
      part_of_form.push_back(form.terms.empty() ? 0 : next_single++);
      continue;
    }
    std::vector<std::size_t> positions;
    std::vector<double> coefficients;
    for (const auto& [position, coefficient] : form.terms) {
      positions.push_back(position);
      coefficients.push_back(coefficient);
    }
    parts.push_back(sum(take(list, positions) * coefficients));
    part_of_form.push_back(next_sum++);
  }
  return take(concat(parts), part_of_form) + constants;
}

}  // namespace corbel::subsystems::detail
