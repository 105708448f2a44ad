#include "catalogues/properties.hpp"

#include <cmath>
#include <map>
#include <numbers>

namespace corbel::subsystems::detail {
namespace {

using std::numbers::pi;

/// What a quarter circle leaves of a square of side r. Its moments are about the square's sides.
struct Spandrel {
  explicit Spandrel(double r)
      : area((1 - pi / 4) * r * r),
        first((5.0 / 6 - pi / 4) * r * r * r),
        second((1 - 5 * pi / 16) * r * r * r * r),
        product((19.0 / 24 - pi / 4) * r * r * r * r) {}

  /// About an axis from which its corner is that far. It points away from the axis if `sense` is 1.
  [[nodiscard]] double first_at(double corner, double sense) const {
    return area * corner + sense * first;
  }
  [[nodiscard]] double second_at(double corner, double sense) const {
    return area * corner * corner + 2 * sense * first * corner + second;
  }
  [[nodiscard]] double product_at(double y, double z, double sense) const {
    return area * y * z + sense * first * (y + z) + product;
  }

  double area;
  double first;
  double second;
  double product;
};

/// Of a rectangle with round corners, bent across its depth.
struct RoundedRectangle {
  RoundedRectangle(double depth, double width, double radius) {
    const Spandrel corner(radius);
    area = width * depth - 4 * corner.area;
    plastic = width * depth * depth / 4 - 4 * corner.first_at(depth / 2, -1);
    second = width * depth * depth * depth / 12 - 4 * corner.second_at(depth / 2, -1);
  }

  double area;
  double plastic;
  double second;
};

/// The torsion constant is El Darwish and Johnston's, in the form of the European tables.
void find_i_shape(SteelSection& s) {
  const Spandrel fillet(s.r);
  const double web = s.h - 2 * s.tf;
  s.area = 2 * s.b * s.tf + web * s.tw + 4 * fillet.area;
  s.Iy = (s.b * std::pow(s.h, 3) - (s.b - s.tw) * std::pow(web, 3)) / 12 +
         4 * fillet.second_at(web / 2, -1);
  s.Iz = (2 * s.tf * std::pow(s.b, 3) + web * std::pow(s.tw, 3)) / 12 +
         4 * fillet.second_at(s.tw / 2, 1);
  s.Wpl_y = s.b * s.tf * (s.h - s.tf) + s.tw * web * web / 4 + 4 * fillet.first_at(web / 2, -1);
  s.Wpl_z = s.tf * s.b * s.b / 2 + web * s.tw * s.tw / 4 + 4 * fillet.first_at(s.tw / 2, 1);
  const double junction =
      (std::pow(s.r + s.tw / 2, 2) + std::pow(s.r + s.tf, 2) - s.r * s.r) / (2 * s.r + s.tf);
  s.It = 2.0 / 3 * (s.b - 0.63 * s.tf) * std::pow(s.tf, 3) + web * std::pow(s.tw, 3) / 3 +
         2 * s.tw / s.tf * (0.145 + 0.1 * s.r / s.tf) * std::pow(junction, 4);
  s.Iw = s.tf * std::pow(s.b, 3) * std::pow(s.h - s.tf, 2) / 24;
}

void find_round(SteelSection& s) {
  const double bore = s.h - 2 * s.tw;
  s.area = pi * (s.h - s.tw) * s.tw;
  s.Iy = s.Iz = pi * (std::pow(s.h, 4) - std::pow(bore, 4)) / 64;
  s.Wpl_y = s.Wpl_z = (std::pow(s.h, 3) - std::pow(bore, 3)) / 6;
  s.It = 2 * s.Iy;
}

/// By EN 10210-2 and EN 10219-2.
void find_rectangular(SteelSection& s) {
  const double t = s.tw;
  const double inner = s.is_cold_formed ? std::max(0.0, s.r - t) : std::min(s.r, t);
  const auto bend = [&](double depth, double width, double& second, double& plastic) {
    const RoundedRectangle outside(depth, width, s.r);
    const RoundedRectangle hollow(depth - 2 * t, width - 2 * t, inner);
    s.area = outside.area - hollow.area;
    second = outside.second - hollow.second;
    plastic = outside.plastic - hollow.plastic;
  };
  bend(s.h, s.b, s.Iy, s.Wpl_y);
  bend(s.b, s.h, s.Iz, s.Wpl_z);
  const double radius = (s.r + inner) / 2;
  const double perimeter = 2 * (s.b + s.h - 2 * t) - 2 * radius * (4 - pi);
  const double enclosed = (s.b - t) * (s.h - t) - radius * radius * (4 - pi);
  s.It = t * t * t * perimeter / 3 + 4 * enclosed * enclosed * t / perimeter;
}

/// The moments are first taken about the heel. An angle carries no bending, and has no moduli.
void find_angle(SteelSection& s) {
  const double t = s.tw;
  const double h = s.h;
  const Spandrel root(s.r);
  const Spandrel toe(s.r / 2);
  s.area = t * (2 * h - t) + root.area - 2 * toe.area;
  const double first = t * (h * h + (h - t) * t) / 2 + root.first_at(t, 1) - toe.first_at(h, -1) -
                       toe.first_at(t, -1);
  const double second = t * (h * h * h + (h - t) * t * t) / 3 + root.second_at(t, 1) -
                        toe.second_at(h, -1) - toe.second_at(t, -1);
  const double product =
      t * t * (2 * h * h - t * t) / 4 + root.product_at(t, t, 1) - 2 * toe.product_at(h, t, -1);
  s.Iy = second - first * first / s.area;
  s.Iz = s.Iy + (product - first * first / s.area);
  s.It = (2 * h - t) * t * t * t / 3;
}

}  // namespace

SteelSection with_properties(SteelSection section) {
  switch (section.shape) {
    case SteelSection::Shape::i_shape:
      find_i_shape(section);
      break;
    case SteelSection::Shape::round_hollow:
      find_round(section);
      break;
    case SteelSection::Shape::rectangular_hollow:
      find_rectangular(section);
      break;
    case SteelSection::Shape::angle:
      find_angle(section);
      return section;
  }
  section.Wel_y = 2 * section.Iy / section.h;
  section.Wel_z = 2 * section.Iz / section.b;
  return section;
}

SteelSection scaled(SteelSection section, double factor) {
  const auto scale = [&](int power, std::initializer_list<double*> values) {
    for (double* value : values) {
      *value *= std::pow(factor, power);
    }
  };
  SteelSection& s = section;
  scale(1, {&s.h, &s.b, &s.tw, &s.tf, &s.r});
  scale(2, {&s.area});
  scale(3, {&s.Wel_y, &s.Wel_z, &s.Wpl_y, &s.Wpl_z});
  scale(4, {&s.Iy, &s.Iz, &s.It});
  scale(6, {&s.Iw});
  return section;
}

std::optional<double> millimetres_in(std::string_view unit) {
  const std::map<std::string_view, double> known{
      {"mm", 1}, {"cm", 10}, {"dm", 100}, {"m", 1000}, {"in", 25.4}, {"inch", 25.4}, {"ft", 304.8}};
  return known.contains(unit) ? std::optional(known.at(unit)) : std::nullopt;
}

}  // namespace corbel::subsystems::detail
