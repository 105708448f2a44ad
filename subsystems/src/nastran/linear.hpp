#pragma once

#include <cstddef>
#include <map>
#include <span>
#include <vector>

#include "corbel/expression.hpp"

namespace corbel::subsystems::detail {

/// A constant plus multiples of a list's entries.
struct Linear {
  double constant = 0;
  /// Position in the list → coefficient, which is never 0.
  std::map<std::size_t, double> terms{};

  void add(double factor, const Linear& other);
  [[nodiscard]] double at(std::span<const double> list) const;
};

/// The list of the values that the `forms` take on `list`.
Expression evaluate(const std::vector<Linear>& forms, const Expression& list);

}  // namespace corbel::subsystems::detail
