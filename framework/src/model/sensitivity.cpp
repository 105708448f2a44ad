#include "model/sensitivity.hpp"

#include <limits>

#include "model/cache.hpp"
#include "model/run/evaluator.hpp"
#include "problem/optimality.hpp"

namespace corbel::detail::engine {
namespace {

/// The multipliers of the lower or upper bounds: ∂L/∂x where that presses x against the bound.
std::vector<double> bound_weights(const Layout& layout, const Point& optimum,
                                  std::span<const double> lagrangian, bool lower, Index variables) {
  std::vector<double> weights(variables);
  for (std::size_t i = 0; i < weights.size(); ++i) {
    const double bound = lower ? layout.lower[i] : layout.upper[i];
    const double size = std::max(std::abs(optimum.x[i]), 1e-2 * std::abs(layout.start[i]));
    if ((lagrangian[i] > 0) == lower && std::abs(optimum.x[i] - bound) <= 1e-3 * size) {
      weights[i] = lagrangian[i];
    }
  }
  return weights;
}

}  // namespace

Sensitivities::Sensitivities(Description& description, const Parameters& parameters,
                             const std::vector<std::string>& paths, std::vector<Diagnostic>& faults)
    : description_(description), parameters_(parameters) {
  std::map<Index, Index> first_numbers;
  for (const std::string& path : paths) {
    const auto selection = parameters.select(path, faults);
    if (!selection) {
      continue;
    }
    const Index id = selection->declaration;
    if (resolution_of(description)->operations[id].structural) {
      faults.push_back({description.tree->declarations[id].where,
                        "a table's point, an entry or a number of copies depends on '" + path +
                            "', so the optimum has no derivative with respect to it"});
      continue;
    }
    const auto [first, is_new] = first_numbers.try_emplace(id, count_of(numbers_));
    if (is_new) {
      varied_.push_back(id);
      numbers_.insert(numbers_.end(), parameters[id].begin(), parameters[id].end());
    }
    if (selection->entry || !parameters.is_list(id)) {
      wanted_.emplace_back(path, first->second + selection->entry.value_or(0));
      continue;
    }
    for (Index k = 0; k < count_of(parameters[id]); ++k) {
      wanted_.emplace_back(path + "[" + std::to_string(k + 1) + "]", first->second + k);
    }
  }
}

Values Sensitivities::at(const Point& optimum, std::span<const double> multipliers, Layout layout,
                         std::span<const double> modes, const DifferenceOptions& differences,
                         bool may_be_partial) const {
  if (wanted_.empty()) {
    return {};
  }
  const auto program =
      program_for(description_, parameters_,
                  {.varied = varied_, .may_be_partial = may_be_partial, .kinks = count_of(modes)});
  Evaluator evaluator(*program, differences);
  evaluator.set_up(parameters_, layout);
  if (!modes.empty()) {
    std::ranges::copy(modes, evaluator.machine().slots_of(program->modes).begin());
  }
  Point point{.x = optimum.x};
  point.x.insert(point.x.end(), numbers_.begin(), numbers_.end());

  std::vector<double> gradient;
  Failure failure = evaluator.differentiate(point);
  if (!failure) {
    lagrangian_gradient(program->layout, point, multipliers, gradient);
    failure = evaluator.adjoints().add_remainder(1, multipliers, gradient);
  }
  if (!failure) {
    evaluator.adjoints().add_gradient_of(
        program->lower, bound_weights(layout, optimum, gradient, true, program->variables->size()),
        gradient);
    evaluator.adjoints().add_gradient_of(
        program->upper, bound_weights(layout, optimum, gradient, false, program->variables->size()),
        gradient);
  }
  std::vector<Values::Pair> pairs;
  pairs.reserve(wanted_.size());
  for (const auto& [path, position] : wanted_) {
    pairs.emplace_back(path, failure ? std::numeric_limits<double>::quiet_NaN()
                                     : gradient[optimum.x.size() + position]);
  }
  return Values(pairs);
}

}  // namespace corbel::detail::engine
