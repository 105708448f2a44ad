#pragma once

#include <span>
#include <vector>

#include "fem/analysis/reach.hpp"
#include "fem/analysis/statics.hpp"

namespace corbel::subsystems::fem {

class Variation;

/// The sparse partial derivatives of statics at one design. With the residual r = K u − f, the
/// outputs y = Y u + y₀, their weights w and the adjoint λ, they are Y and
///
///     A = ∂r/∂p,     C = ∂y/∂p,     G = ∂(Yᵀ w − K λ)/∂p.
///
/// A "place" is an unknown, or past those a row of the outputs.
class Partials {
 public:
  /// For each pack, by place: −λ and w.
  using Adjoints = std::span<const std::vector<Pack>>;

  /// By the inputs, or along directions.
  struct Matrices {
    explicit Matrices(std::size_t packs) : of_equilibrium(packs), of_adjoint(packs) {}

    /// For each set of restraints.
    std::vector<Reach> reaches;
    /// For each pack: A and C; and G.
    std::vector<std::vector<Pack>> of_equilibrium;
    std::vector<std::vector<Pack>> of_adjoint;
  };

  explicit Partials(const Statics& statics);

  /// Forms Y for the design that was solved last, and forgets the others.
  void linearize();
  /// Forms A and C by the inputs unless they are known, and G if there are adjoints.
  void form(Adjoints adjoints = {});
  /// Combines all three into those along the directions.
  void follow(const SparseRows& directions);

  [[nodiscard]] bool is_formed() const { return is_formed_; }
  /// Y.
  [[nodiscard]] const SparseRows& recovery(Index restraints) const {
    return restrained_[restraints].recovery;
  }
  [[nodiscard]] const Matrices& by_input() const { return by_input_; }
  [[nodiscard]] const Matrices& by_direction() const { return by_direction_; }

 private:
  /// What depends on the restraints.
  struct Restrained {
    SparseRows recovery{};
    /// For each of the plan's pairs of an input and an element, where its unknowns and resultants
    /// stand in the inputs' reach.
    Pattern targets{};
  };

  void find_changes(Index restraints);
  void find_recovery(Index restraints);
  void add_nodal_partials(std::size_t pack, Index input);
  void add_partials(Variation& variation, Index pair, Index element);
  void add_adjoint_partials(Variation& variation, Index pair, Index element, Adjoints adjoints);

  const Statics& statics_;
  const Plan& plan_;
  std::vector<Restrained> restrained_;
  Matrices by_input_;
  Matrices by_direction_;
  Pattern directions_;
  bool is_formed_ = false;
};

}  // namespace corbel::subsystems::fem
