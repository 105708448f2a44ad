#pragma once

#include <span>
#include <vector>

#include "fem/analysis/statics.hpp"
#include "numerics/eigen/eigenpairs.hpp"
#include "numerics/state_system.hpp"

namespace corbel::subsystems::fem {

/// The largest μ of A φ = μ K φ. With the mass for A, μ is 1/ω²; with the negative geometric
/// stiffness, it is the reciprocal of a buckling factor. It uses the factorization of statics.
///
/// A mode has the unknowns and then the elements' interior freedoms, on which K is diagonal.
/// Modes have φᵀ K φ = 1.
class Eigenproblem final : public corbel::detail::Pencil {
 public:
  using Layout = corbel::detail::StateSystem::Spectrum;

  Eigenproblem(const Statics& statics, const Spectrum& spectrum);

  /// After statics, whose outputs give the resultants. Writes its own outputs, as `Layout` says.
  /// A mode that does not exist has μ = 0.
  void solve(std::span<const double> static_outputs, std::span<double> outputs);

  /// The first two steps of that, for a search of one's own.
  void assemble(std::span<const double> static_outputs);
  [[nodiscard]] corbel::detail::Eigenpairs largest_pairs(Index count) const;
  /// A on the unknowns, in the assembler's pattern.
  [[nodiscard]] std::span<const double> nodal_matrix() const { return nodal_; }

  [[nodiscard]] Index modes() const { return spectrum_.modes; }
  [[nodiscard]] bool is_buckling() const { return spectrum_.buckling_case >= 0; }
  [[nodiscard]] const Layout& layout() const { return layout_; }
  [[nodiscard]] const std::vector<double>& values() const { return layout_.values; }
  [[nodiscard]] const corbel::detail::Eigenpairs& pairs() const { return pairs_; }
  /// K φ.
  [[nodiscard]] std::span<const double> elastic_forces(Index mode) const {
    return elastic_forces_[mode];
  }
  /// A mode's motion by freedom.
  [[nodiscard]] std::vector<double> shape(Index mode) const { return shape(pairs_.vectors[mode]); }
  [[nodiscard]] std::vector<double> shape(std::span<const double> mode) const;

  /// A vector on an element's freedoms and then its interior ones; and the transpose of that.
  void gather(Index element, const double* mode, double* own) const;
  void scatter(Index element, const double* own, corbel::detail::RowAccumulator& sum) const;
  /// Writes A of an element on those. Past its arguments stand changes of its resultants, which
  /// are overwritten.
  template <class T>
  void element_matrix(const Element& element, T* arguments, T* matrix) const;

  [[nodiscard]] Index size() const override;
  void multiply_a(const double* x, double* y) const override;
  void multiply_b(const double* x, double* y) const override;
  void solve_b(double* x) const override;
  [[nodiscard]] Index count_above(double value) const override;

 private:
  void evaluate_elements();
  /// Each entry of A or its mirror image, once.
  [[nodiscard]] SparseRows triangle_of_a() const;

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
  /// For products: all of A, and K on the unknowns, without their many zeros.
  SparseRows a_;
  SparseRows nodal_b_;
  corbel::detail::Eigenpairs pairs_;
  std::vector<std::vector<double>> elastic_forces_;
  Layout layout_;
};

}  // namespace corbel::subsystems::fem
