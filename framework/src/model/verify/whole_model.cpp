#include "model/verify/comparison.hpp"
#include "model/verify/derivative_tests.hpp"

namespace corbel::detail::engine {
namespace {

/// The derivative of a row along a direction, or of the objective for row -1, and the same sum with
/// no cancellation.
std::pair<double, double> along(Evaluator& evaluator, const Layout& layout, const Point& point,
                                Index row, const std::vector<double>& direction) {
  std::pair<double, double> sums;
  const auto add = [&](double slope, Index column) {
    sums.first += slope * direction[column];
    sums.second += std::abs(slope * direction[column]);
  };
  if (row >= 0) {
    for (Index k = layout.pattern.begin(row); k < layout.pattern.end(row); ++k) {
      add(point.jacobian[k], layout.pattern.columns[k]);
    }
  }
  if (row < 0 || layout.has_remainder) {
    std::vector<double> gradient = row < 0 ? point.gradient : std::vector<double>(direction.size());
    std::vector<double> weights(layout.rows());
    if (row >= 0) {
      weights[row] = 1;
    }
    evaluator.adjoints().add_remainder(row < 0 ? 1 : 0, weights, gradient);
    for (Index column = 0; column < count_of(gradient); ++column) {
      add(gradient[column], column);
    }
  }
  return sums;
}

}  // namespace

DerivativeTest test_model(Evaluator& evaluator, const Layout& layout, const Point& point) {
  const double step = std::max(usual_test_step, std::sqrt(layout.derivative_error));
  std::vector<double> direction(point.x.size());
  for (Index i = 0; i < layout.variables(); ++i) {
    const double size =
        std::min(point.x[i] != 0 ? std::abs(point.x[i]) : 1, layout.upper[i] - layout.lower[i]);
    direction[i] = (point.x[i] < layout.upper[i] ? size : -size) * scattered(i);
  }
  constexpr Index most_completed_rows = 20;
  std::vector<Index> rows =
      sample_of(layout.rows(), layout.has_remainder ? most_completed_rows : layout.rows());
  rows.push_back(-1);
  std::vector<std::pair<double, double>> derivatives;
  derivatives.reserve(rows.size());
  for (const Index row : rows) {
    derivatives.push_back(along(evaluator, layout, point, row, direction));
  }

  const auto moved = [&](double length) {
    Point beside{.x = point.x};
    for (std::size_t i = 0; i < direction.size(); ++i) {
      beside.x[i] += length * direction[i];
    }
    if (evaluator.evaluate(beside)) {
      beside.objective = not_known;
      beside.rows.assign(point.rows.size(), not_known);
    }
    return beside;
  };
  const Point behind = moved(-step);
  const Point ahead = moved(step);
  DerivativeTest test{"the whole model"};
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const Index row = rows[k];
    const auto value = [&](const Point& at) { return row < 0 ? at.objective : at.rows[row]; };
    const double size = row < 0 ? std::abs(point.objective) : point.sizes[row];
    compare(test, derivatives[k].first,
            {(value(point) - value(behind)) / step, (value(ahead) - value(point)) / step},
            derivatives[k].second + 1e-3 * size, step, [&] {
              return "the slope of " +
                     (row < 0 ? "the objective"
                              : "'" + evaluator.machine().program.rows->path(row) + "'") +
                     " along a test direction";
            });
  }
  return test;
}

}  // namespace corbel::detail::engine
