#include "nastran/beam_shapes.hpp"

#include <algorithm>
#include <numbers>
#include <vector>

namespace corbel::subsystems::detail {
namespace {

using Dimensions = std::span<const Value>;

Value cube(const Value& a) { return a * a * a; }

/// A rectangle with its middle at (y, z). Its height lies along y.
struct Strip {
  Value y;
  Value z;
  Value height;
  Value width;
};

/// A section in the coordinates of its sketch.
struct Sketch {
  std::vector<Strip> strips{};
  Value torsion_constant{};
  std::array<Value, 2> shear_areas{};
  std::array<SectionPoint, 4> points{};
  SectionPoint shear_centre{};
};

/// C, D, E and F run clockwise from the top right.
std::array<SectionPoint, 4> box_corners(const Value& height, const Value& width) {
  return {{{height / 2, width / 2},
           {-height / 2, width / 2},
           {-height / 2, -width / 2},
           {height / 2, -width / 2}}};
}

CrossSection from_sketch(const Sketch& sketch) {
  CrossSection section{.torsion_constant = sketch.torsion_constant};
  SectionPoint moments;
  for (const auto& [y, z, height, width] : sketch.strips) {
    if (!(height.number > 0 && width.number > 0)) {
      return {};
    }
    section.area += height * width;
    moments = {moments[0] + y * height * width, moments[1] + z * height * width};
  }
  const SectionPoint centroid{moments[0] / section.area, moments[1] / section.area};
  for (const auto& [y, z, height, width] : sketch.strips) {
    const Value dy = y - centroid[0];
    const Value dz = z - centroid[1];
    section.i1 += height * width * (height * height / 12 + dy * dy);
    section.i2 += height * width * (width * width / 12 + dz * dz);
    section.i12 += height * width * dy * dz;
  }
  if (std::abs(section.i12.number) < 1e-12 * section.i1.number) {
    section.i12 = 0;
  }
  for (std::size_t axis = 0; axis < 2; ++axis) {
    section.shear_factors[axis] = sketch.shear_areas[axis] / section.area;
    section.centroid[axis] = centroid[axis] - sketch.shear_centre[axis];
    if (std::abs(section.centroid[axis].number) < 1e-12 * std::sqrt(section.area.number)) {
      section.centroid[axis] = 0;
    }
    for (std::size_t k = 0; k < 4; ++k) {
      section.points[k][axis] = sketch.points[k][axis] - sketch.shear_centre[axis];
    }
  }
  return section;
}

CrossSection round_section(const Value& outer, const Value& inner) {
  const Value area = std::numbers::pi * (outer * outer - inner * inner);
  const Value inertia = area * (outer * outer + inner * inner) / 4;
  const Value shear = inner.is(0) ? 0.9 : 0.5;
  return {inner.number >= 0 && outer.number > 0 ? area : 0,
          inertia,
          inertia,
          0,
          2 * inertia,
          {shear, shear},
          {{{outer, 0}, {0, outer}, {-outer, 0}, {0, -outer}}}};
}

CrossSection solid_bar(Dimensions d) {
  const Value a = larger(d[0], d[1]);
  const Value b = smaller(d[0], d[1]);
  const Value ratio = b / a;
  const Value shear = 5.0 / 6 * d[0] * d[1];
  return from_sketch({{{0, 0, d[1], d[0]}},
                      a * cube(b) * (1.0 / 3 - 0.21 * ratio * (1 - ratio * cube(ratio) / 12)),
                      {shear, shear},
                      box_corners(d[1], d[0])});
}

CrossSection box(Dimensions d) {
  const Value b = d[0] - d[3];
  const Value h = d[1] - d[2];
  const Value web = d[1] - 2 * d[2];
  return from_sketch({{{h / 2, 0, d[2], d[0]},
                       {-h / 2, 0, d[2], d[0]},
                       {0, b / 2, web, d[3]},
                       {0, -b / 2, web, d[3]}},
                      2 * b * b * h * h / (b / d[2] + h / d[3]),
                      {2 * web * d[3], 2 * (d[0] - 2 * d[3]) * d[2]},
                      box_corners(d[1], d[0])});
}

/// The widths and thicknesses are the bottom flange's, and then the top one's.
Sketch i_shape(const Value& height, const std::array<Value, 2>& b, const Value& web,
               const std::array<Value, 2>& t) {
  const Value clear = height - t[0] - t[1];
  const std::array<Value, 2> y{(t[0] - height) / 2, (height - t[1]) / 2};
  const std::array<Value, 2> sideways{t[0] * cube(b[0]), t[1] * cube(b[1])};
  return {{{y[0], 0, t[0], b[0]}, {y[1], 0, t[1], b[1]}, {(t[0] - t[1]) / 2, 0, clear, web}},
          (b[0] * cube(t[0]) + b[1] * cube(t[1]) + (y[1] - y[0]) * cube(web)) / 3,
          {clear * web, 5.0 / 6 * (b[0] * t[0] + b[1] * t[1])},
          {{{height / 2, b[1] / 2},
            {-height / 2, b[0] / 2},
            {-height / 2, -b[0] / 2},
            {height / 2, -b[1] / 2}}},
          {(y[0] * sideways[0] + y[1] * sideways[1]) / (sideways[0] + sideways[1]), 0}};
}

/// The flanges point along z, or in a Z the top one points the other way.
Sketch channel(const Value& width, const Value& height, const Value& web, const Value& t,
               bool is_z = false) {
  const Value h = height - t;
  const Value b = width - web / 2;
  const Value middle = (width - web) / 2;
  return {
      {{h / 2, is_z ? -middle : middle, t, width}, {-h / 2, middle, t, width}, {0, 0, h - t, web}},
      (2 * b * cube(t) + h * cube(web)) / 3,
      {(h - t) * web, 5.0 / 3 * width * t},
      {{{height / 2, is_z ? web / 2 : b},
        {-height / 2, b},
        {-height / 2, -web / 2},
        {height / 2, is_z ? -b : -web / 2}}},
      {0, is_z ? 0 : -3 * b * b * t / (6 * b * t + h * web)}};
}

/// The flange is on top.
Sketch tee(const Value& width, const Value& height, const Value& t, const Value& web) {
  return {{{0, 0, t, width}, {-height / 2, 0, height - t, web}},
          (width * cube(t) + (height - t / 2) * cube(web)) / 3,
          {(height - t) * web, width * t},
          {{{t / 2, 0}, {t / 2, width / 2}, {t / 2 - height, 0}, {t / 2, -width / 2}}}};
}

Sketch angle(Dimensions d) {
  const Value b = d[0] - d[3] / 2;
  const Value h = d[1] - d[2] / 2;
  return {{{0, (d[0] - d[3]) / 2, d[2], d[0]}, {d[1] / 2, 0, d[1] - d[2], d[3]}},
          (b * cube(d[2]) + h * cube(d[3])) / 3,
          {(d[1] - d[2]) * d[3], (d[0] - d[3]) * d[2]},
          {{{h, d[3] / 2}, {-d[2] / 2, b}, {-d[2] / 2, -d[3] / 2}, {h, -d[3] / 2}}}};
}

Sketch cross_shape(Dimensions d) {
  const Value arm = (d[0] + 2 * d[1]) / 4;
  const Value reach = (d[0] + d[1]) / 2;
  return {{{0, 0, d[2], d[1]}, {0, arm, d[3], d[0] / 2}, {0, -arm, d[3], d[0] / 2}},
          (d[2] * cube(d[1]) + d[0] * cube(d[3])) / 3,
          {5.0 / 6 * d[2] * d[1], 5.0 / 6 * (d[0] + d[1]) * d[3]},
          {{{d[2] / 2, 0}, {0, reach}, {-d[2] / 2, 0}, {0, -reach}}}};
}

/// The crown is on top, at y = 0.
Sketch hat(Dimensions d) {
  const Value& t = d[1];
  const Value a = d[2] - t;
  const Value h = d[0] - t;
  const Value c = d[3] + t / 2;
  const Value foot = (a + d[3]) / 2;
  const Value rim = d[2] / 2 + d[3];
  return {{{0, 0, t, d[2]},
           {-h / 2, a / 2, h - t, t},
           {-h / 2, -a / 2, h - t, t},
           {-h, foot, t, d[3] + t},
           {-h, -foot, t, d[3] + t}},
          (a + 2 * h + 2 * c) * cube(t) / 3,
          {2 * (h - t) * t, (d[2] + 2 * d[3]) * t},
          {{{t / 2, d[2] / 2}, {-h - t / 2, rim}, {-h - t / 2, -rim}, {t / 2, -d[2] / 2}}},
          {h * (3 * a * a * h + c * (6 * a * a - 8 * c * c)) /
               (cube(a) + 6 * a * a * h + c * (8 * c * c + 12 * a * c + 6 * a * a)),
           0}};
}

/// Mirrored, so that its y lies along z and its z along y; or else so that its y points down.
Sketch mirrored(Sketch sketch, bool swaps) {
  const auto mirror = [&](Value& y, Value& z) { swaps ? std::swap(y, z) : void(y = -y); };
  for (Strip& strip : sketch.strips) {
    mirror(strip.y, strip.z);
    if (swaps) {
      std::swap(strip.height, strip.width);
    }
  }
  for (SectionPoint& point : sketch.points) {
    mirror(point[0], point[1]);
  }
  mirror(sketch.shear_centre[0], sketch.shear_centre[1]);
  if (swaps) {
    std::swap(sketch.shear_areas[0], sketch.shear_areas[1]);
    std::swap(sketch.points[1], sketch.points[3]);
  }
  return sketch;
}

struct LibraryShape {
  std::string_view name;
  std::size_t dimensions;
  CrossSection (*section)(Dimensions);
};

constexpr auto library_shapes = std::to_array<LibraryShape>({
    {"ROD", 1, [](Dimensions d) { return round_section(d[0], 0); }},
    {"TUBE", 2, [](Dimensions d) { return round_section(d[0], d[1]); }},
    {"TUBE2", 2, [](Dimensions d) { return round_section(d[0], d[0] - d[1]); }},
    {"BAR", 2, solid_bar},
    {"BOX", 4, box},
    {"I", 6,
     [](Dimensions d) {
       return from_sketch(i_shape(d[0], {d[1], d[2]}, d[3], {d[4], d[5]}));
     }},
    {"I1", 4,
     [](Dimensions d) {
       const Value t = (d[3] - d[2]) / 2;
       return from_sketch(i_shape(d[3], {d[0] + d[1], d[0] + d[1]}, d[1], {t, t}));
     }},
    {"H", 4,
     [](Dimensions d) {
       return from_sketch(
           mirrored(i_shape(d[0] + d[1], {d[2], d[2]}, d[3], {d[1] / 2, d[1] / 2}), true));
     }},
    {"CHAN", 4, [](Dimensions d) { return from_sketch(channel(d[0], d[1], d[2], d[3])); }},
    {"CHAN1", 4,
     [](Dimensions d) { return from_sketch(channel(d[0] + d[1], d[3], d[1], (d[3] - d[2]) / 2)); }},
    {"CHAN2", 4,
     [](Dimensions d) { return from_sketch(mirrored(channel(d[2], d[3], d[1], d[0]), true)); }},
    {"Z", 4,
     [](Dimensions d) {
       return from_sketch(channel(d[0] + d[1], d[3], d[1], (d[3] - d[2]) / 2, true));
     }},
    {"T", 4, [](Dimensions d) { return from_sketch(tee(d[0], d[1], d[2], d[3])); }},
    {"T1", 4,
     [](Dimensions d) { return from_sketch(mirrored(tee(d[0], d[1] + d[2], d[2], d[3]), true)); }},
    {"T2", 4,
     [](Dimensions d) { return from_sketch(mirrored(tee(d[0], d[1], d[2], d[3]), false)); }},
    {"L", 4, [](Dimensions d) { return from_sketch(angle(d)); }},
    {"CROSS", 4, [](Dimensions d) { return from_sketch(cross_shape(d)); }},
    {"HAT", 4, [](Dimensions d) { return from_sketch(hat(d)); }},
});

const LibraryShape& library_shape(const Card& card) {
  const auto* const found = std::ranges::find(library_shapes, card.text(3), &LibraryShape::name);
  if (found == library_shapes.end() || !(card.blank(2) || card.text(2) == "MSCBML0")) {
    card.refuse("the shape '" + std::string(card.text(3)) + "' of this group is not supported");
  }
  return *found;
}

}  // namespace

std::size_t dimensions_of_shape(const Card& card) { return library_shape(card).dimensions; }

CrossSection shaped_section(const Card& card, std::span<const Value> dimensions) {
  CrossSection section = library_shape(card).section(dimensions);
  if (!(section.area.number > 0)) {
    card.refuse("its dimensions make no " + std::string(card.text(3)));
  }
  if (card.name == "PBARL") {
    for (SectionPoint& point : section.points) {
      point = {point[0] - section.centroid[0], point[1] - section.centroid[1]};
    }
    section.centroid = {};
  }
  return section;
}

}  // namespace corbel::subsystems::detail
