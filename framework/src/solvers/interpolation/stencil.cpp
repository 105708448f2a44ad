#include "solvers/interpolation/stencil.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "solvers/algebra/vectors.hpp"

namespace corbel::detail {
namespace {

std::size_t in_triangle(std::size_t i, std::size_t j) { return i * (i + 1) / 2 + j; }

/// The slope and curvature at 0 of the polynomial that is 1 at nodes[k], and 0 at the others and 0.
std::array<double, 2> lagrange_weights(std::span<const double> nodes, std::size_t k) {
  double slope = 1 / nodes[k];
  double reciprocals = 0;
  for (std::size_t other = 0; other < nodes.size(); ++other) {
    if (other != k) {
      slope *= nodes[other] / (nodes[other] - nodes[k]);
      reciprocals += 1 / nodes[other];
    }
  }
  return {slope, -2 * slope * reciprocals};
}

}  // namespace

Stencil::Stencil(Run& run, double width) : run_(run), width_(width) {}

void Stencil::move_to(const Point& centre) {
  centre_ = centre;
  changes_.clear();
  axes_.clear();
  usable_.clear();
  const Layout& layout = run_.layout();
  for (Index i = 0; i < layout.variables(); ++i) {
    if (layout.lower[i] < layout.upper[i]) {
      const double x = centre.x[i];
      const double size = run_.size_of(i, x);
      axes_.push_back({i, size, (layout.lower[i] - x) / size, (layout.upper[i] - x) / size});
      usable_.push_back({axes_.back().lower, axes_.back().upper});
    }
  }
  slopes_.resize(axes_.size());
  curvatures_.resize(in_triangle(axes_.size(), 0));
}

Failure Stencil::fit(bool fine) {
  Failure failure = sample(fine ? 4 : 2, fine ? 2 : 1);
  if (!failure) {
    fit_axes(fine ? 4 : 2);
    fit_pairs(fine ? 2 : 1);
  }
  return failure;
}

Failure Stencil::fit_slopes() {
  Failure failure = sample(4, 0);
  if (!failure) {
    fit_axes(4);
  }
  return failure;
}

Stencil::Nodes Stencil::nodes(std::size_t axis) const {
  const auto [lower, upper] = usable_[axis];
  if (std::min(-lower, upper) >= 2 * width_) {
    return {width_, -width_, 2 * width_, -2 * width_};
  }
  const double h = upper >= -lower ? std::min(width_, upper / 4) : std::max(-width_, lower / 4);
  return {h, 2 * h, 3 * h, 4 * h};
}

std::vector<double> Stencil::at(std::span<const double> step) const {
  const Layout& layout = run_.layout();
  std::vector<double> x = centre_.x;
  for (std::size_t k = 0; k < axes_.size(); ++k) {
    const auto& [i, size, lower, upper] = axes_[k];
    constexpr double nearly = 1 - 1e-12;
    x[i] = step[k] <= nearly * lower   ? layout.lower[i]
           : step[k] >= nearly * upper ? layout.upper[i]
                                       : x[i] + step[k] * size;
  }
  return x;
}

std::vector<double> Stencil::at(std::size_t i, double along_i, std::size_t j,
                                double along_j) const {
  std::vector<double> step(axes_.size());
  step[i] += along_i;
  step[j] += along_j;
  return at(step);
}

Failure Stencil::sample(std::size_t per_axis, std::size_t per_pair) {
  Failure failure = evaluate(per_axis, per_pair);
  for (int retries = 0; failure && retries < 6 && !run_.should_stop(); ++retries) {
    bool has_moved = false;
    for (std::size_t i = 0; i < axes_.size(); ++i) {
      const Nodes along = nodes(i);
      std::array<bool, 2> fails{};
      for (std::size_t k = 0; k < per_axis; ++k) {
        fails[along[k] > 0] |= !changes_.contains(at(i, along[k], i, 0));
      }
      if (fails[0] != fails[1] && usable_[i][fails[0]] != 0) {
        usable_[i][fails[1]] = 0;
        has_moved = true;
      }
    }
    width_ /= has_moved ? 1 : 4;
    failure = evaluate(per_axis, per_pair);
  }
  return failure;
}

Failure Stencil::evaluate(std::size_t per_axis, std::size_t per_pair) {
  std::vector<Point> points;
  const auto want = [&](std::vector<double> x) {
    if (!changes_.contains(x)) {
      points.push_back({.x = std::move(x)});
    }
  };
  for (std::size_t i = 0; i < axes_.size(); ++i) {
    for (std::size_t k = 0; k < per_axis; ++k) {
      want(at(i, nodes(i)[k], i, 0));
      for (std::size_t j = 0; j < i && k < per_pair; ++j) {
        want(at(i, nodes(i)[k], j, nodes(j)[k]));
      }
    }
  }
  const std::vector<Failure> failures = run_.evaluate_all(points);
  Failure failure;
  for (std::size_t k = 0; k < points.size(); ++k) {
    if (failures[k]) {
      failure = failures[k];
      continue;
    }
    Changes change{points[k].objective - centre_.objective};
    for (std::size_t j = 0; j < centre_.rows.size(); ++j) {
      change.push_back(points[k].rows[j] - centre_.rows[j]);
    }
    changes_.emplace(std::move(points[k].x), std::move(change));
  }
  return failure;
}

void Stencil::fit_axes(std::size_t per_axis) {
  for (std::size_t i = 0; i < axes_.size(); ++i) {
    const Nodes along = nodes(i);
    slopes_[i].assign(1 + centre_.rows.size(), 0);
    curvatures_[in_triangle(i, i)].assign(slopes_[i].size(), 0);
    for (std::size_t k = 0; k < per_axis; ++k) {
      const auto [slope, curvature] = lagrange_weights({along.data(), per_axis}, k);
      const Changes& change = changes_.at(at(i, along[k], i, 0));
      add(slopes_[i], slope, change);
      add(curvatures_[in_triangle(i, i)], curvature, change);
    }
  }
}

/// (I.6d): a_ij = (f(x + l_i + l_j) - f(x + l_i) - f(x + l_j) + f(x)) / (l_i l_j).
void Stencil::fit_pairs(std::size_t per_pair) {
  for (std::size_t i = 0; i < axes_.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      Changes& cross = curvatures_[in_triangle(i, j)];
      cross.assign(1 + centre_.rows.size(), 0);
      for (std::size_t k = 0; k < per_pair; ++k) {
        const double a = nodes(i)[k];
        const double b = nodes(j)[k];
        const double weight = 1 / (a * b * static_cast<double>(per_pair));
        add(cross, weight, changes_.at(at(i, a, j, b)));
        add(cross, -weight, changes_.at(at(i, a, j, 0)));
        add(cross, -weight, changes_.at(at(i, 0, j, b)));
      }
    }
  }
}

std::vector<double> Stencil::hessian(std::span<const double> multipliers) const {
  const std::size_t n = axes_.size();
  std::vector<double> matrix(n * n);
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      const Changes& terms = curvatures_[in_triangle(i, j)];
      matrix[i * n + j] = matrix[j * n + i] =
          std::inner_product(multipliers.begin(), multipliers.end(), terms.begin() + 1, terms[0]);
    }
  }
  return matrix;
}

Point Stencil::differentiated() const {
  const Pattern& pattern = run_.layout().pattern;
  std::vector<double> dense(centre_.x.size());
  const auto derivatives_of = [&](std::size_t function) {
    for (std::size_t k = 0; k < axes_.size(); ++k) {
      dense[axes_[k].variable] = slope(function, k) / axes_[k].size;
    }
  };
  Point point = centre_;
  derivatives_of(0);
  point.gradient = dense;
  point.jacobian.resize(pattern.entries());
  for (Index row = 0; row < pattern.rows(); ++row) {
    derivatives_of(row + 1);
    for (Index k = pattern.begin(row); k < pattern.end(row); ++k) {
      point.jacobian[k] = dense[pattern.columns[k]];
    }
  }
  return point;
}

}  // namespace corbel::detail
