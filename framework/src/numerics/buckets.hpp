#pragma once

#include <numeric>
#include <span>
#include <vector>

#include "numerics/pattern.hpp"

namespace corbel::detail {

/// The positions 0, 1, ... of `keys`, sorted into one bucket for each key. A negative key is left
/// out.
class Buckets {
 public:
  Buckets() = default;
  Buckets(std::span<const Index> keys, Index count) : starts_(count + 2) {
    for (const Index key : keys) {
      if (key >= 0) {
        ++starts_[key + 2];
      }
    }
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    items_.resize(starts_.back());
    for (Index position = 0; position < static_cast<Index>(keys.size()); ++position) {
      if (keys[position] >= 0) {
        items_[starts_[keys[position] + 1]++] = position;
      }
    }
  }

  std::span<const Index> operator[](Index key) const {
    return {items_.data() + starts_[key], items_.data() + starts_[key + 1]};
  }

 private:
  std::vector<Index> starts_;
  std::vector<Index> items_;
};

}  // namespace corbel::detail
