#pragma once

#include <span>
#include <utility>
#include <vector>

#include "numerics/parallel/sharing.hpp"
#include "subproblem/coordination/pack_problem.hpp"

namespace corbel::detail {

/// How far the children's problems are smoothed, during one stage of the coordination.
struct Smoothing {
  double rho = 0;
  /// The weight of a proximal term, Bregman's distance by ψ from the last stage's answer. It makes
  /// each child's answer a Lipschitz function of the prices.
  double proximity = 0;
  /// The least multiplier that a row starts with: a weight of 0 could never return.
  double least_multiplier = 0;
  double tolerance = 0;
  /// The size of a typical multiplier, and of a typical slope of the objective.
  double typical = 0;
};

/// How far the children's answers are from solving the subproblem.
struct ChildErrors {
  double gap = 0;
  double stationarity = 0;
  double violation = 0;
  double multipliers = 0;
  /// The children that cannot meet their rows, and the packs that did not converge.
  double relaxed = 0;
  double failed = 0;

  void operator+=(const ChildErrors& other);
};

/// Some children, which answer the coordinator's prices and variables.
///
/// Their optimal value is a convex function of those variables and a concave one of the prices.
/// What they pass up is its gradient, and its Hessian: the Schur complement on their links.
class ChildPack {
 public:
  /// A child with many links passes up its own Hessian and its slopes instead, which are fewer
  /// numbers, and takes unknowns for them from `next_unknown`.
  ChildPack(const PackLayout& layout, Index& next_unknown);

  /// Where each number of the message belongs: (unknown, -1) in the gradient, and otherwise in the
  /// Hessian. A negative unknown belongs nowhere.
  [[nodiscard]] std::vector<std::pair<Index, Index>> addresses() const;
  [[nodiscard]] std::span<const double> message() const { return message_; }
  [[nodiscard]] const ChildErrors& errors() const { return errors_; }

  void load(const Subproblem& problem, const Step& start, double elastic_cost);
  /// The method of multipliers: the last answer's softmax becomes the weights.
  void begin_stage(const Smoothing& smoothing, double elastic_cost);
  void answer(std::span<const double> unknowns, const Smoothing& smoothing, double elastic_cost,
              PackProblem& work);
  void store(const Smoothing& smoothing, Step& step) const;

  void transfer_message(Wire& wire);
  void transfer_answer(Wire& wire);

 private:
  void pose(std::span<const double> unknowns, const Smoothing& smoothing, PackProblem& work);
  void measure(const Smoothing& smoothing, const PackProblem& work);
  void couple(PackProblem& work, std::vector<Lanes>& couplings, std::vector<Lanes>& slopes) const;
  void compose(PackProblem& work);

  const PackLayout& layout_;
  /// Whether all lanes have the same links, so that their messages add up.
  bool is_uniform_;
  /// The first of the unknowns that stand for its variables, or -1.
  Index first_unknown_ = -1;

  std::vector<Lanes> t_, beta_, lower_, upper_, centre_slopes_;
  std::vector<Lanes> cost_slopes_, cost_curvatures_, share_slopes_, share_curvatures_;
  std::vector<Lanes> constants_, slopes_, curvatures_;
  std::vector<Lanes> log_weights_, exponents_, multipliers_, values_;
  std::vector<double> message_;
  ChildErrors errors_;
};

}  // namespace corbel::detail
