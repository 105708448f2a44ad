#pragma once

#include <functional>
#include <string>
#include <vector>

#include "nastran/deck_mesh.hpp"

namespace corbel::subsystems::detail {

/// Some elements of one group in one case. Each value is a number for one element, or a formula
/// that is a list over several.
struct Recovery {
  const DeckParts::Group& group;
  /// By its position among the kernel's.
  std::function<Value(int)> resultant;
  Value material_angle{};
};

/// An element's response: one value, or the largest or least of several.
struct Item {
  enum class Kind { largest, least };
  std::vector<Value> branches{};
  /// Of each, if there are several.
  std::vector<std::string> names{};
  Kind kind = Kind::largest;
};

/// What a DRESP1's type and item code ask for. Refuses what is not supported.
Item item_of(const Card& response, const Control& control, const Recovery& at);

/// The stresses by which an element is judged: the normal stress at a beam's points, von Mises's on
/// a shell's faces or in its plies, and a shear panel's. None for a spring or a mass.
Item peak_stresses(const Recovery& at);

}  // namespace corbel::subsystems::detail
