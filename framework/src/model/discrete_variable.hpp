#pragma once

#include <string>
#include <vector>

#include "corbel/errors.hpp"

namespace corbel::detail {

/// Attached to a model for each variable whose range has `values` or is `integer`.
struct DiscreteVariable {
  /// Without brackets.
  std::string path{};
  std::vector<double> values{};
  bool is_integer = false;
  Location where{};
};

}  // namespace corbel::detail
