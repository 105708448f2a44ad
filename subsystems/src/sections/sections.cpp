#include "corbel/subsystems/sections.hpp"

#include <numbers>

namespace corbel::subsystems {
namespace {

constexpr double pi = std::numbers::pi;

/// Euler's stress is π² E r² / L², for the radius of gyration r.
void require_no_buckling(Subsystem& section, const Bars& bars, const Expression& modulus,
                         const Expression& effective_length, const Expression& gyration_squared,
                         const Location& where) {
  const Expression length = effective_length * bars.length;
  section.require("buckling",
                  -bars.stress <= pi * pi * modulus * gyration_squared / (length * length), where);
}

void require_wall(Subsystem& section, const Hollow& properties, const Expression& wall,
                  const Expression& size, const Location& where) {
  section.require("thin_wall", wall / size <= properties.wall_ratio, where);
  if (properties.wall_min && properties.wall_max) {
    section.require("wall", (*properties.wall_min <= wall) <= *properties.wall_max, where);
  } else if (properties.wall_min) {
    section.require("wall", *properties.wall_min <= wall, where);
  } else if (properties.wall_max) {
    section.require("wall", wall <= *properties.wall_max, where);
  }
}

Range size_range(const Bars& bars, const Range& given) {
  if (!given.values.empty()) {
    return given;
  }
  // One for each entry of a list whose length is not known yet.
  const Expression count = sum(abs(bars.length) / bars.length);
  const Expression mean_length = sum(bars.length) / count;
  const Expression lower = given.lower.value_or(mean_length / 1e4);
  const Expression upper = given.upper.value_or(mean_length);
  const Expression usual = mean_length / 40;
  const Expression start = if_else(usual < lower, lower, if_else(usual > upper, upper, usual));
  return {.lower = lower,
          .upper = upper,
          .start = given.start.value_or(start),
          .integer = given.integer};
}

}  // namespace

void tube(Subsystem section, const Bars& bars, const Hollow& properties, const Location& where) {
  const Expression d = section.variable("d", size_range(bars, properties.size), where);
  const Expression t = section.output("t", bars.area / (pi * d), where);
  const Expression crippling = properties.crippling.value_or(0.2);
  require_no_buckling(section, bars, properties.modulus, properties.effective_length, d * d / 8,
                      where);
  section.require("crippling", -bars.stress <= crippling * properties.modulus * t / d, where);
  require_wall(section, properties, t, d, where);
}

void square_hollow(Subsystem section, const Bars& bars, const Hollow& properties,
                   const Location& where) {
  const Expression b = section.variable("b", size_range(bars, properties.size), where);
  const Expression t = section.output("t", bars.area / (4 * b), where);
  const Expression crippling = properties.crippling.value_or(3.6);
  require_no_buckling(section, bars, properties.modulus, properties.effective_length, b * b / 6,
                      where);
  section.require("crippling", -bars.stress <= crippling * properties.modulus * t * t / (b * b),
                  where);
  require_wall(section, properties, t, b, where);
}

void solid_bar(Subsystem section, const Bars& bars, const Solid& properties,
               const Location& where) {
  section.output("d", sqrt(4 * bars.area / pi), where);
  require_no_buckling(section, bars, properties.modulus, properties.effective_length,
                      bars.area / (4 * pi), where);
}

}  // namespace corbel::subsystems
