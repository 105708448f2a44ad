// The stiffeners are smeared, after Stroud and Agranoff. The buckling loads are those of long,
// simply supported orthotropic strips, after Lekhnitskii.

#include "corbel/subsystems/panels.hpp"

#include <numbers>

#include "panels/laminate.hpp"
#include "panels/stiffener.hpp"

namespace corbel::subsystems {
namespace detail {
namespace {

constexpr double pi_squared = std::numbers::pi * std::numbers::pi;
using Terms = Orthotropic<Expression>;

Terms scaled(const Expression& factor, const Terms& terms) {
  return {factor * terms.xx, factor * terms.xy, factor * terms.yy, factor * terms.shear};
}

Expression twisting(const Terms& bending) { return bending.xy + 2 * bending.shear; }

Expression strip_compression(const Terms& bending, const Expression& width) {
  return 2 * pi_squared * (sqrt(bending.xx * bending.yy) + twisting(bending)) / (width * width);
}

Expression strip_shear(const Expression& across, const Expression& along, const Expression& twist,
                       const Expression& width) {
  const Expression xi = sqrt(across * along) / twist;
  const Expression k =
      if_else(xi > 1, sqrt(xi) * (8.125 + 5.045 / xi), 11.7 + 0.532 * xi + 0.938 * xi * xi);
  return 4 * sqrt(across * twist) * k / (width * width);
}

Expression buckling_ratio(const Expression& compression, const Expression& shear) {
  return interaction(compression, shear * shear);
}

/// A panel's stiffness, and the strains that its loads cause. Of B, only the terms 11 and 66 exist.
class Smeared {
 public:
  Smeared(Subsystem& panel, const Skin& skin, const Location& where)
      : plane(mean_stiffness(skin.material, skin.plies)),
        skin_membrane(scaled(skin.thickness, plane)),
        skin_bending(scaled(pow(skin.thickness, 3) / 12, plane)),
        a(skin_membrane),
        d(skin_bending),
        transverse{5.0 / 6 * skin.material.g12 * skin.thickness,
                   5.0 / 6 * skin.material.g12 * skin.thickness},
        panel_(panel),
        skin_(skin),
        where_(where) {}

  /// Gives the parent its outputs, and finds the strains.
  void declare(const PanelLoads& loads, const Expression& smeared_thickness) {
    for (const auto& [letter, terms] : {std::pair{"A", a}, {"D", d}}) {
      panel_.output(letter + std::string("11"), terms.xx, where_);
      panel_.output(letter + std::string("12"), terms.xy, where_);
      panel_.output(letter + std::string("22"), terms.yy, where_);
      panel_.output(letter + std::string("66"), terms.shear, where_);
    }
    if (b) {
      panel_.output("B11", (*b)[0], where_);
      panel_.output("B66", (*b)[1], where_);
    }
    panel_.output("S11", transverse[0], where_);
    panel_.output("S22", transverse[1], where_);
    panel_.output("mass_per_area", skin_.material.density * smeared_thickness, where_);

    const auto& [n, m, length, width] = loads;
    const auto coupled = [&](int k, const Expression& stretch, const Expression& bend,
                             const Expression& force, const Expression& moment) {
      const Expression both = b ? (*b)[k / 2] : 0;
      const Expression determinant = stretch * bend - both * both;
      strain[k] = bend / determinant * force - both / determinant * moment;
      curvature[k] = stretch / determinant * moment - both / determinant * force;
    };
    coupled(0, a.xx - a.xy * a.xy / a.yy, d.xx - d.xy * d.xy / d.yy, n[0] - a.xy / a.yy * n[1],
            m[0] - d.xy / d.yy * m[1]);
    coupled(2, a.shear, d.shear, n[2], m[2]);
    strain[1] = 1 / a.yy * n[1] - a.xy / a.yy * strain[0];
    curvature[1] = 1 / d.yy * m[1] - d.xy / d.yy * curvature[0];
  }

  /// The lists follow each other in one constraint.
  void limit(const std::string& name, const std::vector<Expression>& ratios) {
    std::vector<Expression> factored;
    factored.reserve(ratios.size());
    for (const Expression& ratio : ratios) {
      factored.push_back(skin_.safety_factor * ratio);
    }
    panel_.require(name, (factored.size() == 1 ? factored[0] : concat(factored)) <= 1, where_);
  }

  void limit_skin_strength() {
    std::vector<Expression> ratios;
    for (const double side : {-0.5, 0.5}) {
      const auto at = [&](int k) { return strain[k] + side * skin_.thickness * curvature[k]; };
      for (const Expression& ratio : strength_ratios(skin_.material, {at(0), at(1), at(2)})) {
        ratios.push_back(ratio);
      }
    }
    limit("skin_strength", ratios);
  }

  Terms plane;
  Terms skin_membrane;
  Terms skin_bending;
  Terms a;
  Terms d;
  std::optional<std::array<Expression, 2>> b;
  std::array<Expression, 2> transverse;
  PlaneStrain strain{0, 0, 0};
  PlaneStrain curvature{0, 0, 0};

 private:
  Subsystem& panel_;
  const Skin& skin_;
  const Location& where_;
};

class StiffenedPanel {
 public:
  StiffenedPanel(Subsystem& panel, const Skin& skin, const Stiffeners& stiffeners,
                 const Location& where)
      : panel_(panel),
        skin_(skin),
        stiffeners_(stiffeners),
        where_(where),
        smeared_(panel, skin, where),
        section_(stiffener_section(stiffeners, skin.thickness)),
        modulus_(axial_modulus(skin.material, stiffeners.plies.value_or(skin.plies))),
        shear_modulus_(mean_stiffness(skin.material, stiffeners.plies.value_or(skin.plies)).shear),
        offset_(height_at(section_.centroid)),
        stretching_(modulus_ * section_.area / stiffeners.pitch),
        twist_(shear_modulus_ * section_.torsion_constant / stiffeners.pitch) {}

  void declare(const PanelLoads& loads) {
    const Expression shear = 5.0 / 6 * shear_modulus_ * section_.area / stiffeners_.pitch;
    smeared_.a.xx = smeared_.a.xx + stretching_;
    smeared_.a.shear = smeared_.a.shear + shear / 4;
    smeared_.b = {offset_ * stretching_, offset_ * shear / 4};
    smeared_.d.xx = smeared_.d.xx + own_bending() + offset_ * offset_ * stretching_;
    smeared_.d.shear = smeared_.d.shear + (offset_ * offset_ * shear + twist_) / 4;
    smeared_.transverse[0] = smeared_.transverse[0] + shear;
    smeared_.declare(loads, skin_.thickness + section_.area / stiffeners_.pitch);
    smeared_.limit_skin_strength();
    limit_stiffener(loads.length);
    limit_skin_buckling();
    limit_panel_buckling(loads);
  }

 private:
  [[nodiscard]] Expression height_at(const Expression& depth) const {
    return -(depth + skin_.thickness / 2);
  }
  [[nodiscard]] Expression strain_at(const Expression& depth) const {
    return smeared_.strain[0] + height_at(depth) * smeared_.curvature[0];
  }
  [[nodiscard]] Expression own_bending() const {
    return modulus_ * section_.inertia / stiffeners_.pitch;
  }

  void limit_stiffener(const Expression& length) {
    const auto [tension, compression] = failure_strains(skin_.material);
    const Expression foot = strain_at(0);
    const Expression tip = strain_at(section_.depth);
    smeared_.limit("stiffener_strength",
                   {foot / tension, foot / -compression, tip / tension, tip / -compression});
    const Expression column = panel_.output(
        "column_load", pi_squared * modulus_ * section_.inertia / (length * length), where_);
    smeared_.limit("column", {-modulus_ * section_.area / column * strain_at(section_.centroid)});
    std::vector<Expression> ratios;
    ratios.reserve(section_.walls.size());
    for (const StiffenerSection::Wall& wall : section_.walls) {
      ratios.push_back(
          -1 / (compression * crippling_factor(skin_.material, wall, stiffeners_.thickness)) *
          strain_at(wall.depth));
    }
    smeared_.limit("crippling", ratios);
  }

  /// Between the stiffeners, under the skin's own share of the loads.
  void limit_skin_buckling() {
    const Terms& a = smeared_.skin_membrane;
    const Terms& d = smeared_.skin_bending;
    const PlaneStrain& strain = smeared_.strain;
    std::vector<Expression> ratios;
    for (const Expression& bay : section_.bays) {
      const Expression compression = strip_compression(d, bay);
      const Expression shear = strip_shear(d.yy, d.xx, twisting(d), bay);
      if (ratios.empty()) {
        panel_.output("skin_N1c", compression, where_);
        panel_.output("skin_N12c", shear, where_);
      }
      ratios.push_back(
          buckling_ratio(-a.xx / compression * strain[0] - a.xy / compression * strain[1],
                         a.shear / shear * strain[2]));
    }
    smeared_.limit("skin_buckling", ratios);
  }

  /// Between the ribs, as a wide column that bends about its own neutral axis.
  void limit_panel_buckling(const PanelLoads& loads) {
    const Terms& q = smeared_.plane;
    const Expression skin = (q.xx - q.xy * q.xy / q.yy) * skin_.thickness;
    const Expression bending = skin * skin_.thickness * skin_.thickness / 12 + own_bending() +
                               skin * stretching_ / (skin + stretching_) * offset_ * offset_;
    const Terms& d = smeared_.skin_bending;
    const Expression compression =
        panel_.output("panel_N1c", pi_squared * bending / (loads.length * loads.length), where_);
    const Expression shear = panel_.output(
        "panel_N12c", strip_shear(bending, d.yy, twisting(d) + twist_ / 2, loads.length), where_);
    smeared_.limit("panel_buckling", {buckling_ratio(-1 / compression * loads.forces[0],
                                                     1 / shear * loads.forces[2])});
  }

  Subsystem& panel_;
  const Skin& skin_;
  const Stiffeners& stiffeners_;
  const Location& where_;
  Smeared smeared_;
  StiffenerSection section_;
  Expression modulus_;
  Expression shear_modulus_;
  /// Of the centroid from the skin's middle.
  Expression offset_;
  /// EA and GJ over the pitch.
  Expression stretching_;
  Expression twist_;
};

}  // namespace
}  // namespace detail

// The two directions of compression add up, which is on the safe side (Dunkerley).
void plate_panel(Subsystem panel, const PanelLoads& loads, const Skin& skin,
                 const Location& where) {
  using namespace detail;
  Smeared smeared(panel, skin, where);
  smeared.declare(loads, skin.thickness);
  smeared.limit_skin_strength();
  const Terms& d = smeared.d;
  const Expression shear =
      if_else(loads.width <= loads.length, strip_shear(d.yy, d.xx, twisting(d), loads.width),
              strip_shear(d.xx, d.yy, twisting(d), loads.length));
  // A short plate buckles in one half-wave, and a longer one at no less than an endless strip does.
  const auto strength = [&](const Expression& own, const Expression& length,
                            const Expression& width) {
    const Expression aspect = pow(length / width, 2);
    const Expression other = d.xx * d.yy / own;
    const Expression one_wave =
        pi_squared / (length * length) * (own + 2 * twisting(d) * aspect + other * aspect * aspect);
    return if_else(other * aspect * aspect < own, one_wave, strip_compression(d, width));
  };
  const Expression along = -1 / strength(d.xx, loads.length, loads.width) * loads.forces[0];
  const Expression across = -1 / strength(d.yy, loads.width, loads.length) * loads.forces[1];
  // Tension across a compression is not counted on.
  std::vector<Expression> ratios;
  for (const Expression& compression : {along, across, along + across}) {
    ratios.push_back(buckling_ratio(compression, 1 / shear * loads.forces[2]));
  }
  smeared.limit("skin_buckling", ratios);
}

void stiffened_panel(Subsystem panel, const PanelLoads& loads, const Skin& skin,
                     const Stiffeners& stiffeners, const Location& where) {
  detail::StiffenedPanel(panel, skin, stiffeners, where).declare(loads);
}

}  // namespace corbel::subsystems
