#pragma once

#include <array>
#include <map>
#include <span>
#include <vector>

#include "problem/run.hpp"

namespace corbel::detail {

/// Quadratics that interpolate the objective and every row around a centre (Nguyen Van Tuan 1973,
/// I.6), from points that all lie within the bounds and are evaluated in parallel.
///
/// Its axes are the variables that are not fixed, each in units of its own size at the centre.
/// Function 0 is the objective, and function 1 + j is row j.
class Stencil {
 public:
  struct Axis {
    Index variable = 0;
    double size = 1;
    /// How far the bounds are, with `lower` <= 0 <= `upper`.
    double lower = 0;
    double upper = 0;
  };

  Stencil(Run& run, double width);

  void move_to(const Point& centre);
  /// Fits slopes and curvatures. A coarse fit takes the thesis's (n + 1)(n + 2)/2 points. A fine
  /// one takes twice as many, for slopes of fourth order and cross terms of second.
  Failure fit(bool fine);
  /// Fits the slopes alone, to fourth order.
  Failure fit_slopes();

  [[nodiscard]] double width() const { return width_; }
  void set_width(double width) { width_ = width; }

  [[nodiscard]] const Point& centre() const { return centre_; }
  [[nodiscard]] const std::vector<Axis>& axes() const { return axes_; }
  [[nodiscard]] double slope(std::size_t function, std::size_t axis) const {
    return slopes_[axis][function];
  }
  /// The Hessian of the Lagrangian, n by n.
  [[nodiscard]] std::vector<double> hessian(std::span<const double> multipliers) const;

  /// The x at `step` from the centre. A step to a bound lands on it exactly.
  [[nodiscard]] std::vector<double> at(std::span<const double> step) const;
  /// The centre, with the slopes as its derivatives.
  [[nodiscard]] Point differentiated() const;

 private:
  using Changes = std::vector<double>;
  using Nodes = std::array<double, 4>;

  [[nodiscard]] Nodes nodes(std::size_t axis) const;
  [[nodiscard]] std::vector<double> at(std::size_t i, double along_i, std::size_t j,
                                       double along_j) const;
  /// Evaluates what is missing of that many nodes an axis and points a pair. Where the model has
  /// no value, the stencil moves to the other side of the centre, or shrinks.
  Failure sample(std::size_t per_axis, std::size_t per_pair);
  Failure evaluate(std::size_t per_axis, std::size_t per_pair);
  void fit_axes(std::size_t per_axis);
  void fit_pairs(std::size_t per_pair);

  Run& run_;
  double width_;
  Point centre_;
  std::vector<Axis> axes_;
  /// For each axis, the interval in which the model is believed to have values.
  std::vector<std::array<double, 2>> usable_;
  /// Each function's change from the centre, by x.
  std::map<std::vector<double>, Changes> changes_;
  std::vector<Changes> slopes_;
  /// The lower triangle, row by row.
  std::vector<Changes> curvatures_;
};

}  // namespace corbel::detail
