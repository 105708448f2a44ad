#include "formula/unit.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <numbers>
#include <optional>
#include <utility>

#include "formula/probe.hpp"

namespace corbel::detail {
namespace {

struct Measure {
  double size = 1;
  Dimension dimension{};

  [[nodiscard]] Measure times(const Measure& other, double power) const {
    const double factor = std::pow(other.size, std::abs(power));
    return {power < 0 ? size / factor : size * factor, dimension.times(other.dimension, power)};
  }
};

struct Symbol {
  std::string_view text;
  double size;
  Dimension dimension;
};

constexpr Dimension of_mass{{1}};
constexpr Dimension of_length{{0, 1}};
constexpr Dimension of_time{{0, 0, 1}};
constexpr Dimension of_volume{{0, 3}};
constexpr Dimension of_speed{{0, 1, -1}};
constexpr Dimension of_rate{{0, 0, -1}};
constexpr Dimension of_force{{1, 1, -2}};
constexpr Dimension of_pressure{{1, -1, -2}};
constexpr Dimension of_energy{{1, 2, -2}};
constexpr Dimension of_power{{1, 2, -3}};

// Exact by definition.
constexpr double inch = 0.0254;
constexpr double foot = 0.3048;
constexpr double pound = 0.45359237;
constexpr double gravity = 9.80665;
constexpr double pound_force = pound * gravity;
constexpr double degree = std::numbers::pi / 180;

// clang-format off
constexpr std::array<std::pair<std::string_view, double>, 14> prefixes{{
    {"T", 1e12}, {"G", 1e9}, {"M", 1e6}, {"k", 1e3}, {"h", 1e2}, {"da", 10}, {"d", 0.1},
    {"c", 1e-2}, {"m", 1e-3}, {"µ", 1e-6}, {"μ", 1e-6}, {"u", 1e-6}, {"n", 1e-9}, {"p", 1e-12}}};

/// These take prefixes.
constexpr auto metric_symbols = std::to_array<Symbol>({
    {"g", 1e-3, of_mass}, {"m", 1, of_length}, {"s", 1, of_time}, {"K", 1, {{0, 0, 0, 1}}},
    {"A", 1, {{0, 0, 0, 0, 1}}}, {"N", 1, of_force}, {"Pa", 1, of_pressure}, {"J", 1, of_energy},
    {"W", 1, of_power}, {"Hz", 1, of_rate}, {"V", 1, {{1, 2, -3, 0, -1}}}, {"rad", 1, {}},
    {"ohm", 1, {{1, 2, -3, 0, -2}}}, {"L", 1e-3, of_volume}, {"l", 1e-3, of_volume},
    {"bar", 1e5, of_pressure}, {"Wh", 3600, of_energy}, {"Ah", 3600, {{0, 0, 1, 0, 1}}},
    {"Nm", 1, of_energy}, {"Nmm", 1e-3, of_energy}});

constexpr auto other_symbols = std::to_array<Symbol>({
    {"t", 1e3, of_mass}, {"tonne", 1e3, of_mass}, {"lb", pound, of_mass}, {"lbm", pound, of_mass},
    {"slug", pound_force / foot, of_mass}, {"in", inch, of_length}, {"inch", inch, of_length},
    {"ft", foot, of_length}, {"yd", 3 * foot, of_length}, {"mi", 5280 * foot, of_length},
    {"nmi", 1852, of_length}, {"min", 60, of_time}, {"h", 3600, of_time}, {"hr", 3600, of_time},
    {"day", 86400, of_time}, {"kt", 1852.0 / 3600, of_speed}, {"knot", 1852.0 / 3600, of_speed},
    {"mph", 5280 * foot / 3600, of_speed}, {"kgf", gravity, of_force},
    {"lbf", pound_force, of_force}, {"kip", 1e3 * pound_force, of_force},
    {"psi", pound_force / (inch * inch), of_pressure},
    {"ksi", 1e3 * pound_force / (inch * inch), of_pressure},
    {"psf", pound_force / (foot * foot), of_pressure}, {"atm", 101325, of_pressure},
    {"hp", 550 * foot * pound_force, of_power}, {"gal", 231 * inch * inch * inch, of_volume},
    {"rpm", 6 * degree, of_rate}, {"deg", degree, {}}, {"°", degree, {}}, {"%", 0.01, {}}});
// clang-format on

std::optional<Measure> measure_of(std::string_view word) {
  const auto find = [](const auto& symbols, std::string_view text) -> std::optional<Measure> {
    const auto found = std::ranges::find(symbols, text, &Symbol::text);
    return found == symbols.end() ? std::nullopt
                                  : std::optional(Measure{found->size, found->dimension});
  };
  std::optional<Measure> found = find(other_symbols, word);
  found = found ? found : find(metric_symbols, word);
  for (const auto& [prefix, factor] : prefixes) {
    if (!found && word.starts_with(prefix) &&
        (found = find(metric_symbols, word.substr(prefix.size())))) {
      found->size *= factor;
    }
  }
  return found;
}

std::string with_plain_powers(std::string_view unit) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 10> signs{{{"¹", "1"},
                                                                                 {"²", "2"},
                                                                                 {"³", "3"},
                                                                                 {"⁴", "4"},
                                                                                 {"⁶", "6"},
                                                                                 {"⁻", "-"},
                                                                                 {"−", "-"},
                                                                                 {"·", "*"},
                                                                                 {"⋅", "*"},
                                                                                 {"**", "^"}}};
  std::string text(unit);
  for (const auto& [from, to] : signs) {
    for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at)) {
      text.replace(at, from.size(), to);
    }
  }
  return text;
}

// product = power {["*" | "." | "/"] power}
// power   = (symbol | "1" | "(" product ")") [["^"] number]
class UnitParser {
 public:
  UnitParser(std::string_view text, const Location& where)
      : written_(text), text_(with_plain_powers(text)), rest_(text_), where_(where) {}

  Measure whole() {
    const Measure measure = text_ == "-" ? Measure{} : product(0);
    if (text_ != "-" && !(rest_.empty() && measure.size > 0 && std::isfinite(measure.size))) {
      fail("it is not a product of symbols and their powers");
    }
    return measure;
  }

 private:
  Measure product(int depth) {
    Measure measure = power(depth);
    for (bool divided = false; !at_end();) {
      const bool divides = take('/');
      if (!divides && divided) {
        fail("it is not clear what is divided; use brackets, as in 'W/(m K)'");
      }
      if (!divides && !take('*')) {
        take('.');
      }
      divided = divides;
      measure = measure.times(power(depth), divides ? -1 : 1);
    }
    return measure;
  }

  Measure power(int depth) {
    constexpr int deepest = 8;
    Measure base;
    if (depth < deepest && take('(')) {
      base = product(depth + 1);
      if (!take(')')) {
        fail("a ')' is missing");
      }
    } else if (take('1')) {
      return rest_.find_first_of("0123456789") == 0 ? symbol() : base;
    } else {
      base = symbol();
    }
    const bool marked = take('^');
    double exponent = 1;
    const std::string_view digits =
        rest_.substr(0, rest_.find_first_not_of(marked ? "-.0123456789" : "-0123456789"));
    const auto [end, fault] =
        std::from_chars(digits.data(), digits.data() + digits.size(), exponent);
    if (marked && fault != std::errc()) {
      fail("'^' needs a number");
    }
    rest_.remove_prefix(end - digits.data());
    return Measure().times(base, exponent);
  }

  Measure symbol() {
    const std::string word(rest_.substr(0, rest_.find_first_of(" *./^()-0123456789")));
    rest_.remove_prefix(word.size());
    if (word == "°C" || word == "degC" || word == "°F" || word == "degF") {
      fail("a scale with its own zero cannot be multiplied; use K");
    }
    const std::optional<Measure> found = measure_of(word);
    if (!found) {
      fail(word.empty() ? "a symbol is missing"
                        : "'" + word + "' is not a known symbol (capitals matter)");
    }
    return *found;
  }

  void skip_spaces() { rest_.remove_prefix(std::min(rest_.find_first_not_of(' '), rest_.size())); }

  bool at_end() {
    skip_spaces();
    return rest_.empty() || rest_.front() == ')';
  }

  bool take(char sign) {
    skip_spaces();
    const bool found = rest_.starts_with(sign);
    rest_.remove_prefix(found ? 1 : 0);
    return found;
  }

  [[noreturn]] void fail(const std::string& cause) const {
    constexpr std::size_t most_shown = 60;
    throw InputError(where_, "cannot read the unit '" +
                                 std::string(written_.substr(0, most_shown)) + "': " + cause);
  }

  std::string_view written_;
  std::string text_;
  std::string_view rest_;
  const Location& where_;
};

}  // namespace

Dimension Dimension::times(const Dimension& other, double power) const {
  Dimension product = *this;
  for (std::size_t k = 0; k < exponents.size(); ++k) {
    product.exponents[k] += power * other.exponents[k];
  }
  return product;
}

bool Dimension::matches(const Dimension& other) const {
  return std::ranges::equal(exponents, other.exponents,
                            [](double a, double b) { return std::abs(a - b) < 1e-9; });
}

std::string Dimension::symbol() const {
  constexpr std::array<std::pair<const char*, Dimension>, 5> named{{{"N", of_force},
                                                                    {"Pa", of_pressure},
                                                                    {"N m", of_energy},
                                                                    {"W", of_power},
                                                                    {"N/m", {{1, 0, -2}}}}};
  for (const auto& [name, dimension] : named) {
    if (matches(dimension)) {
      return name;
    }
  }
  const auto factors = [&](double sign) {
    constexpr std::array bases{"kg", "m", "s", "K", "A"};
    std::string text;
    for (std::size_t k = 0; k < bases.size(); ++k) {
      if (const double power = sign * exponents[k]; power > 1e-9) {
        text += (text.empty() ? "" : " ") + std::string(bases[k]) +
                (std::abs(power - 1) < 1e-9 ? "" : "^" + engine::spelled(power, 4));
      }
    }
    return text;
  };
  std::string above = factors(1);
  const std::string below = factors(-1);
  if (below.empty()) {
    return above;
  }
  return (above.empty() ? "1" : above) + "/" +
         (below.find(' ') == std::string::npos ? below : "(" + below + ")");
}

Unit parse_unit(std::string_view text, const Location& where) {
  const Measure measure = UnitParser(text, where).whole();
  return {std::string(text), measure.size, measure.dimension};
}

}  // namespace corbel::detail
