#include "types/size_key.hpp"

#include "model/state_component.hpp"
#include "types/quantity.hpp"

namespace corbel::subsystems::detail {

Expression read_size(Subsystem& section, const Settings& settings, const std::string& name) {
  const Location where = settings.where(name);
  if (!is_table(settings, name)) {
    return section.output(name, quantity(settings, name, Sign::positive), where);
  }
  const auto own_or = [&](const char* suffix, const std::optional<Expression>& usual,
                          const char* part) {
    if (!usual && (part != nullptr || corbel::detail::declares(section, name + suffix))) {
      throw InputError(where, "the size '" + name + "' needs '" +
                                  (part != nullptr ? part : suffix + 1) + "' here");
    }
    if (!corbel::detail::declares(section, name + suffix)) {
      return usual;
    }
    // A blank cell fails every comparison.
    const Expression own = formula(name + suffix, where);
    return std::optional(if_else(own >= 0, own, *usual));
  };
  const Range range = settings.range(name);
  return section.variable(name,
                          {own_or("_min", range.lower, range.values.empty() ? "lower" : nullptr),
                           own_or("_max", range.upper, nullptr),
                           own_or("_start", range.start, nullptr), range.values, range.integer},
                          where);
}

}  // namespace corbel::subsystems::detail
