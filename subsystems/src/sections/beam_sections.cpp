#include <numbers>

#include "corbel/subsystems/frame.hpp"

namespace corbel::subsystems {
namespace {

struct Properties {
  Expression area;
  Expression about_y;
  Expression about_z;
  Expression torsion;
};

void declare_stiffness(Subsystem& section, const Properties& properties, const Location& where) {
  section.output("A", properties.area, where);
  section.output("Iy", properties.about_y, where);
  section.output("Iz", properties.about_z, where);
  section.output("J", properties.torsion, where);
}

void declare_cornered(Subsystem& section, const Properties& properties, const Expression& depth,
                      const Expression& width, const Location& where) {
  declare_stiffness(section, properties, where);
  section.output("Wy", 2 * properties.about_y / depth, where);
  section.output("Wz", 2 * properties.about_z / width, where);
}

Expression cubed(const Expression& a) { return a * a * a; }

}  // namespace

void i_beam(Subsystem section, const Expression& h, const Expression& b, const Expression& tw,
            const Expression& tf, const Location& where) {
  const Expression web = h - 2 * tf;
  declare_cornered(
      section,
      {2 * b * tf + web * tw, (b * cubed(h) - (b - tw) * cubed(web)) / 12,
       (2 * tf * cubed(b) + web * cubed(tw)) / 12, (2 * b * cubed(tf) + web * cubed(tw)) / 3},
      h, b, where);
  section.require("flanges_fit", 2 * tf <= h, where);
  section.require("web_fits", tw <= b, where);
}

/// The torsion constant is Bredt's.
void box(Subsystem section, const Expression& h, const Expression& b, const Expression& t,
         const Location& where) {
  const Expression inner_h = h - 2 * t;
  const Expression inner_b = b - 2 * t;
  declare_cornered(section,
                   {b * h - inner_b * inner_h, (b * cubed(h) - inner_b * cubed(inner_h)) / 12,
                    (h * cubed(b) - inner_h * cubed(inner_b)) / 12,
                    2 * t * pow((h - t) * (b - t), 2) / (h + b - 2 * t)},
                   h, b, where);
  section.require("flanges_fit", 2 * t <= h, where);
  section.require("webs_fit", 2 * t <= b, where);
}

void pipe(Subsystem section, const Expression& d, const Expression& t, const Location& where) {
  const Expression area = std::numbers::pi * t * (d - t);
  const Expression inertia = area * (pow(d - t, 2) + t * t) / 8;
  declare_stiffness(section, {area, inertia, inertia, 2 * inertia}, where);
  section.output("W", 2 * inertia / d, where);
  section.require("wall_fits", 2 * t <= d, where);
}

/// The torsion constant is Saint-Venant's estimate A⁴/(40 Ip), which is smooth through the square.
void rectangle(Subsystem section, const Expression& b, const Expression& h, const Location& where) {
  declare_cornered(
      section, {b * h, b * cubed(h) / 12, h * cubed(b) / 12, 0.3 * cubed(b * h) / (b * b + h * h)},
      h, b, where);
}

}  // namespace corbel::subsystems
