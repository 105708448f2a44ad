#include "types/section_types.hpp"

#include "corbel/subsystems/frame.hpp"
#include "model/state_component.hpp"
#include "truss/section_batches.hpp"
#include "types/quantity.hpp"
#include "types/size_key.hpp"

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
