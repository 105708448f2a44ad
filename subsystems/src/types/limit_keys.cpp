#include "types/limit_keys.hpp"

#include <cmath>

namespace corbel::subsystems::detail {

std::vector<std::string> optional_texts(const Settings& settings, std::string_view key) {
  return settings.has(key) ? settings.texts(key) : std::vector<std::string>{};
}

std::optional<Expression> LimitKeys::from_parent(const std::string& name,
                                                 const std::optional<Expression>& value,
                                                 const Location& where) {
  return value ? std::optional(subsystem_.input("given_" + name, *value, where)) : value;
}

Range LimitKeys::from_parent(const std::string& name, Range range, const Location& where) {
  range.lower = from_parent(name + "_min", range.lower, where);
  range.upper = from_parent(name + "_max", range.upper, where);
  range.start = from_parent(name + "_start", range.start, where);
  return range;
}

std::optional<Expression> LimitKeys::given(const Settings& table, const std::string& key,
                                           const std::string& name, Sign sign) {
  return table.has(key) ? from_parent(name, quantity(table, key, sign), table.where(key))
                        : std::nullopt;
}

std::vector<FrequencyLimit> LimitKeys::frequency_limits() {
  std::vector<FrequencyLimit> found;
  for (const Settings& rule : rules("frequency_limits")) {
    const double mode = rule.has("mode") ? rule.number("mode") : 1;
    if (!(mode >= 1 && mode < 1e9) || mode != std::floor(mode)) {
      throw InputError(rule.where("mode"), "'mode' must be a whole number from 1");
    }
    const auto side = [&](const char* key) {
      return given(rule, key, fmt::format("{}_frequency_{}", key, found.size() + 1),
                   Sign::positive);
    };
    found.push_back({static_cast<std::size_t>(mode), side("lower"), side("upper"), rule.where()});
  }
  return found;
}

}  // namespace corbel::subsystems::detail
