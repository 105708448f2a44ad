#pragma once

#include <cmath>
#include <string>

#include "corbel/model.hpp"
#include "formula/node.hpp"

namespace corbel::detail {

/// Which constraints a row has become, in this order. An equality counts as an upper side.
struct RowSides {
  bool lower = false;
  bool upper = false;
};

/// Requires lower <= value <= upper as `.nl` and QPS files mean it: an infinite bound is none, and
/// a violation is relative to the row's sides or slopes.
inline RowSides require_row(Model& model, const std::string& name, const Expression& value,
                            double lower, double upper, const Location& where) {
  const RowSides sides{std::isfinite(lower) && lower != upper, std::isfinite(upper)};
  const auto require = [&](const char* half, const Relation& relation, double bound) {
    model.require(name + (sides.lower && sides.upper ? half : ""),
                  relative_to_slopes(relation, bound), where);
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
