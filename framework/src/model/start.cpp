#include "model/start.hpp"

#include <limits>
#include <map>

#include "formula/probe.hpp"
#include "problem/suggestion.hpp"

namespace corbel::detail::engine {
namespace {

constexpr double unbounded = std::numeric_limits<double>::infinity();
/// No start is this large, and unlike infinity or NaN it is not what a faulty formula gives.
constexpr double not_given = std::numeric_limits<double>::max();

/// Avoids 0, where so many formulas are singular or flat.
double natural_start(double lower, double upper) {
  if (lower == upper) {
    return lower;
  }
  if (upper <= 0) {
    return -natural_start(-upper, -lower);
  }
  if (lower <= 0) {
    return std::min(1.0, upper / 2);
  }
  // Some formats write 1e20 and the like for no bound.
  return upper > 1e18 * std::max(1.0, lower) ? std::max(1.0, 2 * lower)
                                             : std::sqrt(lower) * std::sqrt(upper);
}

void apply_start(const Program& program, const Values& start, Layout& layout,
                 std::vector<Diagnostic>& faults) {
  constexpr int most_faults = 10;
  int unknown = 0;
  for (std::size_t k = 0; k < start.size() && unknown < most_faults; ++k) {
    const std::string path = start.path(k);
    if (const auto position = program.variables->find(path)) {
      layout.start[*position] = start.numbers()[k];
      continue;
    }
    const std::vector<std::size_t> copies = program.variables->find_all(path);
    for (const std::size_t position : copies) {
      layout.start[position] = start.numbers()[k];
    }
    if (copies.empty()) {
      const auto known = program.tree().paths_of(Declaration::Kind::variable);
      const bool other_copy = std::count(known.begin(), known.end(), without_brackets(path)) > 0;
      faults.push_back({{},
                        "a start value is given for '" + path +
                            "', which is not a variable of this model" +
                            (other_copy ? "" : did_you_mean(path, known))});
      ++unknown;
    }
  }
}

/// With enough digits to differ from the other number.
std::string spelled_apart(double number, double other) {
  return spelled(number) != spelled(other) ? spelled(number) : spelled(number, 17);
}

std::string range_fault(double lower, double upper, double start) {
  if (std::isnan(lower) || lower == unbounded) {
    return " has the lower bound " + spelled(lower);
  }
  if (std::isnan(upper) || upper == -unbounded) {
    return " has the upper bound " + spelled(upper);
  }
  if (lower > upper) {
    return " has its lower bound " + spelled_apart(lower, upper) + " above its upper bound " +
           spelled_apart(upper, lower);
  }
  return " has the start " + spelled(start);
}

/// Says a thing once for each declaration: of its first copy, and how many more there are.
class Remarks {
 public:
  explicit Remarks(const Program& program) : program_(program) {}

  template <class Text>
  void add(Index variable, Text&& text) {
    const Index declaration = program_.variables->locate(variable).entry->declaration;
    auto& [message, count] = remarks_[declaration];
    if (count++ == 0) {
      message = program_.tree().called(declaration, program_.variables->path(variable)) + text();
    }
  }

  void append_to(std::vector<Diagnostic>& diagnostics) const {
    for (const auto& [declaration, remark] : remarks_) {
      const std::string others =
          remark.second > 1 ? " (likewise " + std::to_string(remark.second - 1) + " more)" : "";
      diagnostics.push_back(
          {program_.tree().declarations[declaration].where, remark.first + others});
    }
  }

 private:
  const Program& program_;
  std::map<Index, std::pair<std::string, Index>> remarks_;
};

}  // namespace

void clear_ranges(Layout& layout, Index variables) {
  layout.lower.assign(variables, -unbounded);
  layout.upper.assign(variables, unbounded);
  layout.start.assign(variables, not_given);
}

void settle_ranges(const Program& program, const Values& start, Layout& layout,
                   std::vector<Diagnostic>& faults, std::vector<Diagnostic>& notes) {
  if (program.faults.empty()) {
    apply_start(program, start, layout, faults);
  }
  Remarks bad(program);
  Remarks moved(program);
  for (Index i = 0; i < layout.variables(); ++i) {
    const double lower = layout.lower[i];
    const double upper = layout.upper[i];
    double& x = layout.start[i];
    if (!(lower <= upper && lower < unbounded && upper > -unbounded && std::isfinite(x))) {
      bad.add(i, [&] { return range_fault(lower, upper, x); });
    } else if (x == not_given) {
      x = std::clamp(natural_start(lower, upper), lower, upper);
    } else if (const double inside = std::clamp(x, lower, upper); inside != x) {
      // Rounding is worth no warning.
      if (std::abs(inside - x) > 1e-12 * std::abs(x)) {
        moved.add(i, [&] {
          return " has its start " + spelled_apart(x, inside) +
                 " outside its bounds, and starts at " + spelled_apart(inside, x);
        });
      }
      x = inside;
    }
  }
  bad.append_to(faults);
  moved.append_to(notes);
}

}  // namespace corbel::detail::engine
