#pragma once

#include <optional>
#include <span>
#include <vector>

#include "approximation/subproblem.hpp"
#include "corbel/options.hpp"
#include "numerics/parallel/sharing.hpp"
#include "subproblem/decomposition/tree.hpp"

namespace corbel::detail {

class LocalProblem;

/// What a child passes up: Σ w g(Y, X*), a weighted sum of the rows at and below it, with its own
/// variables at their optimum X*. It is separable and convex in the ancestors' variables Y, and
/// since X* minimizes it for every Y, the child is infeasible wherever it is positive.
struct Cut {
  struct Term {
    Index variable;
    double slope;
    double curvature;
  };
  /// Of a row, or of one of a child's cuts.
  struct Weight {
    Index child;
    Index item;
    double weight;
  };
  static constexpr Index own_row = -1;

  double constant = 0;
  std::vector<Term> terms{};
  std::vector<Weight> weights{};
  double multiplier = 0;
};

/// The lower levels of one subproblem: each subsystem's local optimum, and the cuts it has made.
class Children {
 public:
  /// `t` holds every variable; a subsystem reads its ancestors' entries and writes its own.
  Children(const Subproblem& problem, const Tree& tree, const KsOptions& options, double accuracy,
           std::span<double> t);

  /// Lets children of the root answer its variables, in parallel. One makes a new cut if its
  /// optimum lies above `level` and above its old cuts. Returns whether any did.
  bool answer(std::span<const Index> siblings, double level);

  /// Those in force: all that it has made, or as printed only the latest.
  [[nodiscard]] std::span<Cut> cuts(Index subsystem) {
    return std::span(cuts_[subsystem]).subspan(first_in_force(subsystem));
  }
  /// Hands the multipliers of the root's cuts down to the rows, in proportion to the weights.
  void hand_down(std::span<double> multipliers);

 private:
  [[nodiscard]] std::size_t first_in_force(Index subsystem) const {
    return options_.printed && !cuts_[subsystem].empty() ? cuts_[subsystem].size() - 1 : 0;
  }
  bool answer(Index child, double level);
  bool sweep_children(Index subsystem, double level, bool move_first);
  /// Minimizes, and adds the cut if it is new.
  bool make_cut(Index subsystem, double level);
  void transfer(Index subsystem, Wire& wire);
  /// Minimizes the subsystem's rows and its children's cuts. Returns the cut of its optimum, unless
  /// that is at most `known`.
  std::optional<Cut> minimize(Index subsystem, double level, double known);
  void pose(Index subsystem, LocalProblem& local) const;
  [[nodiscard]] Cut combine(Index subsystem, std::span<const double> weights) const;
  /// Calls visit(constant, origin, each_term) on the subsystem's rows, then its children's cuts.
  template <class Visit>
  void each_row(Index subsystem, Visit visit) const;
  [[nodiscard]] double value_of(const Cut::Term& term) const;

  const Subproblem& problem_;
  const Tree& tree_;
  const KsOptions& options_;
  double accuracy_;
  std::span<double> t_;
  std::vector<std::vector<Cut>> cuts_;
  /// How many of each subsystem's cuts all ranks have.
  std::vector<std::size_t> transferred_;
};

}  // namespace corbel::detail
