#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace corbel::detail {

/// Has the system supply the pages of this memory now, on all threads. Its content stays as it is.
void map_pages(std::span<std::byte> memory);

/// `values.resize(size)`. The first touch of fresh memory costs several times as much as a pass
/// over it, so for a long array the threads share that cost.
template <class Value>
void resize_in_parallel(std::vector<Value>& values, std::size_t size) {
  constexpr std::size_t long_array = (1 << 18) / sizeof(Value);
  if (size > long_array && size > values.capacity() && values.empty()) {
    values.reserve(size);
    map_pages({reinterpret_cast<std::byte*>(values.data()), size * sizeof(Value)});
  }
  values.resize(size);
}

inline std::vector<double> zeros(std::size_t size) {
  std::vector<double> values;
  resize_in_parallel(values, size);
  return values;
}

}  // namespace corbel::detail
