#pragma once

#include <span>
#include <vector>

#include "fem/analysis/eigenproblem.hpp"
#include "fem/analysis/shape_curvature.hpp"
#include "fem/analysis/variation.hpp"

namespace corbel::subsystems::fem {

/// The first and second derivatives of an eigenproblem's outputs by its causes: the inputs, and
/// after those the resultants of a buckling case.
///
/// With r_a = (dA − μ_a dK) φ_a, the derivative of an eigenvalue or a coupling is φ_bᵀ r_a. The
/// second derivative of an eigenvalue is 2 r_aᵀ (μ_a K − A)⁺ r_a plus that of the matrices, where
/// the inverse takes the known modes exactly and the rest by conjugate gradients. It leaves out the
/// modes whose coupling has a weight, as the optimizer then treats them together, and a term along
/// the first derivative.
class ModeDerivatives {
 public:
  ModeDerivatives(const Statics& statics, const Eigenproblem& problem);

  /// Output by output, and then cause by cause.
  [[nodiscard]] const std::vector<double>& gradients() const { return gradients_; }
  [[nodiscard]] Index causes() const { return causes_; }

  /// From an `accuracy` of 1 on, the unknown modes respond as if statically.
  void weigh(std::span<const double> weights, double accuracy);
  /// As `ElasticityWeights`, for those weights.
  void weigh_elasticity(Index element, std::span<double> slopes) const;
  /// result += ∇²(weightsᵀ outputs) × change, but for the curvature of the sections.
  void add_curvature(std::span<const double> change, std::span<double> result) const;

 private:
  using Vector = std::vector<double>;

  /// Calls use(element, shapes, forces) for each element that a cause changes, with φ_a and r_a on
  /// its freedoms for each of the modes, one after another.
  template <class Use>
  void for_each_force(Index cause, std::span<const Index> modes, Variation& variation,
                      Use&& use) const;
  template <class Body>
  void for_each_cause(Body&& body) const;
  [[nodiscard]] double weight(Index a, Index b) const;
  /// Calls use(μ_a, φ_a, Σ weight(a, b) φ_b) for each weighted mode, on an element's freedoms.
  template <class Use>
  void for_each_weighted_mode(Index element, Use&& use) const;
  [[nodiscard]] Vector respond(Index mode, Vector force) const;
  [[nodiscard]] Dual element_share(Index element, Dual* arguments) const;

  const Statics& statics_;
  const Plan& plan_;
  const Eigenproblem& problem_;
  Index causes_;
  std::vector<double> gradients_;

  std::vector<double> weights_;
  double accuracy_ = 0;
  /// The modes that have a weight, and r_a of each by cause.
  std::vector<Index> weighted_;
  std::vector<SparseRows> forces_;
  SparseRows shape_curvature_;
};

}  // namespace corbel::subsystems::fem
