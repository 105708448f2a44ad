#include "nastran/shell_properties.hpp"

#include <numbers>

#include "structure/limits.hpp"

namespace corbel::subsystems::detail {
namespace {

ShellSection read_pshell(const Bulk& bulk, DesignedFields& fields, const Card& card,
                         OwnThickness own) {
  enum Field : std::size_t {
    mid1 = 1,
    t,
    mid2,
    inertia_ratio,
    mid3,
    shear_ratio,
    nsm,
    z1,
    z2,
    mid4
  };
  const Value thickness = own.fixed + (own.part == 0 ? 0 : own.part * fields(card, t));
  if (!(thickness.number > 0)) {
    card.refuse("the thickness must be positive");
  }
  const auto material = [&](Field field) {
    return card.integer(field, 0) != 0 ? plane_material(bulk, fields, card, field)
                                       : PlaneMaterial{};
  };
  if (card.integer(mid2, 0) < 0) {
    card.refuse("plane strain (MID2 = -1) is not supported");
  }
  const PlaneMaterial membrane = material(mid1);
  const PlaneMaterial bending = material(mid2);
  const PlaneMaterial coupling = material(mid4);
  const PlaneMaterial& main = membrane.card != nullptr ? membrane : bending;
  if (main.card == nullptr) {
    card.refuse("it needs MID1 or MID2");
  }
  ShellSection section{
      .membrane = thickness * membrane.stiffness,
      // Nastran's curvature has the other sign.
      .coupling = -thickness * thickness * coupling.stiffness,
      .shear = fields(card, shear_ratio, 0.833333) * thickness * material(mid3).transverse_shear,
      .mass_per_area = main.density * thickness + fields(card, nsm, 0.0),
      .thickness = thickness,
      .reference_temperature = main.reference_temperature,
      .fibres = {fields(card, z1, -thickness / 2), fields(card, z2, thickness / 2)},
      .second_moment = fields(card, inertia_ratio, 1.0) * thickness * thickness * thickness / 12};
  section.bending = section.second_moment * bending.stiffness;
  section.thermal.add_block(0, 0, section.membrane * membrane.expansion);
  section.thermal.add_block(3, 0, section.coupling * coupling.expansion);
  return section;
}

/// A blank material or thickness is that of the ply before.
std::vector<ShellSection::Ply> read_plies(const Bulk& bulk, DesignedFields& fields,
                                          const Card& card) {
  const bool has_ids = card.name == "PCOMPG";
  std::vector<ShellSection::Ply> plies;
  for (std::size_t first = has_ids ? 9 : 8; first < card.fields.size(); first += has_ids ? 8 : 4) {
    if (card.blank(first) && !fields.gives(card, first + 1) && !fields.gives(card, first + 2) &&
        card.blank(first + 3)) {
      continue;
    }
    const bool inherits = !plies.empty();
    plies.push_back(
        {has_ids ? card.integer(first - 1) : static_cast<int>(plies.size()) + 1,
         inherits && card.blank(first) ? plies.back().material
                                       : plane_material(bulk, fields, card, first),
         fields(card, first + 1, inherits ? std::optional(plies.back().thickness) : std::nullopt),
         {},
         turned_strains(std::numbers::pi / 180 * fields(card, first + 2, 0.0))});
    if (!(plies.back().thickness.number >= 0) || plies.size() > max_plies) {
      card.refuse("its plies must not have a negative thickness, nor be more than " +
                  std::to_string(max_plies));
    }
  }
  if (plies.empty()) {
    card.refuse("it has no plies");
  }
  for (std::size_t k = card.text(7) == "SYM" ? plies.size() : 0; k-- > 0;) {
    plies.push_back(plies[k]);
    plies.back().id = has_ids ? plies[k].id : static_cast<int>(plies.size());
  }
  return plies;
}

/// From the shear stress that is in equilibrium with cylindrical bending along one axis:
/// 1/S = ∫ (∫ E (z − z̄) dz)²/G dz / D². A ply with no transverse modulus adds nothing.
Value transverse_stiffness(const ShellSection& section, int axis) {
  const Value neutral = section.coupling(axis, axis) / section.membrane(axis, axis);
  Value first_moment;
  Value flexibility;
  for (const ShellSection::Ply& ply : section.plies) {
    const Value modulus = congruent(ply.to_ply, ply.material.stiffness)(axis, axis);
    const Value shear = ply.to_ply(0, axis) * ply.material.transverse_shear(0, 0) +
                        ply.to_ply(1, axis) * ply.material.transverse_shear(1, 1);
    const Value bottom = ply.height - ply.thickness / 2 - neutral;
    const auto moment_at = [&](double part) {
      const Value depth = part * ply.thickness;
      return first_moment + modulus * depth * (bottom + depth / 2);
    };
    for (const auto& [part, weight] :
         {std::pair{0.1127016653792583, 5.0}, {0.5, 8.0}, {0.8872983346207417, 5.0}}) {
      const Value moment = moment_at(part);
      flexibility += shear.number > 0 ? weight / 18 * ply.thickness * moment * moment / shear : 0;
    }
    first_moment = moment_at(1);
  }
  const Value bending = section.bending(axis, axis) - neutral * section.coupling(axis, axis);
  return flexibility.number > 0 ? bending * bending / flexibility : 0;
}

void apply_laminate_option(const Card& card, ShellSection& section) {
  const std::string_view option = card.text(7);
  if (option.empty() || option == "SYM") {
    section.shear = {{transverse_stiffness(section, 0), 0, 0, transverse_stiffness(section, 1)}};
    return;
  }
  if (!is_among(option, "MEM BEND SMEAR")) {
    card.refuse("of the laminate options, only SYM, MEM, BEND and SMEAR are supported");
  }
  section.coupling = {};
  std::fill(section.thermal.entries.begin() + 3, section.thermal.entries.end(), Value());
  if (option == "BEND") {
    section.membrane = {};
    section.thermal = {};
  } else {
    section.bending =
        (option == "MEM" ? 0 : section.thickness * section.thickness / 12) * section.membrane;
  }
}

ShellSection read_laminate(const Bulk& bulk, DesignedFields& fields, const Card& card) {
  ShellSection section{.mass_per_area = fields(card, 2, 0.0),
                       .reference_temperature = card.real(5, 0),
                       .plies = read_plies(bulk, fields, card),
                       .failure_theory = std::string(card.text(4))};
  for (const ShellSection::Ply& ply : section.plies) {
    section.thickness += ply.thickness;
  }
  if (!(section.thickness.number > 0)) {
    card.refuse("the thickness must be positive");
  }
  Value bottom = fields(card, 1, -section.thickness / 2);
  for (ShellSection::Ply& ply : section.plies) {
    const Value& t = ply.thickness;
    ply.height = bottom + t / 2;
    bottom += t;
    const ValueMatrix<3> stiffness = t * congruent(ply.to_ply, ply.material.stiffness);
    section.membrane += stiffness;
    section.coupling += ply.height * stiffness;
    section.bending += (ply.height * ply.height + t * t / 12) * stiffness;
    const ValueVector held =
        t * (transposed(ply.to_ply) * (ply.material.stiffness * ply.material.expansion));
    section.thermal.add_block(0, 0, held);
    section.thermal.add_block(3, 0, ply.height * held);
    section.mass_per_area += ply.material.density * t;
  }
  apply_laminate_option(card, section);
  return section;
}

}  // namespace

std::vector<Value> ShellSection::properties() const {
  std::vector<Value> all;
  for (const ValueMatrix<3>* matrix : {&membrane, &coupling, &bending}) {
    for (const int entry : {0, 1, 2, 4, 5, 8}) {
      all.push_back((*matrix)[entry]);
    }
  }
  all.insert(all.end(), {shear(0, 0), shear(0, 1), shear(1, 1), mass_per_area});
  all.insert(all.end(), thermal.entries.begin(), thermal.entries.end());
  return all;
}

ShellSection shell_section(const Bulk& bulk, DesignedFields& fields, const Card& card,
                           OwnThickness own) {
  return card.name == "PSHELL" ? read_pshell(bulk, fields, card, own)
                               : read_laminate(bulk, fields, card);
}

ValueMatrix<3> turned_strains(const Value& radians) {
  const Value c = cos(radians);
  const Value s = sin(radians);
  return {{c * c, s * s, c * s, s * s, c * c, -c * s, -2 * c * s, 2 * c * s, c * c - s * s}};
}

}  // namespace corbel::subsystems::detail
