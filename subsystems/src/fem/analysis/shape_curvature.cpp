#include "fem/analysis/shape_curvature.hpp"

#include <algorithm>

namespace corbel::subsystems::fem {

void add_shape_curvature(const Statics& statics, const ElementFunction& function, bool resultants,
                         std::vector<Triplet>& entries) {
  constexpr double relative_step = 1e-5;
  const Plan& plan = statics.plan();
  if (!plan.has_shape) {
    return;
  }
  for (Index number = 0; number < plan.list.size(); ++number) {
    const Element& element = plan.list[number];
    const ElementShape& shape = element.shape();
    const auto column = [&](int k) {
      return k < shape.arguments()
                 ? plan.mesh.argument(*element.set, element.index, k).input
                 : plan.mesh.inputs + element.first_resultant + k - shape.arguments();
    };
    std::array<double, most_arguments> values{};
    plan.mesh.arguments(*element.set, element.index, statics.inputs(), values.data());
    const double step = relative_step * std::hypot(values[3] - values[0], values[4] - values[1],
                                                   values[5] - values[2]);
    const auto slope = [&](int moved, double move, int seeded) {
      std::array<Dual, most_arguments> arguments;
      std::ranges::copy(values, arguments.begin());
      arguments[moved].value += move;
      arguments[seeded].slope = 1;
      return function(number, arguments.data()).slope;
    };
    const int count = shape.arguments() + (resultants ? shape.geometric_resultants : 0);
    for (int a = 0; a < shape.coordinates() && shape.nodes > 1; ++a) {
      for (int b = a; b < count && column(a) >= 0; ++b) {
        if (column(b) >= 0) {
          const double second = (slope(a, step, b) - slope(a, -step, b)) / (2 * step);
          entries.push_back({column(a), column(b), a == b ? second / 2 : second});
          entries.push_back({column(b), column(a), entries.back().value});
        }
      }
    }
  }
}

Dual elastic_work(const Element& element, const Dual* arguments, const double* motion,
                  const double* adjoint, const double* weights) {
  const ElementShape& shape = element.shape();
  std::vector<Dual> numbers(shape.linear_numbers() + 1);
  element.set->evaluate({Part::strain, element.index}, arguments, numbers.data());
  element.set->evaluate({Part::elasticity, element.index}, arguments,
                        &numbers[shape.strains * shape.freedoms()]);
  const Linear<Dual> linear(shape, numbers.data());
  const auto strain = [&](int a, const double* vector) {
    Dual total;
    for (int j = 0; j < shape.freedoms(); ++j) {
      total += linear.strain[a * shape.freedoms() + j] * vector[j];
    }
    return total;
  };
  Dual work;
  for (int a = 0; a < shape.strains; ++a) {
    const Dual own = strain(a, motion);
    const Dual other = strain(a, adjoint);
    for (int r = 0; r < shape.resultants && weights != nullptr; ++r) {
      work += weights[r] * linear.recovery[r * shape.strains + a] * own;
    }
    for (int b = 0; b < shape.strains; ++b) {
      work -= is_zero(linear.stiffness[a * shape.strains + b])
                  ? 0
                  : other * linear.stiffness[a * shape.strains + b] * strain(b, motion);
    }
  }
  return work;
}

}  // namespace corbel::subsystems::fem
