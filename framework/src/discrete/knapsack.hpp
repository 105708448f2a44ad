#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "numerics/index.hpp"

namespace corbel::detail {

/// One of the alternatives of a slot: a section for a group, or a value for a variable. From 0.
using Option = std::int64_t;
/// An option for each slot.
using Choice = std::vector<Option>;

/// The separable approximation of a discrete problem about one design, its centre. That is a
/// multiple-choice multidimensional knapsack problem: with one option o(s) for each slot s,
///
///     minimize Σ cost(s, o(s))   such that   value(r) + Σ change(s, o(s), r) <= 0 for each row r.
struct Knapsack {
  struct Slot {
    /// Those on offer. The centre's own are among them.
    std::vector<Option> options{};
    std::vector<double> costs{};
    /// The rows on which the slot has an effect.
    std::vector<Index> rows{};
    /// By position in `options`, and then in `rows`.
    std::vector<float> changes{};

    [[nodiscard]] std::span<const float> changes_of(std::size_t position) const {
      return std::span(changes).subspan(position * rows.size(), rows.size());
    }
    [[nodiscard]] std::size_t position_of(Option option) const;
  };

  /// Each row's utilisation at the centre, less 1.
  std::vector<double> values{};
  std::vector<Slot> slots{};
};

/// Sizes by which a knapsack's solvers are free of units.
struct KnapsackScales {
  explicit KnapsackScales(const Knapsack& knapsack);

  /// What a typical change of each slot costs, and the mean of those.
  std::vector<double> slots;
  double mean = 0;
  /// Typical moves that relieve a row by v cost about this times v².
  std::vector<double> rows;
};

/// The optimum of a knapsack in which a slot may blend its options: its linear relaxation.
struct KnapsackRelaxation {
  /// By slot, then position. A slot's weights add up to 1.
  std::vector<std::vector<double>> weights{};
  /// Likewise: what each option adds to the Lagrangian, beyond the slot's best.
  std::vector<std::vector<double>> reduced_costs{};
  std::vector<double> multipliers{};
};

/// The method of multipliers, from the given weights. Each of its `sweeps` takes one pairwise
/// Frank-Wolfe step in every slot. If the rows cannot hold, the result is near the least violation.
KnapsackRelaxation relax_knapsack(const Knapsack& knapsack, const KnapsackScales& scales,
                                  std::vector<std::vector<double>> weights, int sweeps);

}  // namespace corbel::detail
