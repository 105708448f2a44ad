#include "elements/cholesky.hpp"

#include <algorithm>
#include <array>
#include <cmath>

// Compiled for several instruction sets, which give the same bits: nothing is reordered or fused.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && \
    !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
#define CORBEL_PANEL_KERNEL [[gnu::target_clones("default", "avx2", "avx512f"), gnu::flatten]]
#else
#define CORBEL_PANEL_KERNEL
#endif

namespace corbel::subsystems::detail {
namespace {

/// A tile fills four of the widest registers. One at a panel's edge reaches beyond it, and what it
/// finds there is not used.
constexpr int tile_rows = 8;
constexpr int tile_columns = 4;
using Strip = std::array<double, tile_rows>;

void subtract_multiple(int count, double factor, const double* __restrict from,
                       double* __restrict to) {
  for (int k = 0; k < count; ++k) {
    to[k] -= factor * from[k];
  }
}

double dot_product(int count, const double* a, const double* b) {
  Strip parts{};
  int k = 0;
  for (; k + tile_rows <= count; k += tile_rows) {
#pragma GCC unroll 1
    for (int r = 0; r < tile_rows; ++r) {
      parts[r] += a[k + r] * b[k + r];
    }
  }
  double total = ((parts[0] + parts[4]) + (parts[2] + parts[6])) +
                 ((parts[1] + parts[5]) + (parts[3] + parts[7]));
  for (; k < count; ++k) {
    total += a[k] * b[k];
  }
  return total;
}

/// The tile of P Pᵀ at (row, column), for the node's panel P.
std::array<Strip, tile_columns> tile_of(const Supernodes::Node& node, const double* panel, int row,
                                        int column) {
  std::array<Strip, tile_columns> tile{};
  for (int k = 0; k < node.width; ++k, panel += node.height()) {
#pragma GCC unroll 1
    for (int r = 0; r < tile_rows; ++r) {
#pragma GCC unroll 4
      for (int c = 0; c < tile_columns; ++c) {
        tile[c][r] += panel[row + r] * panel[column + c];
      }
    }
  }
  return tile;
}

/// `places` tells where each row of the matrix is in the target's panel.
CORBEL_PANEL_KERNEL void apply_update(const Supernodes::Node& from, Supernodes::Update update,
                                      const Supernodes::Node& target, const int* places,
                                      double* panels) {
  for (int row = update.begin; row < from.height(); row += tile_rows) {
    const int rows = std::min(tile_rows, from.height() - row);
    const int* numbers = &from.rows[row];
    const int top = places[numbers[0]];
    const bool is_gapless = rows == tile_rows && places[numbers[rows - 1]] == top + rows - 1;
    for (int column = update.begin; column < std::min(update.end, row + rows);
         column += tile_columns) {
      const auto tile = tile_of(from, panels + from.offset, row, column);
      for (int c = 0; c < std::min(tile_columns, update.end - column); ++c) {
        double* to = panels + target.offset + target.rows.size() * places[from.rows[column + c]];
        if (is_gapless) {
          subtract_multiple(tile_rows, 1, tile[c].data(), to + top);
        } else {
          for (int r = 0; r < rows; ++r) {
            to[places[numbers[r]]] -= tile[c][r];
          }
        }
      }
    }
  }
}

CORBEL_PANEL_KERNEL bool factor_panel(const Supernodes::Node& node, double* panel) {
  const int height = node.height();
  for (int k = 0; k < node.width; ++k) {
    double* column = panel + node.rows.size() * k;
    for (const double* earlier = panel; earlier != column; earlier += height) {
      subtract_multiple(height - k, earlier[k], earlier + k, column + k);
    }
    if (!(column[k] > 0)) {
      return false;
    }
    const double inverse = column[k] = 1 / std::sqrt(column[k]);
    std::for_each(column + k + 1, column + height, [=](double& entry) { entry *= inverse; });
  }
  return true;
}

/// `part` holds the entries of x in the node's rows.
CORBEL_PANEL_KERNEL void substitute_forwards(const Supernodes::Node& node, const double* panel,
                                             double* part) {
  for (int k = 0; k < node.width; ++k, panel += node.height()) {
    part[k] *= panel[k];
    subtract_multiple(node.height() - k - 1, part[k], panel + k + 1, part + k + 1);
  }
}

CORBEL_PANEL_KERNEL void substitute_backwards(const Supernodes::Node& node, const double* panel,
                                              double* part) {
  for (int k = node.width - 1; k >= 0; --k) {
    const double* column = panel + node.rows.size() * k;
    part[k] =
        (part[k] - dot_product(node.height() - k - 1, column + k + 1, part + k + 1)) * column[k];
  }
}

}  // namespace

Cholesky::Cholesky(const Supernodes& structure)
    : structure_(structure), panels_(structure.size + tile_rows) {}

bool Cholesky::factorize(const Eigen::SparseMatrix<double>& lower, double shift) {
  std::vector<int> places(lower.rows());
  for (const Supernodes::Node& node : structure_.nodes) {
    for (int row = 0; row < node.height(); ++row) {
      places[node.rows[row]] = row;
    }
    double* panel = &panels_[node.offset];
    std::fill_n(panel, node.rows.size() * node.width, 0.0);
    for (int k = 0; k < node.width; ++k) {
      double* column = panel + node.rows.size() * k;
      for (Eigen::SparseMatrix<double>::InnerIterator entry(lower, node.first_column + k); entry;
           ++entry) {
        column[places[entry.row()]] = entry.value();
      }
      column[k] += shift;
    }
    for (const Supernodes::Update update : node.updates) {
      apply_update(structure_.nodes[update.from], update, node, places.data(), panels_.data());
    }
    if (!factor_panel(node, panel)) {
      return false;
    }
  }
  return true;
}

void Cholesky::solve(std::span<double> x) const {
  std::vector<double> part(x.size());
  const auto substitute = [&](const Supernodes::Node& node, auto kernel, int changed) {
    std::transform(node.rows.begin(), node.rows.end(), part.begin(),
                   [&](int row) { return x[row]; });
    kernel(node, &panels_[node.offset], part.data());
    for (int row = 0; row < changed; ++row) {
      x[node.rows[row]] = part[row];
    }
  };
  for (const Supernodes::Node& node : structure_.nodes) {
    // A single force leaves most nodes untouched.
    const auto own = x.subspan(node.first_column, node.width);
    if (std::any_of(own.begin(), own.end(), [](double entry) { return entry != 0; })) {
      substitute(node, substitute_forwards, node.height());
    }
  }
  std::for_each(
      structure_.nodes.rbegin(), structure_.nodes.rend(),
      [&](const Supernodes::Node& node) { substitute(node, substitute_backwards, node.width); });
}

}  // namespace corbel::subsystems::detail
