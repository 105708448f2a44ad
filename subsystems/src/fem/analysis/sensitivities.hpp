#pragma once

#include <span>
#include <vector>

#include "fem/analysis/partials.hpp"
#include "fem/analysis/section_curvature.hpp"
#include "fem/analysis/statics.hpp"

namespace corbel::subsystems::fem {

/// The total derivatives of statics. In the terms of `Partials`,
///
///     direct:    K du = −A dp,              dy = Y du + C dp,
///     adjoint:   K λ = Yᵀ w,                Jᵀ w = Cᵀ w − Aᵀ λ,
///     second:    K dλ = Yᵀ dw + G dp,       ∇²(wᵀy) dp + Jᵀ dw = Gᵀ du + Cᵀ dw − Aᵀ dλ.
///
/// The elements' own second derivatives join the last line; they vanish but for shape and shells.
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
  /// `of_modes` adds what the eigenvalues give to the curvature of the sections.
  void weigh(Vector output_weights, const SparseRows& directions,
             const ElasticityWeights& of_modes);
  void directed_tangent(Vector change, Result output_change);
  void add_second_order_adjoint(Vector change, Vector weight_change, Result gradient);

  // state_equations.cpp
  [[nodiscard]] static double full_space_cost(const Plan& plan);
  void append_equations(corbel::detail::StateEquations& equations) const;

 private:
  void take_weights(Vector output_weights);
  void push_forward(const Partials::Matrices& partials, Vector change, Result output_change);
  /// Fills `backward_`, with G Dᵀ dξ as a further load if there is a dξ.
  void solve_adjoints(Vector output_weights, Vector change);
  void solve_adjoint(std::size_t pack, Vector output_weights, Vector change);
  /// Adds to the gradient.
  void pull_back(const Partials::Matrices& partials, Vector output_weights, Vector change,
                 Result gradient);

  struct ElementState;
  [[nodiscard]] ElementState state_of(Index element, std::size_t pack) const;
  /// An element's part of wᵀy − λᵀr, with u and λ held.
  [[nodiscard]] Dual element_share(Index element, const Dual* arguments) const;
  /// Adds that part's slopes by the entries of k and R.
  void weigh_elasticity(Index element, std::span<double> slopes) const;

  void append_case(std::size_t pack, int lane, corbel::detail::StateEquations& equations) const;

  // projection.cpp
  class Projection;

  const Statics& statics_;
  const Plan& plan_;
  Partials partials_;
  /// For each pack, by place: du and dy; and −λ and w.
  std::vector<std::vector<Pack>> forward_;
  std::vector<std::vector<Pack>> backward_;
  /// Each pack's part of a gradient.
  std::vector<std::vector<double>> gradients_;
  /// The elements' own second derivatives, those for shape by the inputs, and all along the
  /// directions.
  SparseRows shape_curvature_;
  SparseRows directed_curvature_;
  /// The w of G; empty if this design has no G yet.
  std::vector<double> weights_;
  /// Whether `backward_` is still the solution for that w.
  bool holds_adjoint_of_g_ = false;
  /// Whether this design was weighed, and the one before. The elements' derivatives are dear, so
  /// after such a design the first adjoint's weights give G in the same pass as A and C.
  bool is_weighed_ = false;
  bool was_weighed_ = false;
};

}  // namespace corbel::subsystems::fem
