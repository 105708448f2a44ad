#include "numerics/eigen/eigenpairs.hpp"

#include <Spectra/SymGEigsSolver.h>

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <random>
#include <stdexcept>

#include "numerics/vectors.hpp"

namespace corbel::detail {
namespace {

using Vector = std::vector<double>;

/// Lanczos vectors beyond twice the wanted ones.
constexpr Index spare_vectors = 16;
/// Eigenvalues this close to the last wanted one need not all be found.
constexpr double tie = 1e-7;

Vector random_vector(Index size, unsigned seed) {
  std::minstd_rand random(seed + 1);
  Vector vector(size);
  std::ranges::generate(
      vector, [&] { return static_cast<double>(random()) / std::minstd_rand::max() - 0.5; });
  return vector;
}

/// From below, by a few steps of the power method.
double spectral_radius(const Pencil& pencil) {
  Vector x = random_vector(pencil.size(), 0);
  Vector force(x.size());
  double growth = 0;
  for (int step = 0; step < 3; ++step) {
    pencil.multiply_a(x.data(), force.data());
    x = force;
    pencil.solve_b(x.data());
    growth = std::sqrt(dot_product(x, force));
    if (!(growth > 0)) {
      return 0;
    }
    std::ranges::for_each(x, [&](double& entry) { entry /= growth; });
  }
  return growth;
}

/// A over the spectral radius, with the known eigenvalues moved to 0. These are Spectra's names.
struct DeflatedOperator {
  using Scalar = double;
  const Pencil& pencil;
  double radius;
  /// √μ B x of each known pair.
  std::vector<Vector> known{};

  [[nodiscard]] Eigen::Index rows() const { return pencil.size(); }
  void perform_op(const double* x, double* y) const {
    const std::span<double> result(y, pencil.size());
    pencil.multiply_a(x, y);
    for (const Vector& force : known) {
      add_multiple(-dot_product(force, {x, result.size()}), force, result);
    }
    std::ranges::for_each(result, [&](double& entry) { entry /= radius; });
  }
};

struct InnerProduct {
  using Scalar = double;
  const Pencil& pencil;

  [[nodiscard]] Eigen::Index rows() const { return pencil.size(); }
  void perform_op(const double* x, double* y) const { pencil.multiply_b(x, y); }
  void solve(const double* x, double* y) const {
    std::copy_n(x, pencil.size(), y);
    pencil.solve_b(y);
  }
};

void insert(Eigenpairs& pairs, double value, const double* vector, Index size) {
  const auto place =
      std::ranges::upper_bound(pairs.values, value, std::greater()) - pairs.values.begin();
  pairs.values.insert(pairs.values.begin() + place, value);
  pairs.vectors.emplace(pairs.vectors.begin() + place, vector, vector + size);
}

Eigenpairs dense_eigenpairs(const Pencil& pencil, Index count) {
  const Index size = pencil.size();
  const Eigen::MatrixXd unit = Eigen::MatrixXd::Identity(size, size);
  Eigen::MatrixXd a(size, size);
  Eigen::MatrixXd b(size, size);
  for (Index k = 0; k < size; ++k) {
    pencil.multiply_a(unit.col(k).data(), a.col(k).data());
    pencil.multiply_b(unit.col(k).data(), b.col(k).data());
  }
  const Eigen::GeneralizedSelfAdjointEigenSolver<Eigen::MatrixXd> solver(a, b);
  Eigenpairs pairs;
  for (Index k = size - count; k < size; ++k) {
    insert(pairs, solver.eigenvalues()[k], solver.eigenvectors().col(k).data(), size);
  }
  return pairs;
}

void add_by_lanczos(DeflatedOperator& deflated, Index count, double least, Eigenpairs& pairs) {
  const Pencil& pencil = deflated.pencil;
  InnerProduct inner{pencil};
  Spectra::SymGEigsSolver<DeflatedOperator, InnerProduct, Spectra::GEigsMode::RegularInverse>
      solver(deflated, inner, count, 2 * count + spare_vectors);
  solver.init(random_vector(pencil.size(), pairs.values.size()).data());
  solver.compute(Spectra::SortRule::LargestAlge, 500, 1e-10);
  const Eigen::VectorXd values = deflated.radius * solver.eigenvalues();
  const Eigen::MatrixXd vectors = solver.eigenvectors();
  for (Index k = 0; k < values.size() && values[k] > least; ++k) {
    insert(pairs, values[k], vectors.col(k).data(), pencil.size());
    Vector& force = deflated.known.emplace_back(pencil.size());
    pencil.multiply_b(vectors.col(k).data(), force.data());
    std::ranges::for_each(force, [&](double& entry) { entry *= std::sqrt(values[k]); });
  }
}

}  // namespace

Eigenpairs largest_eigenpairs(const Pencil& pencil, Index count, double least_part) {
  DeflatedOperator deflated{pencil, spectral_radius(pencil)};
  const double least = least_part * deflated.radius;
  const Index existing = deflated.radius > 0 ? pencil.count_above(least) : 0;
  count = std::min(count, existing);
  if (count == 0) {
    return {};
  }
  if (pencil.size() <= 4 * count + 2 * spare_vectors) {
    return dense_eigenpairs(pencil, count);
  }
  Eigenpairs pairs;
  std::pair<std::ptrdiff_t, double> found_before;
  for (Index round = 0, missing = count; round <= count + 1; ++round) {
    add_by_lanczos(deflated, missing, least / 2, pairs);
    missing = count - static_cast<Index>(pairs.values.size());
    if (missing <= 0) {
      const double last = (1 + tie) * pairs.values[count - 1];
      const auto found =
          std::ranges::count_if(pairs.values, [&](double value) { return value > last; });
      missing = std::min<Index>(count, pencil.count_above(last) - found);
      // The count itself is in doubt this close to an eigenvalue, if a search has added nothing.
      if (missing <= 0 ||
          std::exchange(found_before, std::pair(found, last)) == std::pair(found, last)) {
        pairs.values.resize(count);
        pairs.vectors.resize(count);
        return pairs;
      }
    }
  }
  throw std::domain_error(
      "the eigensolver could not find all the modes that the Sturm count shows");
}

}  // namespace corbel::detail
