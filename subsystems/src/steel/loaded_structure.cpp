#include "steel/loaded_structure.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace corbel::subsystems::detail {
namespace {

/// A unit of stress, and the unit of length that mostly goes with it.
struct StressUnit {
  double megapascals;
  double millimetres;
};
/// MPa, Pa, kPa, GPa, kN/cm², N/cm², ksi, psi, ksf and psf.
constexpr StressUnit stress_units[] = {{1, 1},
                                       {1e-6, 1000},
                                       {1e-3, 1000},
                                       {1e3, 1},
                                       {10, 10},
                                       {1e-2, 10},
                                       {6.894757, 25.4},
                                       {6.894757e-3, 25.4},
                                       {4.788026e-2, 304.8},
                                       {4.788026e-5, 304.8}};

/// Steel's modulus is known, and so tells the unit in which it is given.
Steel with_units(Steel steel, const SteelDefinition& definition) {
  if (definition.rules.code.name != DesignCode::Name::en1993) {
    return steel;
  }
  for (const auto& [megapascals, millimetres] : stress_units) {
    if (const double modulus = steel.modulus * megapascals; modulus > 185e3 && modulus < 220e3) {
      steel.megapascal = 1 / megapascals;
      steel.millimetre = 1 / definition.length_unit.value_or(millimetres);
      return steel;
    }
  }
  throw std::domain_error(fmt::format(
      "the modulus {:g} is not that of steel in any usual unit, and en1993 needs to know the unit",
      steel.modulus));
}

Steel steel_of(double modulus, double poisson, double yield, const SteelDefinition& definition) {
  // No structural steel yields at a strain outside this range.
  if (!(yield > 5e-4 * modulus && yield < 6e-3 * modulus)) {
    throw std::domain_error(
        fmt::format("the yield strength {:g} is not that of a steel with the modulus {:g}. Are "
                    "their units the same?",
                    yield, modulus));
  }
  return with_units({modulus, modulus / (2 + 2 * poisson), yield}, definition);
}

/// The axes are those of fem::Beam.
MemberGeometry geometry_of(const Structure::Member& member, const Vector& span, bool is_plane) {
  if (!(norm(span) > 0)) {
    throw std::domain_error("member " + member.id + " has no length");
  }
  const Vector x = normalized(span);
  const Vector& guide = unit_axes[std::hypot(x[0], x[1]) < 1e-9 ? 0 : 2];
  const Vector unrolled = normalized(is_plane ? cross(unit_axes[2], x) : guide - dot(guide, x) * x);
  const auto exact = [](double value) { return std::abs(value) < 1e-12 ? 0 : value; };
  const Vector z =
      exact(std::cos(member.roll)) * unrolled + exact(std::sin(member.roll)) * cross(x, unrolled);
  return {norm(span), {x, cross(z, x), z}, member.pinned};
}

/// `force_sizes` are the values of the formulas among its forces.
void add_loads(const Structure::LoadCase& given, double factor, const double* force_sizes,
               const std::vector<double>& line_sizes, LoadedStructure::Loads& loads) {
  const auto add = [](const Structure::AtNode& action, double size, std::vector<double>& total) {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      total[6 * action.node + (action.rotation ? 3 : 0) + axis] += size * action.value[axis];
    }
  };
  for (const Structure::AtNode& force : given.forces) {
    add(force, factor * (force.size ? *force_sizes++ : 1), loads.forces);
  }
  for (const Structure::AtNode& settlement : given.settlements) {
    add(settlement, factor, loads.settlements);
  }
  for (const Structure::MemberLoad& load : given.member_loads) {
    loads.lines[load.member] =
        loads.lines[load.member] + factor * (load.size ? line_sizes[*load.size] : 1) * load.value;
  }
  loads.gravity = loads.gravity + factor * given.gravity;
}

std::vector<LoadedStructure::Loads> combine(const Structure& structure,
                                            const std::vector<double>& formulas,
                                            std::size_t first_force) {
  std::vector<const double*> force_sizes;
  for (const Structure::LoadCase& basic : structure.basic_cases()) {
    force_sizes.push_back(formulas.data() + first_force);
    first_force += std::ranges::count_if(basic.forces,
                                         [](const auto& force) { return force.size.has_value(); });
  }
  std::vector<LoadedStructure::Loads> cases;
  for (const Structure::LoadCase& given : structure.cases) {
    const std::vector<Structure::Term> terms = structure.combined_cases.empty()
                                                   ? std::vector<Structure::Term>{{cases.size()}}
                                                   : given.terms;
    const std::vector<double> zeros(6 * structure.nodes.size());
    cases.push_back({zeros, zeros, std::vector<Vector>(structure.members.size())});
    for (const auto& [basic, factor] : terms) {
      add_loads(structure.basic_cases()[basic], factor, force_sizes[basic], formulas, cases.back());
    }
  }
  return cases;
}

/// AISC 360-16 has 0.002 by C2.2b, and 0.001 more in place of τb by C2.3(c). EN 1993-1-1 has
/// αh αm/200 by 5.3.2(3), where αm is taken as 1.
double sway_angle(const LoadedStructure& loaded) {
  if (loaded.definition->rules.code.name == DesignCode::Name::aisc360) {
    return 0.003;
  }
  const auto height_of = [&](const Vector& position) { return dot(position, loaded.up); };
  const auto [low, high] = std::ranges::minmax_element(loaded.positions, {}, height_of);
  const double metres = height_of(*high - *low) / (1000 * loaded.steels[0].millimetre);
  return std::clamp(2 / std::sqrt(metres), 2.0 / 3, 1.0) / 200;
}

/// Along a case's net horizontal load; or if it has next to none, each way along each axis.
void add_imperfect_situations(std::size_t load_case, LoadedStructure& loaded) {
  const LoadedStructure::Loads& loads = loaded.cases[load_case];
  Vector total{};
  for (std::size_t k = 0; k < loads.forces.size(); k += 6) {
    total = total + Vector{loads.forces[k], loads.forces[k + 1], loads.forces[k + 2]};
  }
  for (std::size_t m = 0; m < loads.lines.size(); ++m) {
    total = total + loaded.members[m].length * loads.lines[m];
  }
  const bool is_aisc = loaded.definition->rules.code.name == DesignCode::Name::aisc360;
  const std::string name = loaded.situations[load_case].name;
  const auto add = [&](const std::string& suffix, const Vector& direction) {
    loaded.situations.push_back(
        {name + suffix, load_case, true, loaded.sway * direction, is_aisc ? 0.8 : 1});
  };
  if (const Vector lateral = total - dot(total, loaded.up) * loaded.up;
      norm(lateral) > loaded.sway * norm(total)) {
    add("", normalized(lateral));
    return;
  }
  for (std::size_t axis = 0; axis < (loaded.is_plane ? 2 : 3); ++axis) {
    if (std::abs(loaded.up[axis]) < 0.5) {
      add(fmt::format(", leaning +{}", "xyz"[axis]), unit_axes[axis]);
      add(fmt::format(", leaning -{}", "xyz"[axis]), -1 * unit_axes[axis]);
    }
  }
}

}  // namespace

LoadedStructure::LoadedStructure(std::shared_ptr<const SteelDefinition> its_definition,
                                 std::span<const double> given)
    : definition(std::move(its_definition)), lengths(definition->groups.size()) {
  const SteelInputs<double> inputs = split_inputs(*definition, given);
  limits = inputs.limits;
  for (const Structure::Group& group : structure().groups) {
    steels.push_back(steel_of(inputs.materials[2 * group.material], inputs.steel[1],
                              definition->groups[steels.size()].yield.value_or(inputs.steel[0]),
                              *definition));
    densities.push_back(inputs.materials[2 * group.material + 1]);
  }
  std::size_t next_formula = structure().section_formulas.size();
  for (const Structure::Node& node : structure().nodes) {
    Vector& position = positions.emplace_back(node.position);
    for (std::size_t axis = 0; axis < 3; ++axis) {
      position[axis] = node.formulas[axis] ? inputs.formulas[next_formula++] : position[axis];
    }
  }
  is_plane = structure().is_frame
                 ? structure().is_plane
                 : std::ranges::all_of(positions, [](const Vector& at) { return at[2] == 0; });
  for (const Structure::Member& member : structure().members) {
    members.push_back(
        geometry_of(member, positions[member.nodes[1]] - positions[member.nodes[0]], is_plane));
    lengths[member.group] += members.back().length;
  }
  cases = combine(structure(), inputs.formulas, next_formula);
  up = unit_axes[is_plane ? 1 : 2];
  for (const Structure::LoadCase& basic : structure().basic_cases()) {
    up = norm(basic.gravity) > 0 ? -1 * normalized(basic.gravity) : up;
  }

  const bool is_imperfect = definition->rules.code.imperfections;
  for (const Structure::LoadCase& load_case : structure().cases) {
    situations.push_back({load_case.name, situations.size(), !is_imperfect});
  }
  sway = is_imperfect ? sway_angle(*this) : 0;
  for (std::size_t c = 0; c < cases.size() && is_imperfect; ++c) {
    add_imperfect_situations(c, *this);
  }
}

bool LoadedStructure::is_column(std::size_t member) const {
  return std::pow(dot(members[member].axes[0], up), 2) > 0.5 + 1e-12;
}

std::array<bool, 2> LoadedStructure::bent_planes(std::size_t member) const {
  if (!structure().is_frame || !is_plane) {
    return {structure().is_frame, structure().is_frame};
  }
  const bool is_rolled = std::abs(members[member].axes[2][2]) > 0.5;
  return {!is_rolled, is_rolled};
}

}  // namespace corbel::subsystems::detail
