#pragma once

#include <functional>
#include <span>
#include <vector>

#include "fem/assembly/colouring.hpp"
#include "fem/assembly/freedoms.hpp"

namespace corbel::subsystems::fem {

/// The matrices that can be assembled.
enum class MatrixKind { stiffness, lumped_mass, consistent_mass, geometric_stiffness };

/// One of a mesh's matrices at one design.
struct MatrixAt {
  MatrixKind kind = MatrixKind::stiffness;
  Inputs inputs{};
  /// For the geometric stiffness: one case's resultants, by set, then element, then component.
  std::span<const double> resultants{};
};

/// Sums element matrices into Tᵀ A T, in parallel. All kinds share one pattern.
class Assembler {
 public:
  /// The mesh must outlive it.
  Assembler(const Mesh& mesh, const Restraints& restraints);

  [[nodiscard]] const Freedoms& freedoms() const { return freedoms_; }
  /// Row i has the columns j >= i in rising order, and always its diagonal. Read by columns, it is
  /// the lower triangle.
  [[nodiscard]] const Pattern& pattern() const { return pattern_; }

  /// `values` are in the order of the pattern.
  void assemble(const MatrixAt& matrix, std::vector<double>& values) const;

  /// Writes an element's matrix, freedoms by freedoms. It is called from several threads.
  using ElementMatrix = std::function<void(Index set, Index element, double* matrix)>;
  void assemble(const ElementMatrix& matrix, std::vector<double>& values) const;

 private:
  const Mesh& mesh_;
  Freedoms freedoms_;
  Pattern pattern_;
  /// By set: each element's unknowns in rising order, and chunks of elements that share none.
  std::vector<Pattern> element_unknowns_;
  std::vector<Colouring> colourings_;
};

/// Writes one element's matrix of this kind, freedoms by freedoms, from its arguments. Those of
/// the geometric stiffness go on with its resultants. With Dual, this is its directional
/// derivative.
void element_matrix(const ElementSet& set, Index element, MatrixKind kind, const double* arguments,
                    double* matrix);
void element_matrix(const ElementSet& set, Index element, MatrixKind kind, const Dual* arguments,
                    Dual* matrix);

}  // namespace corbel::subsystems::fem
