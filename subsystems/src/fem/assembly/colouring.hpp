#pragma once

#include <algorithm>
#include <functional>
#include <span>
#include <vector>

#include "fem/mesh/quantity.hpp"
#include "numerics/parallel/chunks.hpp"

namespace corbel::subsystems::fem {

/// Lets a loop over elements add into shared arrays in parallel, with the same bits on any number
/// of threads. The elements are cut into chunks, and chunks of one colour touch no common target.
class Colouring {
 public:
  Colouring() = default;
  /// `touched(element)` are numbers below `targets`.
  Colouring(Index elements, Index grain, Index targets,
            const std::function<std::span<const Index>(Index)>& touched);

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
  Index elements_ = 0;
  Index grain_ = 1;
  std::vector<std::vector<Index>> colours_;
};

}  // namespace corbel::subsystems::fem
