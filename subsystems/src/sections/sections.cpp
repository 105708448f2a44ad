#include "corbel/subsystems/sections.hpp"

#include <numbers>

namespace corbel::subsystems {
namespace {

constexpr double pi = std::numbers::pi;

/// Euler's stress is π² E r² / L², for the radius of gyration r.
void require_no_buckling(Subsystem& section, const Bars& bars, const Expression& modulus,
                         const Expression& effective_length, const Expression& gyration_squared) {
  const Expression length = effective_length * bars.length;
  section.require("buckling",
                  -bars.stress <= pi * pi * modulus * gyration_squared / (length * length));
}

void require_wall(Subsystem& section, const Hollow& properties, const Expression& wall,
                  const Expression& size) {
  section.require("thin_wall", wall / size <= properties.wall_ratio);
  if (properties.wall_min && properties.wall_max) {
    section.require("wall", (*properties.wall_min <= wall) <= *properties.wall_max);
  } else if (properties.wall_min) {
    section.require("wall", *properties.wall_min <= wall);
  } else if (properties.wall_max) {
    section.require("wall", wall <= *properties.wall_max);
  }
}

Range size_range(const Bars& bars, const Range& given) {
  const Expression count = sum(abs(bars.length) / bars.length);
  const Expression mean_length = sum(bars.length) / count;
  const Expression lower = given.lower.value_or(mean_length / 1e4);
  const Expression upper = given.upper.value_or(mean_length);
  const Expression usual = mean_length / 40;
  const Expression start = if_else(usual < lower, lower, if_else(usual > upper, upper, usual));
  return {.lower = lower, .upper = upper, .start = given.start.value_or(start)};
}

}  // namespace

void tube(Subsystem section, const Bars& bars, const Hollow& properties) {
  const Expression d = section.variable("d", size_range(bars, properties.size));
  const Expression t = section.output("t", bars.area / (pi * d));
  const Expression crippling = properties.crippling.value_or(0.2);
  require_no_buckling(section, bars, properties.modulus, properties.effective_length, d * d / 8);
  section.require("crippling", -bars.stress <= crippling * properties.modulus * t / d);
  require_wall(section, properties, t, d);
}

void square_hollow(Subsystem section, const Bars& bars, const Hollow& properties) {
  const Expression b = section.variable("b", size_range(bars, properties.size));
  const Expression t = section.output("t", bars.area / (4 * b));
  const Expression crippling = properties.crippling.value_or(3.6);
  require_no_buckling(section, bars, properties.modulus, properties.effective_length, b * b / 6);
  section.require("crippling", -bars.stress <= crippling * properties.modulus * t * t / (b * b));
  require_wall(section, properties, t, b);
}

void solid_bar(Subsystem section, const Bars& bars, const Solid& properties) {
  section.output("d", sqrt(4 * bars.area / pi));
  require_no_buckling(section, bars, properties.modulus, properties.effective_length,
                      bars.area / (4 * pi));
}

}  // namespace corbel::subsystems
