#pragma once

#include <Eigen/SparseCore>
#include <vector>

#include "structure/vector.hpp"

namespace corbel::subsystems::detail {

/// Each unknown's place in an order that makes a symmetric matrix's factorization cheap: the better
/// of minimum degree, and of nested dissection by the unknowns' positions in space.
std::vector<int> elimination_ranks(const Eigen::SparseMatrix<double>& matrix,
                                   const std::vector<Vector>& positions);

}  // namespace corbel::subsystems::detail
