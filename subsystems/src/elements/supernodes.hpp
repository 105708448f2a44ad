#pragma once

#include <Eigen/SparseCore>
#include <span>
#include <vector>

namespace corbel::subsystems::detail {

/// Where the Cholesky factor of a sparse matrix has entries. Neighbouring columns with nearly the
/// same rows form a supernode, which is stored by columns as one dense panel.
struct Supernodes {
  /// An earlier node whose rows from `begin` to `end` are among this node's columns.
  struct Update {
    int from;
    int begin;
    int end;
  };
  struct Node {
    int first_column = 0;
    int width = 0;
    /// Ascending, and so starting with its own columns.
    std::vector<int> rows{};
    std::vector<Update> updates{};
    /// Where its panel starts.
    std::size_t offset = 0;

    [[nodiscard]] int height() const { return static_cast<int>(rows.size()); }
  };

  Supernodes() = default;
  /// From the lower triangle of the matrix.
  explicit Supernodes(const Eigen::SparseMatrix<double>& lower);

  std::vector<Node> nodes;
  /// The total size of the panels.
  std::size_t size = 0;
};

}  // namespace corbel::subsystems::detail
