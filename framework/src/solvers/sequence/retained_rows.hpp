#pragma once

#include <span>
#include <vector>

#include "approximation/linearization.hpp"
#include "problem/run.hpp"

namespace corbel::detail {

/// Constraint screening (Schmit and Miura), for a model whose Jacobian is not formed.
///
/// It poses the problem again with exact gradients for the rows that are near their limits or have
/// multipliers. The others keep the part that is formed, which for a structure is their slope with
/// the forces frozen: enough to warn of a step that would break them.
///
/// Along a chain, all rows may be active, and exact gradients would be dense. There, only rows that
/// depend mostly on the chain are retained. What the others leave out, times their multipliers,
/// joins the objective's gradient, so that the steps still end at a Kuhn-Tucker point: the
/// adjoint-based inexact SQP of Bock, Diehl and Kostina.
class RetainedRows {
 public:
  /// At most `most_entries` derivatives are held exactly.
  RetainedRows(Run& run, std::size_t most_entries);

  /// For a new point, which must be the one that was differentiated last. The multipliers of a
  /// `relaxed` step are elastic costs, and correct nothing.
  Failure move_to(const Point& here, std::span<const double> multipliers, bool relaxed);
  /// At the same point, retains the rows that have gained multipliers. False if it adds none.
  bool extend(const Point& here, std::span<const double> multipliers);
  /// Whether every row with a multiplier is retained.
  [[nodiscard]] bool covers(std::span<const double> multipliers) const;

  /// Its pattern changes with the retained rows.
  [[nodiscard]] const Layout& layout() const { return layout_; }
  [[nodiscard]] const Point& point() const { return point_; }
  /// The point before, in today's pattern; or null.
  [[nodiscard]] const Point* neighbour() const {
    return neighbour_.x.empty() ? nullptr : &neighbour_;
  }

 private:
  /// Dense gradients at one point.
  struct Gradients {
    /// Each row's place among them, or -1. The objective comes after the rows.
    std::vector<Index> places{};
    std::vector<double> values{};
    /// Along chains: the part of the Jacobian that is formed.
    std::vector<double> formed{};
  };

  [[nodiscard]] bool is_blind(const Point& here, Index row) const;
  [[nodiscard]] std::vector<Index> rows_near_limits(const Point& here,
                                                    std::span<const double> multipliers) const;
  [[nodiscard]] std::vector<Index> rows_on_chains(const Point& here,
                                                  std::span<const double> multipliers) const;
  Failure correct_objective(std::span<const double> multipliers);
  [[nodiscard]] std::size_t room() const;
  Failure retain(const Point& here, std::span<const Index> rows);
  void pose(const Point& here);
  [[nodiscard]] std::span<const double> gradient_of(const Gradients& known, Index row) const;

  Run& run_;
  const Layout& whole_;
  std::size_t most_rows_;
  Gradients now_;
  Gradients before_;
  Layout layout_;
  /// For each variable, the number of rows that have it in the formed part.
  std::vector<Index> readers_;
  Point point_;
  Point neighbour_;
};

}  // namespace corbel::detail
