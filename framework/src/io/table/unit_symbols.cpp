#include "io/table/unit_symbols.hpp"

#include <algorithm>
#include <array>
#include <string>

#include "io/text.hpp"

namespace corbel::detail {
namespace {

bool is_unit_symbol(std::string_view word) {
  constexpr std::array prefixes{"", "µ", "μ", "m", "c", "d", "da", "k", "g"};
  constexpr std::array metric{"m", "g", "s", "n", "nm", "nmm", "pa", "j", "w", "hz", "rad", "bar"};
  constexpr std::array others{"in",  "inch", "ft", "lb", "lbs", "lbf", "kip", "kips", "psi", "ksi",
                              "kgf", "t",    "k",  "°c", "°f",  "°",   "deg", "min",  "h",   "%"};
  const auto among = [](const auto& symbols, std::string_view symbol) {
    return std::find(symbols.begin(), symbols.end(), symbol) != symbols.end();
  };
  return among(others, word) ||
         std::any_of(prefixes.begin(), prefixes.end(), [&](std::string_view prefix) {
           return word.starts_with(prefix) && among(metric, word.substr(prefix.size()));
         });
}

}  // namespace

bool looks_like_unit(std::string_view text) {
  std::string plain = lower_case(text);
  for (const char* sign : {"1/", "²", "³", "⁴", "·"}) {
    replace_all(plain, sign, " ");
  }
  constexpr std::string_view between_symbols = " /*.^()-234";
  bool found = false;
  for (std::size_t end = 0, begin = 0;
       (begin = plain.find_first_not_of(between_symbols, end)) != std::string::npos; found = true) {
    end = plain.find_first_of(between_symbols, begin);
    if (!is_unit_symbol(std::string_view(plain).substr(begin, end - begin))) {
      return false;
    }
  }
  return found && !is_digit(plain.front());
}

}  // namespace corbel::detail
