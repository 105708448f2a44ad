#pragma once

#include <algorithm>
#include <vector>

#include "fem/elements/element_set.hpp"
#include "numerics/parallel/chunks.hpp"
#include "numerics/pattern.hpp"

namespace corbel::subsystems::fem {

/// Lets a loop over elements add into shared arrays in parallel, with the same bits on any number
/// of threads. The elements are cut into chunks, and chunks of one colour touch no common target.
class Colouring {
 public:
  using Pattern = corbel::detail::Pattern;

  /// Each element's row lists numbers below `targets`.
  Colouring(const Pattern& touched, Index targets, Index grain = element_grain);

  /// Calls body(begin, end) on every chunk.
  template <class Body>
  void for_each(const Body& body) const {
    for (const std::vector<Index>& firsts : colours_) {
      corbel::detail::parallel_for(firsts.size(), [&](std::size_t k) {
        body(firsts[k], std::min(firsts[k] + grain_, elements_));
      });
    }
  }

 private:
  Index elements_;
  Index grain_;
  std::vector<std::vector<Index>> colours_;
};

}  // namespace corbel::subsystems::fem
