#pragma once

#include <cmath>
#include <limits>
#include <vector>

#include "discrete/knapsack.hpp"

namespace corbel::detail {

/// What the true model says of a design.
struct Verdict {
  double objective = std::numeric_limits<double>::quiet_NaN();
  /// The largest, relative to each limit.
  double violation = std::numeric_limits<double>::infinity();

  [[nodiscard]] bool has_value() const { return std::isfinite(objective + violation); }
};

/// What a knapsack's entries are to be.
enum class Outlook {
  /// The best guess, for the options near the centre.
  likely,
  /// Lowered by what the approximation may miss, for every option that may be better. One that is
  /// known to fail may have an infinite cost.
  hopeful,
};

/// All that the discrete search sees of a model: minimize over one option for each slot.
class DiscreteProblem {
 public:
  virtual ~DiscreteProblem() = default;

  /// How many options each slot has.
  [[nodiscard]] virtual std::vector<Option> option_counts() const = 0;
  virtual Verdict analyze(const Choice& choice) = 0;
  /// About the design that was analysed last, which must have a value.
  virtual Knapsack approximate(Outlook outlook) = 0;

  /// Every evaluation of the true model so far.
  [[nodiscard]] virtual int analyses() const = 0;
  /// A rough count of the operations that a design and its approximation take. It never depends on
  /// a clock, so that a search can be repeated.
  [[nodiscard]] virtual double work_of_a_design() const = 0;
};

}  // namespace corbel::detail
