#pragma once

#include <array>
#include <charconv>

namespace corbel::detail {

/// The double nearest to the value written with that many significant digits, at most 17.
inline double rounded(double value, int digits) {
  std::array<char, 32> text{};
  const auto written = std::to_chars(text.data(), text.data() + text.size(), value,
                                     std::chars_format::scientific, digits - 1);
  std::from_chars(text.data(), written.ptr, value);
  return value;
}

}  // namespace corbel::detail
