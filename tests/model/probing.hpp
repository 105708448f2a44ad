#pragma once

#include <cmath>
#include <memory>
#include <string>
#include <vector>

#include "corbel/corbel.hpp"
#include "model/instance.hpp"
#include "support/faults.hpp"
#include "support/testing.hpp"

namespace corbel::testing {

using Numbers = std::vector<double>;

/// A model's instance, evaluated and differentiated at its start.
struct Probed {
  explicit Probed(const Model& model, const Options& options = {},
                  detail::Jacobians jacobians = detail::Jacobians::formed)
      : instance(detail::instantiate(model, options, jacobians)), layout(instance->layout()) {
    move_to(layout.start);
  }

  void move_to(const Numbers& x) {
    point.x = x;
    REQUIRE(instance->evaluate(point).value_or("no failure") == "no failure");
    REQUIRE(instance->differentiate(point).value_or("no failure") == "no failure");
    instance->describe(point, analysis);
  }

  /// The gradient of a row, or for row -1 of the objective, remainder included.
  [[nodiscard]] Numbers gradient(int row) const {
    Numbers result = row < 0 ? point.gradient : Numbers(point.x.size());
    Numbers weights(point.rows.size());
    if (row >= 0) {
      weights[row] = 1;
      for (int k = layout.pattern.begin(row); k < layout.pattern.end(row); ++k) {
        result[layout.pattern.columns[k]] = point.jacobian[k];
      }
    }
    instance->add_remainder(row < 0 ? 1 : 0, weights, result);
    return result;
  }

  [[nodiscard]] int row(const std::string& path) const {
    return static_cast<int>(analysis.constraints.find(path).value());
  }

  /// The largest difference between a derivative and its central difference, relative to 1 at
  /// least.
  [[nodiscard]] double derivative_error() const {
    std::vector<Numbers> exact;
    for (int row = -1; row < layout.rows(); ++row) {
      exact.push_back(gradient(row));
    }
    double worst = 0;
    for (std::size_t i = 0; i < point.x.size(); ++i) {
      const double step = 1e-6;
      detail::Point below{.x = point.x};
      detail::Point above{.x = point.x};
      below.x[i] -= step;
      above.x[i] += step;
      if (instance->evaluate(below) || instance->evaluate(above)) {
        return INFINITY;
      }
      for (int row = -1; row < layout.rows(); ++row) {
        const double rise =
            row < 0 ? above.objective - below.objective : above.rows[row] - below.rows[row];
        const double slope = exact[row + 1][i];
        worst =
            std::max(worst, std::abs(rise / (2 * step) - slope) / std::max(1.0, std::abs(slope)));
      }
    }
    return worst;
  }

  std::unique_ptr<detail::Instance> instance;
  const detail::Layout& layout;
  detail::Point point;
  Analysis analysis;
};

inline std::string faults_in(const Model& model, const Options& options = {}) {
  return faults_of([&] {
    return detail::instantiate(model, options, detail::Jacobians::formed,
                               detail::Purpose::optimization);
  });
}

inline Subsystem::Labels numbered(int count) {
  Subsystem::Labels labels;
  for (int k = 1; k <= count; ++k) {
    labels.push_back(std::to_string(k));
  }
  return labels;
}

/// first, first + step, and so on.
inline Numbers ramp(int count, double first, double step) {
  Numbers numbers;
  for (int k = 0; k < count; ++k) {
    numbers.push_back(first + k * step);
  }
  return numbers;
}

}  // namespace corbel::testing
