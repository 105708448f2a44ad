#pragma once

#include <functional>
#include <map>
#include <optional>

#include "discrete/discrete_problem.hpp"
#include "discrete/variable_slot.hpp"
#include "problem/problem.hpp"

namespace corbel::detail {

/// The other variables' optimum while the discrete ones are held.
struct InnerOptimum {
  std::vector<double> x{};
  /// Empty unless it is an optimum.
  std::vector<double> multipliers{};
  int analyses = 0;
};
using InnerSolve = std::function<InnerOptimum(const std::vector<double>& x)>;

/// Any model as a discrete problem, approximated from its gradients.
///
/// A row changes with a slot's variables as one monomial T Π (x/x₀)^a that has the row's slopes.
/// For a single variable and a row of degree up to 1, that is convex linearization. A row that
/// one slot decides has, at an option already tried, the value that it was seen to have. Where the
/// other variables are optimized again for each choice, the rows that they can relieve are priced
/// by their multipliers.
class ModelChoices final : public DiscreteProblem {
 public:
  /// The variables of no slot keep their values in `x`, unless there is an `inner` solve.
  ModelChoices(Problem& problem, std::vector<VariableSlot> slots, std::vector<double> x,
               InnerSolve inner);

  [[nodiscard]] std::vector<Option> option_counts() const override;
  Verdict analyze(const Choice& choice) override;
  Knapsack approximate(Outlook outlook) override;
  [[nodiscard]] int analyses() const override { return analyses_; }
  [[nodiscard]] double work_of_a_design() const override;

  /// All the variables of a choice that has been analysed.
  [[nodiscard]] std::vector<double> variables_of(const Choice& choice) const;

 private:
  /// A retained row, or one side of an equality.
  struct Row {
    Index row = 0;
    double sign = 1;
  };
  /// By slot: a knapsack's row, and then its slope by each of the slot's variables.
  struct Slopes {
    std::vector<Index> rows{};
    std::vector<double> values{};
    /// Whether the other slots together have little effect on the row.
    std::vector<bool> decides{};
  };

  void watch_sides();
  void find_own_rows();
  void remember_own_rows();
  /// What a row was seen to be, less 1, when its own slot last had that option.
  [[nodiscard]] std::optional<double> remembered(Index row, std::size_t slot, Option option) const;
  [[nodiscard]] std::vector<Row> retain_rows() const;
  /// What takes a row's value to its utilisation less 1, and its slopes to that one's.
  [[nodiscard]] double value_scale(const Row& row) const;
  [[nodiscard]] double slope_scale(const Row& row) const;
  /// Also prices the rows that the inner solve answers for into `costs`, and leaves them out.
  std::vector<Slopes> find_slopes(const std::vector<Row>& rows, std::vector<double>& costs);
  void measure_curvature(const std::vector<double>& costs);
  [[nodiscard]] std::vector<Option> offer(std::size_t slot, Outlook outlook) const;
  [[nodiscard]] double change_of(std::size_t slot, Option option, const double* slopes,
                                 const Row& row, double utilisation, Outlook outlook) const;

  Problem& problem_;
  const Layout& layout_;
  std::vector<VariableSlot> slots_;
  /// By variable; -1 for one of no slot.
  std::vector<Index> slot_of_;
  std::vector<double> first_x_;
  InnerSolve inner_;
  std::map<Choice, std::vector<double>> inner_optima_;

  Choice choice_;
  Point point_;
  std::vector<double> multipliers_;
  int analyses_ = 0;
  int designs_ = 0;

  /// By row: its two sides as first seen, and whether each has been seen to vary.
  std::vector<std::array<double, 2>> first_sides_;
  std::vector<std::array<bool, 2>> varies_;
  /// By slot: the inequalities whose sparse part reads no other slot, and by option their values.
  std::vector<std::vector<Index>> own_rows_;
  std::vector<std::map<Option, std::vector<double>>> seen_;
  /// The objective's gradient at the continuous optimum, and whether it has been seen to vary.
  std::vector<double> first_gradient_;
  bool is_linear_ = true;
  /// By slot, where it has been measured: the second derivative of the objective.
  std::vector<double> curvature_;
};

}  // namespace corbel::detail
