#pragma once

#include <span>
#include <vector>

#include "fem/analysis/reach.hpp"
#include "fem/analysis/statics.hpp"

namespace corbel::subsystems::fem {

class Variation;

/// The derivatives of statics. With the residual r = K u − f and the outputs y = Y u + y₀,
///
///     direct:    K du = −A dp,              dy = Y du + C dp,
///     adjoint:   K λ = Yᵀ w,                Jᵀ w = Cᵀ w − Aᵀ λ,
///     second:    K dλ = Yᵀ dw + G dp,       ∇²(wᵀy) dp + Jᵀ dw = Gᵀ du + Cᵀ dw − Aᵀ dλ,
///
/// where A = ∂r/∂p, C = ∂y/∂p and G = ∂(Yᵀ w − K λ)/∂p are sparse, and are formed once a design.
/// The elements' own second derivatives join the last line; they vanish but for shape.
/// See `StateSystem` for the functions; here the outputs are the static ones alone.
class Sensitivities {
 public:
  using Vector = std::span<const double>;
  using Result = std::span<double>;

  explicit Sensitivities(const Statics& statics);

  /// To be called after each solve, before the others.
  void linearize();

  void tangent(Vector input_change, Result output_change);
  void adjoint(Vector output_weights, Result input_gradient);
  void project(const SparseRows& weights, const SparseRows& directions, Result result);
  void weigh(Vector output_weights, const SparseRows& directions);
  void directed_tangent(Vector change, Result output_change);
  void add_second_order_adjoint(Vector change, Vector weight_change, Result gradient);

  // state_equations.cpp
  [[nodiscard]] static double full_space_cost(const Plan& plan);
  void append_equations(corbel::detail::StateEquations& equations) const;

 private:
  /// What depends on the restraints. A "place" is an unknown, or past those a row of the outputs.
  struct Restrained {
    /// Y.
    SparseRows recovery{};
    /// For each of the plan's pairs of an input and an element, where its unknowns and resultants
    /// stand in the inputs' reach.
    Pattern targets{};
  };
  /// What depends on the load cases.
  struct Loaded {
    /// By place: du and dy; and −λ and w.
    std::vector<Pack> forward{};
    std::vector<Pack> backward{};
    std::vector<double> gradient{};
  };
  /// By the inputs, or along directions.
  struct Partials {
    explicit Partials(std::size_t packs) : of_equilibrium(packs), of_adjoint(packs) {}

    /// For each set of restraints.
    std::vector<Reach> reaches;
    /// For each pack: A and C; and G.
    std::vector<std::vector<Pack>> of_equilibrium;
    std::vector<std::vector<Pack>> of_adjoint;
  };

  void find_changes(Index restraints);
  void find_recovery(Index restraints);
  void add_nodal_partials(std::size_t pack, Index input);
  void add_partials(Variation& variation, Index pair, Index element);
  void add_adjoint_partials(Variation& variation, Index pair, Index element);
  /// Forms A and C unless they are known, and G for the present `backward` if asked.
  void differentiate(bool with_adjoint);
  void take_weights(Vector output_weights);
  /// Forms the partials along these directions.
  void follow(const SparseRows& directions);
  void push_forward(const Partials& partials, Vector change, Result output_change);
  /// Fills `backward`, with G Dᵀ dξ as a further load if there is a dξ.
  void solve_adjoint(std::size_t pack, Vector output_weights, Vector change);
  /// Adds to the gradient.
  void pull_back(const Partials& partials, Vector output_weights, Vector change, Result gradient);

  /// An element's part of wᵀy − λᵀr, with u and λ held.
  [[nodiscard]] Dual element_share(Index element, const Dual* arguments) const;

  void append_case(std::size_t pack, int lane, corbel::detail::StateEquations& equations) const;

  // projection.cpp
  class Projection;

  const Statics& statics_;
  const Plan& plan_;
  std::vector<Restrained> restrained_;
  std::vector<Loaded> loaded_;
  Partials by_input_;
  Partials by_direction_;
  Pattern directions_;
  /// The elements' own second derivatives, by the inputs and along the directions.
  SparseRows shape_curvature_;
  SparseRows directed_curvature_;
  bool has_partials_ = false;
  /// The w of G; empty if this design has no G yet.
  std::vector<double> weights_;
  /// Whether this design was weighed, and the one before. The elements' derivatives are dear, so
  /// after such a design the first adjoint's weights give G in the same pass as A and C.
  bool is_weighed_ = false;
  bool was_weighed_ = false;
};

}  // namespace corbel::subsystems::fem
