#include "solvers/qp/convexity.hpp"

#include <Eigen/SparseCholesky>

namespace corbel::detail {

bool is_convex(const StandardForm& form) {
  if (form.curvature == 0) {
    return true;
  }
  const auto moves = [&](Index j) { return form.lower[j] < form.upper[j]; };
  std::vector<Eigen::Triplet<double>> entries;
  for (Index j = 0; j < form.first_slack(); ++j) {
    entries.emplace_back(j, j, 1e-14 * form.curvature);
    for (const auto& [i, value] : form.hessian[j]) {
      if (i >= j && moves(i) && moves(j)) {
        entries.emplace_back(i, j, i == j ? (1 + 1e-4) * value : value);
      }
    }
  }
  Eigen::SparseMatrix<double> shifted(form.first_slack(), form.first_slack());
  shifted.setFromTriplets(entries.begin(), entries.end());
  return Eigen::SimplicialLLT<Eigen::SparseMatrix<double>>(shifted).info() == Eigen::Success;
}

}  // namespace corbel::detail
