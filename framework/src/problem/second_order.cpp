#include "problem/second_order.hpp"

#include <algorithm>

namespace corbel::detail {

void LiftedDerivatives::total_gradients(std::span<const Index> rows,
                                        std::span<double> gradients) const {
  SparseRows weights;
  for (const Index row : rows) {
    jacobian.for_each_entry(row, [&](Index column, double value) {
      if (column >= variables) {
        weights.add(column - variables, value);
      }
    });
    weights.end_row();
  }
  if (weights.values.empty()) {
    std::fill(gradients.begin(), gradients.end(), 0.0);
  } else {
    state->project(weights, transposed(inputs, variables), gradients);
  }
  for (std::size_t r = 0; r < rows.size(); ++r) {
    jacobian.for_each_entry(rows[r], [&](Index column, double value) {
      if (column < variables) {
        gradients[r * variables + column] += value;
      }
    });
  }
}

}  // namespace corbel::detail
