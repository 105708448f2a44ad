#include "subproblem/decomposition/ks_function.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace corbel::detail {

double kreisselmeier_steinhauser(std::span<const double> values,
                                 std::span<const double> log_weights, double rho,
                                 std::span<double> softmax) {
  constexpr double negligible = -45;
  const double largest = *std::max_element(values.begin(), values.end());
  double shift = -std::numeric_limits<double>::infinity();
  for (std::size_t j = 0; j < values.size(); ++j) {
    softmax[j] = rho * (values[j] - largest) + log_weights[j];
    shift = std::max(shift, softmax[j]);
  }
  double sum = 0;
  for (double& term : softmax) {
    term = term - shift > negligible ? std::exp(term - shift) : 0;
    sum += term;
  }
  const double inverse = 1 / sum;
  for (double& term : softmax) {
    term *= inverse;
  }
  return largest + (shift + std::log(sum)) / rho;
}

}  // namespace corbel::detail
