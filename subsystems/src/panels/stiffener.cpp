#include "panels/stiffener.hpp"

#include <cmath>

namespace corbel::subsystems::detail {
namespace {

/// A rectangle that reaches from `top` down by `depth`.
struct Plate {
  Expression width;
  Expression top;
  Expression depth;
};

/// With the torsion constant of an open section.
StiffenerSection built_from(const std::vector<Plate>& plates, const Expression& thickness,
                            std::vector<StiffenerSection::Wall> walls,
                            std::vector<Expression> bays) {
  Expression area = 0;
  Expression first = 0;
  Expression second = 0;
  for (const auto& [width, top, depth] : plates) {
    const Expression middle = top + depth / 2;
    area = area + width * depth;
    first = first + width * depth * middle;
    second = second + width * depth * (middle * middle + depth * depth / 12);
  }
  return {area,
          first / area,
          second - first * first / area,
          area * thickness * thickness / 3,
          plates.back().top + plates.back().depth,
          std::move(walls),
          std::move(bays)};
}

}  // namespace

StiffenerSection stiffener_section(const Stiffeners& stiffeners, const Expression& skin_thickness) {
  const Expression& h = stiffeners.height;
  const Expression& s = stiffeners.thickness;
  const Expression& p = stiffeners.pitch;
  const Expression w = stiffeners.width.value_or(h);
  switch (stiffeners.shape) {
    case Stiffeners::Shape::blade:
      return built_from({{s, 0, h}}, s, {{h, h / 2, true}}, {p});
    case Stiffeners::Shape::tee:
      return built_from({{w, 0, s}, {s, s, h}}, s, {{w / 2, s / 2, true}, {h, s + h / 2, true}},
                        {p});
    case Stiffeners::Shape::z:
      return built_from({{w, 0, s}, {s, s, h}, {w, s + h, s}}, s,
                        {{w, s / 2, true}, {h, s + h / 2, false}, {w, 1.5 * s + h, true}}, {p});
    case Stiffeners::Shape::hat:
      break;
  }
  // Two feet of half the crown's width, two upright webs and the crown. With the skin it is a
  // closed cell.
  StiffenerSection hat = built_from(
      {{w, 0, s}, {2 * s, s, h}, {w, s + h, s}}, s,
      {{w / 2, s / 2, true}, {h, s + h / 2, false}, {w, 1.5 * s + h, false}}, {p - w, w});
  const Expression cell_depth = h + 1.5 * s + skin_thickness / 2;
  hat.torsion_constant =
      4 * pow(w * cell_depth, 2) / ((2 * cell_depth + w) / s + w / skin_thickness);
  return hat;
}

Expression crippling_factor(const PanelMaterial& material, const StiffenerSection::Wall& wall,
                            const Expression& thickness) {
  const Expression slenderness = wall.width / thickness;
  if (material.is_metal) {
    return (wall.has_free_edge ? 0.56 : 1.42) *
           pow(slenderness * std::sqrt(material.tension[0] / material.e1), -0.85);
  }
  return wall.has_free_edge ? 1.63 * pow(slenderness, -0.717) : 14.92 * pow(slenderness, -1.124);
}

}  // namespace corbel::subsystems::detail
