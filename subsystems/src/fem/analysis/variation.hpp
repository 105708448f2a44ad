#pragma once

#include <algorithm>
#include <vector>

#include "fem/analysis/statics.hpp"

namespace corbel::subsystems::fem {

/// How one element changes with one input, by dual numbers through its kernel.
class Variation {
 public:
  explicit Variation(const Statics& statics) : statics_(statics), plan_(statics.plan()) {}

  /// Seeds the element's arguments, and differentiates B, k and R.
  void take(Index element, Index input);

  /// d(K u − f) and then d(resultants), for the displacements of a pack.
  const Pack* of_equilibrium(std::size_t pack);
  /// d(Bᵀ Rᵀ w − K λ), with w by resultant and λ by the element's freedoms.
  const Pack* of_adjoint(const Pack* weights, const Pack* adjoint);
  /// d(K) u.
  const Pack* of_stiffness(const Pack* motion) { return of_forces(nullptr, motion); }

  /// Room for a motion of the element, set to zero.
  Pack* cleared_motion() {
    std::fill_n(motion_.begin(), plan_.list[element_].shape().freedoms(), Pack{});
    return motion_.data();
  }

  [[nodiscard]] const Dual* arguments() const { return arguments_.data(); }
  [[nodiscard]] bool moves_nodes() const { return moves_nodes_; }
  /// Whether it changes B, k or R; and whether it changes any other argument.
  [[nodiscard]] bool changes_stiffness() const { return changes_stiffness_; }
  [[nodiscard]] bool changes_mass() const { return changes_mass_; }

 private:
  /// d(K u − Bᵀ Rᵀ w). It leaves the strains and their changes.
  Pack* of_forces(const Pack* weights, const Pack* motion);

  const Statics& statics_;
  const Plan& plan_;
  Index element_ = 0;
  Index input_ = 0;
  bool moves_nodes_ = false;
  bool changes_stiffness_ = false;
  bool changes_mass_ = false;
  std::array<Dual, most_arguments> arguments_;
  std::vector<Dual> duals_;
  /// dB, dk and dR.
  std::vector<double> slopes_;
  std::array<Pack, most_freedoms> motion_, strains_, strain_changes_, stresses_, part_;
  std::array<Pack, 2 * most_freedoms> result_;
};

}  // namespace corbel::subsystems::fem
