#include "types/section_types.hpp"

#include "corbel/subsystems/frame.hpp"
#include "model/state_component.hpp"
#include "truss/section_batches.hpp"
#include "types/quantity.hpp"

namespace corbel::subsystems::detail {
namespace {

std::optional<Expression> optional_setting(const Settings& settings, std::string_view key,
                                           Sign sign = Sign::positive) {
  return settings.has(key) ? std::optional(quantity(settings, key, sign)) : std::nullopt;
}

Solid read_solid(const Subsystem& section, const Settings& settings) {
  const bool from_truss =
      corbel::detail::declares(section, section_modulus) && !settings.has("modulus");
  Solid solid{from_truss ? formula(section_modulus, settings.where())
                         : quantity(settings, "modulus", Sign::positive)};
  solid.effective_length =
      optional_setting(settings, "effective_length").value_or(solid.effective_length);
  return solid;
}

Hollow read_hollow(const Subsystem& section, const Settings& settings, std::string_view size) {
  const Solid solid = read_solid(section, settings);
  Hollow hollow{.modulus = solid.modulus,
                .size = settings.has(size) ? settings.range(size) : Range{},
                .wall_min = optional_setting(settings, "wall_min", Sign::not_negative),
                .wall_max = optional_setting(settings, "wall_max"),
                .crippling = optional_setting(settings, "crippling"),
                .effective_length = solid.effective_length};
  hollow.wall_ratio = optional_setting(settings, "wall_ratio").value_or(hollow.wall_ratio);
  return hollow;
}

/// A size is a variable if its key gives a range, and else fixed. The groups' columns NAME_min,
/// NAME_max and NAME_start replace parts of the range.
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

template <class Shape, class... Names>
Registry::Type beam_type(Shape shape, Names... names) {
  return {{}, [=](Subsystem section, const Settings& settings) {
            const std::array sizes{read_size(section, settings, names)...};
            std::apply([&](const auto&... size) { shape(section, size..., settings.where()); },
                       sizes);
          }};
}

Bars given_bars() { return {formula("A"), formula("L"), formula("stress")}; }

}  // namespace

void add_section_types(Registry& registry) {
  registry.types["i_beam"] = beam_type(i_beam, "h", "b", "tw", "tf");
  registry.types["box"] = beam_type(box, "h", "b", "t");
  registry.types["pipe"] = beam_type(pipe, "d", "t");
  registry.types["rectangle"] = beam_type(rectangle, "b", "h");
  const std::vector<std::string> inputs{"A", "L", "stress"};
  registry.types["tube"] = {inputs, [](const Subsystem& section, const Settings& settings) {
                              tube(section, given_bars(), read_hollow(section, settings, "d"),
                                   settings.where());
                            }};
  registry.types["square_hollow"] = {
      inputs, [](const Subsystem& section, const Settings& settings) {
        square_hollow(section, given_bars(), read_hollow(section, settings, "b"), settings.where());
      }};
  registry.types["solid_bar"] = {inputs, [](const Subsystem& section, const Settings& settings) {
                                   solid_bar(section, given_bars(), read_solid(section, settings),
                                             settings.where());
                                 }};
}

}  // namespace corbel::subsystems::detail
