#pragma once

#include <optional>
#include <span>
#include <vector>

#include "subproblem/coordination/child_pack.hpp"
#include "subproblem/quasi_definite.hpp"

namespace corbel::detail {

/// What is left of a subproblem's Lagrangian when every child has minimized its part: a function
/// that is convex in the coordinator's variables and concave in the prices. It serves all
/// subproblems with the pattern of the first.
class SaddleFunction {
 public:
  SaddleFunction(const Subproblem& problem, const Blocks& blocks);
  SaddleFunction(const SaddleFunction&) = delete;
  SaddleFunction& operator=(const SaddleFunction&) = delete;

  [[nodiscard]] bool fits(const Subproblem& problem) const;
  [[nodiscard]] const ChildLayout& layout() const { return layout_; }

  /// The problem must live until `store`.
  void load(const Subproblem& problem, const Step& start);
  void begin_stage(const Smoothing& smoothing);
  /// One cycle: the children answer. Gives the gradient, whose entry for a price is its row.
  ChildErrors evaluate(std::span<const double> unknowns, std::span<double> gradient);
  /// Solves with the Hessian of the last cycle plus a diagonal, in place.
  void solve(std::span<const double> unknowns, std::span<const double> diagonal,
             std::span<double> x);
  /// Writes the children's part of the last cycle's answer.
  void store(Step& step);

 private:
  /// An entry of a priced row in one of the coordinator's variables.
  struct OwnEntry {
    Index price;
    Index variable;
    Index entry;
  };

  template <class Run, class Transfer>
  void for_each_pack(Run run, Transfer transfer);

  Pattern pattern_;
  std::vector<RowKind> kinds_;
  ChildLayout layout_;
  std::vector<ChildPack> packs_;
  std::vector<OwnEntry> own_entries_;
  /// For each number of the packs' messages in turn: -1 if it is void, and otherwise its unknown in
  /// the gradient, or its contribution to the Hessian counted on from the last unknown.
  std::vector<Index> targets_;
  /// Where each task's packs begin.
  std::vector<std::size_t> task_starts_{0};
  Index order_;
  std::optional<QuasiDefiniteSystem> system_;

  const Subproblem* problem_ = nullptr;
  /// What the packs have yet to do before they answer, while their numbers are in the cache.
  const Step* start_ = nullptr;
  bool is_new_stage_ = false;
  Smoothing smoothing_;
};

}  // namespace corbel::detail
