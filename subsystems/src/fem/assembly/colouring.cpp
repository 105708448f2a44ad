#include "fem/assembly/colouring.hpp"

#include <bit>
#include <cstdint>

namespace corbel::subsystems::fem {

/// Greedily. A chunk that finds all 64 colours taken gets one of its own.
Colouring::Colouring(const Pattern& touched, Index targets, Index grain)
    : elements_(touched.rows()), grain_(grain) {
  constexpr std::size_t shared_colours = 64;
  std::vector<std::uint64_t> taken(targets);
  colours_.resize(shared_colours);
  for (Index first = 0; first < elements_; first += grain) {
    const Index end = std::min(first + grain, elements_);
    const std::span<const Index> own(touched.columns.data() + touched.begin(first),
                                     touched.columns.data() + touched.begin(end));
    std::uint64_t closed = 0;
    for (const Index target : own) {
      closed |= taken[target];
    }
    const std::size_t colour = std::countr_one(closed);
    if (colour == shared_colours) {
      colours_.push_back({first});
      continue;
    }
    colours_[colour].push_back(first);
    for (const Index target : own) {
      taken[target] |= std::uint64_t{1} << colour;
    }
  }
  std::erase(colours_, std::vector<Index>());
}

}  // namespace corbel::subsystems::fem
