#pragma once

#include <vector>

namespace corbel::detail::newton {

/// Wächter and Biegler's filter (2006, section 2.3), with their constants: a step must lower the
/// violation or the barrier function, against this point and against earlier ones.
class Filter {
 public:
  struct Measures {
    double violation = 0;
    double barrier = 0;
  };

  /// `slope` is the change of the barrier function that the step predicts.
  bool accepts(const Measures& here, const Measures& trial, double slope, double length);
  void clear() { entries_.clear(); }

 private:
  std::vector<Measures> entries_;
  /// The violation at the first point, or 1 if that is more.
  double reference_ = 0;
};

}  // namespace corbel::detail::newton
