#pragma once

#include <cstddef>
#include <string_view>

namespace corbel::subsystems::detail {

/// What a card is for.
enum class CardRole {
  grid,
  frame,
  /// A deck has at most one of each.
  defaults,
  rod,
  bar,
  surface,
  spring,
  point_mass,
  rigid,
  property,
  /// One card may hold several of these.
  scalar_property,
  material,
  support,
  support_union,
  relation,
  relation_union,
  /// With the kinds that are refused if a subcase selects them.
  load,
  load_sum,
  temperature,
  eigen_method,
  parameter,
  /// Matters only to some analyses, which refuse it.
  conditional,
  variable,
  variable_link,
  field_link,
  shape_link,
  value_list,
  equation,
  constants,
  response,
  constraint,
  constraint_union,
  unsupported_design,
  /// Cannot change a linear analysis, or acts only through something that is itself refused.
  idle,
};

struct CardKind {
  CardRole role;
  /// The number of its fields after the name; 0 if it may go on.
  std::size_t fields;

  [[nodiscard]] bool is_design() const {
    return role >= CardRole::variable && role < CardRole::idle;
  }
};

/// Null for a card that is not supported.
const CardKind* kind_of(std::string_view name);

}  // namespace corbel::subsystems::detail
