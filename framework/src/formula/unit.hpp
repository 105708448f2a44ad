#pragma once

#include <array>
#include <string>
#include <string_view>

#include "corbel/errors.hpp"

namespace corbel::detail {

/// The exponents of kg, m, s, K and A.
struct Dimension {
  std::array<double, 5> exponents{};

  [[nodiscard]] Dimension times(const Dimension& other, double power = 1) const;
  [[nodiscard]] bool matches(const Dimension& other) const;
  /// In SI, such as "Pa" or "kg/m^3". Empty for a plain number.
  [[nodiscard]] std::string symbol() const;
};

struct Unit {
  /// As the user wrote it.
  std::string symbol{};
  /// Its size in SI.
  double size = 1;
  Dimension dimension{};
};

/// Reads symbols with prefixes and powers, such as "kN m", "N/mm²" or "kg/(kW*h)".
/// Throws InputError.
Unit parse_unit(std::string_view text, const Location& where);

}  // namespace corbel::detail
