#pragma once

#include <Eigen/SparseCore>
#include <vector>

#include "elements/cholesky.hpp"
#include "elements/freedoms.hpp"

namespace corbel::subsystems::detail {

using RowMatrix = Eigen::SparseMatrix<double, Eigen::RowMajor>;

/// C: the members' elongations from the nodes' displacements, three to a node.
RowMatrix elongation_matrix(const Structure& structure);

/// What the design leaves unchanged in K = (C T)ᵀ diag(k) (C T), for one set of supports. The
/// unknowns are numbered so that the factor stays sparse.
struct StiffnessPattern {
  StiffnessPattern(const Structure& structure, const RowMatrix& elongation,
                   const std::vector<Directions>& free);

  /// T: the nodes' displacements from the unknowns.
  RowMatrix expansion;
  /// The lower triangle of K when every k is 1.
  Eigen::SparseMatrix<double> unit;
  /// The stored entries of that triangle from k.
  Eigen::SparseMatrix<double> assembly;
  Supernodes supernodes;
};

/// The factorization of K. Its pattern is analysed once.
class Stiffness {
 public:
  explicit Stiffness(const StiffnessPattern& pattern);

  /// Factorizes K + shift I for the members' stiffnesses k = EA/L. False if that is singular.
  [[nodiscard]] bool factorize(const Eigen::VectorXd& member_stiffness, double shift = 0);
  /// The nodes' displacements under forces on the nodes: T K⁻¹ Tᵀ f.
  [[nodiscard]] Eigen::VectorXd displace(const Eigen::VectorXd& forces) const;

 private:
  const StiffnessPattern& pattern_;
  Eigen::SparseMatrix<double> matrix_;
  Cholesky factor_;
};

/// Throws InputError, naming nodes and directions, if the truss can move without straining.
void refuse_mechanism(const Structure& structure, const RowMatrix& elongation,
                      const StiffnessPattern& pattern);

}  // namespace corbel::subsystems::detail
