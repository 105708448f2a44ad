// bench_factorization: Corbel's LDLᵀ beside MUMPS and CHOLMOD, on matrices of 100,000 freedoms.
// The libraries get their threads from OpenBLAS, by OPENBLAS_NUM_THREADS.
#include <cholmod.h>
#include <dmumps_c.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>

#include "../trial.hpp"
#include "numerics/ldlt/ldlt.hpp"
#include "numerics/sparse_rows.hpp"

namespace corbel::bench {
namespace {

using namespace corbel::detail;
using Ordering = SymbolicFactor::Ordering;
using Vector = std::vector<double>;

constexpr Index node_freedoms = 6;

/// The lower triangle for a grid of nodes that is closed around its first direction. With
/// `diagonals`, neighbours across a quadrilateral are joined too. All entries of a row add up to 1.
SparseRows grid_matrix(Index around, Index along, Index layers, bool diagonals) {
  const Index size = node_freedoms * around * along * layers;
  std::vector<Triplet> entries;
  Vector diagonal(size, 1);
  const auto join = [&](Index a, Index b) {
    for (Index k = 0; k < node_freedoms * node_freedoms; ++k) {
      const Index row = node_freedoms * std::max(a, b) + k / node_freedoms;
      const Index column = node_freedoms * std::min(a, b) + k % node_freedoms;
      if (row > column) {
        entries.push_back({row, column, -1});
        ++diagonal[row];
        ++diagonal[column];
      }
    }
  };
  const auto node = [&](Index i, Index j, Index k) {
    return (k * along + j) * around + (i + around) % around;
  };
  for (Index n = 0; n < around * along * layers; ++n) {
    const auto [i, j, k] = std::array{n % around, n / around % along, n / around / along};
    join(n, n);
    join(n, node(i + 1, j, k));
    for (Index side = diagonals ? -1 : 0; j > 0 && side <= (diagonals ? 1 : 0); ++side) {
      join(n, node(i + side, j - 1, k));
    }
    if (k > 0) {
      join(n, node(i, j, k - 1));
    }
  }
  for (Index k = 0; k < size; ++k) {
    entries.push_back({k, k, diagonal[k]});
  }
  return from_triplets(entries, size, size);
}

/// Prints the best of three times. Each of the four right-hand sides is all ones, as is its answer.
void report(const char* solver, const std::function<void()>& factorize,
            const std::function<double()>& solve_four) {
  Times factoring{.wall = HUGE_VAL};
  Times solving{.wall = HUGE_VAL};
  double answer = 0;
  for (int round = 0; round < 3; ++round) {
    factoring.wall = std::min(factoring.wall, timed(1, factorize).wall);
    solving.wall = std::min(solving.wall, timed(1, [&] { answer = solve_four(); }).wall);
  }
  fmt::print("| {} | {:.0f} ms | {:.0f} ms | {:.0e} |\n", solver, 1e3 * factoring.wall,
             1e3 * solving.wall, std::abs(answer - 1));
}

void run_corbel(const SparseRows& matrix, const std::shared_ptr<SymbolicFactor>& symbolic) {
  SparseLdlt factor(symbolic);
  report(
      "Corbel", [&] { static_cast<void>(factor.factorize(matrix.values)); },
      [&] {
        std::vector<Pack> x(matrix.rows(), Pack{{1, 1, 1, 1}});
        factor.solve(std::span(x));
        return x[7][3];
      });
}

void run_cholmod(SparseRows matrix, std::vector<Index> order) {
  cholmod_common common;
  cholmod_start(&common);
  common.nmethods = 1;
  common.method[0].ordering = CHOLMOD_GIVEN;
  cholmod_sparse upper{};
  upper.nrow = upper.ncol = order.size();
  upper.nzmax = matrix.values.size();
  upper.p = matrix.pattern.starts.data();
  upper.i = matrix.pattern.columns.data();
  upper.x = matrix.values.data();
  upper.stype = upper.packed = 1;
  upper.xtype = CHOLMOD_REAL;
  cholmod_factor* factor = cholmod_analyze_p(&upper, order.data(), nullptr, 0, &common);
  cholmod_dense* ones = cholmod_ones(order.size(), 4, CHOLMOD_REAL, &common);
  report(
      "CHOLMOD", [&] { cholmod_factorize(&upper, factor, &common); },
      [&] {
        cholmod_dense* x = cholmod_solve(CHOLMOD_A, factor, ones, &common);
        const double answer = static_cast<double*>(x->x)[7];
        cholmod_free_dense(&x, &common);
        return answer;
      });
  cholmod_free_dense(&ones, &common);
  cholmod_free_factor(&factor, &common);
  cholmod_finish(&common);
}

/// MUMPS counts from 1.
void run_mumps(SparseRows matrix, const std::vector<Index>& order) {
  enum Job { start = -1, end = -2, analyse = 1, factorize = 2, solve = 3 };
  std::vector<int> rows;
  std::vector<int> columns;
  std::vector<int> places(order.size());
  for (Index row = 0; row < matrix.rows(); ++row) {
    places[order[row]] = row + 1;
    for (const Index column : matrix.pattern.row(row)) {
      rows.push_back(row + 1);
      columns.push_back(column + 1);
    }
  }
  DMUMPS_STRUC_C mumps{};
  const auto call = [&](Job job) {
    mumps.job = job;
    dmumps_c(&mumps);
  };
  mumps.sym = mumps.par = 1;
  mumps.comm_fortran = -987654;
  call(start);
  // No printing, and the given order.
  std::fill_n(mumps.icntl, 4, 0);
  mumps.icntl[6] = 1;
  mumps.n = mumps.lrhs = matrix.rows();
  mumps.nnz = std::ssize(rows);
  mumps.irn = rows.data();
  mumps.jcn = columns.data();
  mumps.a = matrix.values.data();
  mumps.perm_in = places.data();
  mumps.nrhs = 4;
  call(analyse);
  report(
      "MUMPS", [&] { call(factorize); },
      [&] {
        Vector x(4 * order.size(), 1);
        mumps.rhs = x.data();
        call(solve);
        return x[7];
      });
  call(end);
}

void compare(const char* name, const SparseRows& matrix) {
  for (const auto& [title, ordering] :
       {std::pair("AMD", Ordering::minimum_degree), {"METIS", Ordering::nested_dissection}}) {
    const auto symbolic = std::make_shared<SymbolicFactor>(matrix.pattern, ordering);
    fmt::print(
        "\n| {}, {} freedoms, {}: {:.2g} flops | Factorization | Four solves | Error "
        "|\n|---|---|---|---|\n",
        name, matrix.rows(), title, symbolic->flops);
    run_corbel(matrix, symbolic);
    run_cholmod(matrix, symbolic->order);
    run_mumps(matrix, symbolic->order);
  }
}

}  // namespace
}  // namespace corbel::bench

int main() {
  using namespace corbel::bench;
  compare("Tube of shells", grid_matrix(80, 210, 1, true));
  compare("Building frame", grid_matrix(45, 37, 10, false));
}
