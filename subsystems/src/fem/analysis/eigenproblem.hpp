#pragma once

#include <span>
#include <vector>

#include "fem/analysis/variation.hpp"
#include "numerics/eigen/eigenpairs.hpp"

namespace corbel::subsystems::fem {

/// The largest μ of A φ = μ K φ. With the mass for A, μ is 1/ω²; with the negative geometric
/// stiffness, it is the reciprocal of a buckling factor. It uses the factorization of statics.
///
/// A mode has the unknowns and then the elements' interior freedoms, on which K is diagonal.
/// Modes have φᵀ K φ = 1, so that dμ = φᵀ (dA − μ dK) φ.
class Eigenproblem final : private corbel::detail::Pencil {
 public:
  Eigenproblem(const Statics& statics, const Spectrum& spectrum);

  /// After statics, whose outputs give the resultants. Writes its own outputs: see `Outputs`.
  /// A mode that does not exist has μ = 0.
  void solve(std::span<const double> static_outputs, std::span<double> outputs);

  /// Each output's derivatives by the inputs with the resultants held, output by output; and by the
  /// static outputs, for a buckling problem.
  void differentiate(std::span<double> by_inputs, SparseRows& by_static_outputs) const;

  [[nodiscard]] const corbel::detail::Eigenpairs& pairs() const { return pairs_; }
  /// A mode on an element's freedoms, and then its interior ones.
  void gather(Index element, const double* mode, double* own) const;
  /// A mode's motion by freedom.
  [[nodiscard]] std::vector<double> shape(Index mode) const;

 private:
  /// An output's derivative is Σ weight × the form φ_aᵀ (dA − μ dK) φ_b, over some forms.
  /// Form 2k has a = b = k, and form 2k + 1 has a = k and b = k + 1.
  using Forms = std::vector<double>;

  [[nodiscard]] Index size() const override;
  void multiply_a(const double* x, double* y) const override;
  void multiply_b(const double* x, double* y) const override;
  void solve_b(double* x) const override;
  [[nodiscard]] Index count_above(double value) const override;

  /// Writes A of an element, over its freedoms and then its interior ones.
  template <class T>
  void element_matrix(const Element& element, T* arguments, T* matrix) const;
  void evaluate_elements();
  void mix(std::span<double> outputs);
  void add_forms(Index element, const Dual* matrix, Forms& forms) const;
  void add_stiffness_forms(Index element, Variation& variation, Forms& forms) const;

  const Statics& statics_;
  const Plan& plan_;
  const Spectrum& spectrum_;
  const Assembler& assembler_;
  std::vector<double> resultants_;
  /// A on the unknowns, and each element's rows of A for its interior freedoms.
  std::vector<double> nodal_;
  std::vector<double> interior_rows_;
  std::vector<std::size_t> first_interior_row_;
  std::vector<double> interior_stiffness_;
  corbel::detail::Eigenpairs pairs_;
  /// The outputs by the forms.
  SparseRows combinations_;
};

}  // namespace corbel::subsystems::fem
