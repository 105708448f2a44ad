#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "corbel/model.hpp"
#include "corbel/result.hpp"
#include "truss/record.hpp"

namespace corbel::subsystems::detail {

/// One truss of an analysed model. A record stands for several if it lies within copies.
struct PlacedTruss {
  const TrussRecord* record = nullptr;
  /// With copy numbers, and with its final dot: `storey[2].truss.`.
  std::string prefix{};
  std::size_t copy = 0;
  std::size_t copies = 1;

  /// The positions of this truss's own list of that name.
  [[nodiscard]] std::vector<std::size_t> find(const Values& values, const std::string& name) const;
};

std::vector<PlacedTruss> place_trusses(const Model& model, const Analysis& analysis);

/// A value whose path is `section[GROUP].name`, or `section[GROUP].name[entry + 1]`.
struct SectionValue {
  std::size_t position = 0;
  std::string name{};
  std::optional<std::size_t> entry{};
};

/// By group.
std::vector<std::vector<SectionValue>> section_values(const PlacedTruss& truss,
                                                      const Values& values);

}  // namespace corbel::subsystems::detail
