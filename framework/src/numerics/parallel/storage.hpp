#pragma once

#include <cstddef>
#include <vector>

namespace corbel::detail {

/// `values.resize(size)`. The first touch of fresh memory costs several times as much as a pass
/// over it, so for a long array the threads share that cost.
void resize_in_parallel(std::vector<double>& values, std::size_t size);

inline std::vector<double> zeros(std::size_t size) {
  std::vector<double> values;
  resize_in_parallel(values, size);
  return values;
}

}  // namespace corbel::detail
