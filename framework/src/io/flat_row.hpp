#pragma once

#include <algorithm>
#include <cmath>
#include <string>

#include "corbel/model.hpp"

namespace corbel::detail {

/// Which constraints a row has become, in this order. An equality counts as an upper side.
struct RowSides {
  bool lower = false;
  bool upper = false;
};

/// Requires lower <= value <= upper as `.nl` and QPS files mean it: an infinite bound is none, and
/// a violation is relative to the larger of 1 and the bound.
inline RowSides require_row(Model& model, const std::string& name, const Expression& value,
                            double lower, double upper, const Location& where) {
  const RowSides sides{std::isfinite(lower) && lower != upper, std::isfinite(upper)};
  const auto require = [&](const char* half, const Relation& relation, double bound) {
    model.require(name + (sides.lower && sides.upper ? half : ""),
                  relation.relative_to(std::max(1.0, std::abs(bound))), where);
  };
  if (sides.lower) {
    require(":lower", value >= lower, lower);
  }
  if (sides.upper) {
    require(":upper", lower == upper ? value == upper : value <= upper, upper);
  }
  return sides;
}

}  // namespace corbel::detail
