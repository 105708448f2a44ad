#pragma once

#include <any>
#include <vector>

#include "corbel/model.hpp"

namespace corbel::subsystems::detail {

/// The model's attachments of one type, in the order of their making.
template <class Type>
std::vector<const Type*> attached(const Model& model) {
  std::vector<const Type*> found;
  for (const std::any& attachment : model.attachments()) {
    if (const auto* one = std::any_cast<Type>(&attachment)) {
      found.push_back(one);
    }
  }
  return found;
}

}  // namespace corbel::subsystems::detail
