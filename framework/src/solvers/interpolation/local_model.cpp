#include "solvers/interpolation/local_model.hpp"

#include <algorithm>
#include <cmath>

#include "solvers/algebra/vectors.hpp"
#include "solvers/interpolation/convex_hessian.hpp"
#include "solvers/qp/adapted.hpp"

namespace corbel::detail {
namespace {

void set_uniform_curvature(QuadraticProgram& program, double curvature) {
  program.hessian.clear();
  for (std::size_t k = 0; k < program.cost.size(); ++k) {
    program.hessian.push_back({k, k, curvature});
  }
}

QuadraticResult solve_convex(const QuadraticProgram& program) {
  return solve_adapted(to_standard_form(program), {});
}

}  // namespace

LocalModel::LocalModel(const Stencil& stencil, const Run& run, const std::vector<bool>& saturated)
    : stencil_(stencil), layout_(run.layout()), size_(stencil.axes().size()) {
  const Point& centre = stencil.centre();
  QuadraticProgram cone = linearized(unlimited, std::vector<double>(centre.rows.size()));
  for (std::size_t k = 0; k < size_; ++k) {
    cone.lower[k] = cone.lower[k] < -1e-10 ? -unlimited : 0;
    cone.upper[k] = cone.upper[k] > 1e-10 ? unlimited : 0;
  }
  for (Index j = 0; j < layout_.rows(); ++j) {
    if (layout_.kinds[j] == RowKind::inequality && !saturated[j] &&
        centre.rows[j] < -1e-10 * centre.sizes[j]) {
      cone.row_upper[j] = unlimited;
    }
  }
  set_uniform_curvature(cone, 1);
  projection_ = solve_convex(cone);
  for (Index j = 0; j < layout_.rows(); ++j) {
    if (layout_.kinds[j] == RowKind::inequality) {
      projection_.multipliers[j] = std::max(projection_.multipliers[j], 0.0);
    }
  }
  hessian_ = stencil.hessian(projection_.multipliers);
  convex_ =
      convex_hessian(hessian_, active_gradients(), size_, run.options().interpolation.variant);
}

QuadraticProgram LocalModel::linearized(double radius, const std::vector<double>& rows) const {
  QuadraticProgram program;
  for (std::size_t k = 0; k < size_; ++k) {
    program.cost.push_back(stencil_.slope(0, k));
    program.lower.push_back(std::max(stencil_.axes()[k].lower, -radius));
    program.upper.push_back(std::min(stencil_.axes()[k].upper, radius));
  }
  for (std::size_t j = 0; j < rows.size(); ++j) {
    const double rounding = 1e-15 * stencil_.centre().sizes[j] / stencil_.width();
    for (std::size_t k = 0; k < size_; ++k) {
      if (std::abs(stencil_.slope(j + 1, k)) > rounding) {
        program.matrix.push_back({j, k, stencil_.slope(j + 1, k)});
      }
    }
    program.row_lower.push_back(layout_.kinds[j] == RowKind::equality ? -rows[j] : -unlimited);
    program.row_upper.push_back(-rows[j]);
  }
  return program;
}

std::vector<double> LocalModel::active_gradients() const {
  std::vector<double> gradients;
  std::vector<double> gradient(size_);
  for (Index j = 0; j < layout_.rows(); ++j) {
    for (std::size_t k = 0; k < size_; ++k) {
      gradient[k] = stencil_.slope(j + 1, k);
    }
    const double length = norm(gradient);
    if (length > 0 && (layout_.kinds[j] == RowKind::equality || multipliers()[j] > 0)) {
      std::transform(gradient.begin(), gradient.end(), std::back_inserter(gradients),
                     [&](double slope) { return slope / length; });
    }
  }
  for (std::size_t k = 0; k < size_; ++k) {
    if (projection_.x[k] == 0 && (stencil_.axes()[k].lower == 0 || stencil_.axes()[k].upper == 0)) {
      gradients.resize(gradients.size() + size_);
      gradients[gradients.size() - size_ + k] = 1;
    }
  }
  return gradients;
}

double LocalModel::bend_along(const std::vector<double>& move) const {
  double sum = 0;
  for (std::size_t i = 0; i < size_; ++i) {
    sum += move[i] * dot(move, View(hessian_).subspan(i * size_, size_));
  }
  return sum;
}

std::optional<LocalModel::Step> LocalModel::descent(double radius,
                                                    const std::vector<double>& rows) const {
  QuadraticProgram program = linearized(radius, rows);
  for (std::size_t i = 0; i < size_; ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      program.hessian.push_back({i, j, convex_[i * size_ + j]});
    }
  }
  QuadraticResult best = solve_convex(program);

  const std::vector<double>& downhill = projection_.x;
  if (best.status != Status::infeasible && dot(downhill, downhill) > 0) {
    set_uniform_curvature(program, std::max(bend_along(downhill) / dot(downhill, downhill),
                                            max_norm(downhill) / radius));
    const QuadraticResult projected = solve_convex(program);
    const auto value = [&](const QuadraticResult& step) {
      return step.status == Status::optimal ? dot(program.cost, step.x) + bend_along(step.x) / 2
                                            : unlimited;
    };
    if (value(projected) < value(best)) {
      best = projected;
    }
  }
  if (best.status != Status::optimal) {
    return {};
  }
  return Step{best.x, best.multipliers, -best.objective};
}

LocalModel::Step LocalModel::restoration(double radius, const std::vector<double>& weights) const {
  const std::vector<double>& rows = stencil_.centre().rows;
  QuadraticProgram program = linearized(radius, rows);
  double before = 0;
  for (std::size_t j = 0; j < rows.size(); ++j) {
    const double excess = std::clamp(0.0, program.row_lower[j], program.row_upper[j]);
    before += std::pow(weights[j] * excess, 2) / 2;
  }
  // Of the steps that do equally well, this takes the shortest.
  set_uniform_curvature(program, 1e-8 * before / (radius * radius));
  program.cost.assign(size_ + rows.size(), 0);
  for (std::size_t j = 0; j < rows.size(); ++j) {
    program.matrix.push_back({j, size_ + j, -1 / weights[j]});
    program.hessian.push_back({size_ + j, size_ + j, 1});
  }
  QuadraticResult result = solve_convex(program);
  result.x.resize(size_);
  return {result.x, result.multipliers, before - result.objective};
}

std::vector<double> LocalModel::pulled_back(std::vector<double> rows,
                                            const std::vector<double>& move) const {
  for (std::size_t j = 0; j < rows.size(); ++j) {
    for (std::size_t k = 0; k < size_; ++k) {
      rows[j] -= stencil_.slope(j + 1, k) * move[k];
    }
  }
  return rows;
}

}  // namespace corbel::detail
