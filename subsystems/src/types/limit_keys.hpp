#pragma once

#include <fmt/core.h>

#include <optional>
#include <string>
#include <vector>

#include "corbel/subsystems/truss.hpp"
#include "types/quantity.hpp"

namespace corbel::subsystems::detail {

std::vector<std::string> optional_texts(const Settings& settings, std::string_view key);

/// Reads the keys that trusses, frames and decks share. Their formulas belong to the parent's
/// scope, where `area` and `mass` may mean something else.
class LimitKeys {
 public:
  LimitKeys(Subsystem& subsystem, const Settings& settings)
      : subsystem_(subsystem), settings_(settings) {}

  std::optional<Expression> from_parent(const std::string& name,
                                        const std::optional<Expression>& value,
                                        const Location& where);
  /// The inputs are `given_NAME_min` and so on.
  Range from_parent(const std::string& name, Range range, const Location& where);

  std::optional<Expression> given(const std::string& key, Sign sign) {
    return given(settings_, key, key, sign);
  }
  std::optional<Expression> given(const Settings& table, const std::string& key,
                                  const std::string& name, Sign sign);

  /// For displacement limits and drift limits.
  template <class Rule>
  std::vector<Rule> limits(const char* key, const char* name, const char* items) {
    std::vector<Rule> found;
    for (const Settings& rule : rules(key)) {
      found.push_back(
          {*from_parent(fmt::format("{}_{}", name, found.size() + 1),
                        quantity(rule, "limit", Sign::not_negative), rule.where("limit")),
           rule.has("directions") ? rule.text("directions") : "xyz", optional_texts(rule, items),
           optional_texts(rule, "cases"), rule.where()});
    }
    return found;
  }

  std::vector<FrequencyLimit> frequency_limits();

  [[nodiscard]] std::vector<Settings> rules(const char* key) const {
    return settings_.has(key) ? settings_.tables(key) : std::vector<Settings>{};
  }

 protected:
  Subsystem& subsystem_;
  const Settings& settings_;
};

}  // namespace corbel::subsystems::detail
