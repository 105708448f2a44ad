#pragma once

#include <span>
#include <vector>

#include "problem/pattern.hpp"

namespace corbel::detail {

/// How far each variable may move in one iteration, relative to its size.
class MoveLimits {
 public:
  MoveLimits(Index variables, double widest);

  [[nodiscard]] double operator[](Index variable) const { return reach_[variable]; }

  /// Narrows the limits of the variables that swing back and forth, and widens the others.
  void after_accepted(std::span<const double> t);
  /// Narrows every limit to a part of that step.
  void after_rejected(std::span<const double> t, double part);

 private:
 public:
  std::vector<double> damping;

 private:
  double widest_;
  std::vector<double> reach_;
  std::vector<double> last_;
};

/// The largest |t|.
double length_of(std::span<const double> t);

}  // namespace corbel::detail
