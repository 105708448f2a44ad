#pragma once

#include <optional>
#include <span>
#include <vector>

#include "approximation/subproblem.hpp"
#include "corbel/options.hpp"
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
  struct Weight {
    Index row;
    double weight;
  };

  double constant = 0;
  std::vector<Term> terms{};
  std::vector<Weight> weights{};
  /// Its multiplier in the root's problem, if it is there.
  double multiplier = 0;
};

/// The lower levels of one subproblem: each subsystem's local optimum, and the cuts it has made.
class Children {
 public:
  /// `t` holds every variable; a subsystem reads its ancestors' entries and writes its own.
  Children(const Subproblem& problem, const Tree& tree, const KsOptions& options, double accuracy,
           std::span<double> t);

  /// Lets siblings answer their ancestors' variables, in parallel, each cycling with its own
  /// children in turn. One makes a new cut if its optimum lies above `level` and above its old
  /// cuts. Returns whether any did.
  bool answer(std::span<const Index> siblings, double level);

  [[nodiscard]] std::span<Cut> cuts(Index subsystem) { return cuts_[subsystem]; }

 private:
  bool answer(Index subsystem, double level);
  /// Minimizes the subsystem's rows and its children's cuts. Returns the cut of its optimum, unless
  /// that is at most `known`.
  std::optional<Cut> minimize(Index subsystem, double level, double known);
  void pose(Index subsystem, LocalProblem& local) const;
  [[nodiscard]] Cut combine(Index subsystem, std::span<const double> weights) const;
  /// Calls visit(constant, weights, each_term) on the subsystem's rows, then its children's cuts.
  template <class Visit>
  void each_row(Index subsystem, Visit visit) const;
  [[nodiscard]] double value_of(const Cut::Term& term) const;

  const Subproblem& problem_;
  const Tree& tree_;
  const KsOptions& options_;
  double accuracy_;
  std::span<double> t_;
  std::vector<std::vector<Cut>> cuts_;
};

}  // namespace corbel::detail
