#include "truss/analysis.hpp"

#include "model/state_component.hpp"

namespace corbel::subsystems::detail {
namespace {

/// As a formula, the mass is known to be linear in the areas.
Expression mass_of(const Structure& structure, const Expression& density, const Expression& area) {
  if (structure.has_shape()) {
    return mass_of_members(structure, density * area);
  }
  const std::vector<double> lengths = structure.group_lengths();
  double added_mass = 0;
  for (std::size_t g = 0; g < lengths.size(); ++g) {
    added_mass += structure.groups[g].added_mass * lengths[g];
  }
  return sum(density * lengths * area) + added_mass;
}

}  // namespace

std::vector<std::size_t> materials_of_groups(const Structure& structure) {
  std::vector<std::size_t> materials;
  materials.reserve(structure.groups.size());
  for (const Structure::Group& group : structure.groups) {
    materials.push_back(group.material);
  }
  return materials;
}

AnalysedTruss declare_analysis(Subsystem& subsystem,
                               const std::shared_ptr<const Structure>& structure,
                               const Expression& area, const Materials& materials,
                               const WantedModes& modes,
                               const std::vector<Expression>& section_loads) {
  const Location& where = structure->where;
  const Expression moduli = concat(materials.moduli);
  const Expression densities = concat(materials.densities);
  const Expression density = take(densities, materials_of_groups(*structure));
  std::vector<double> added_mass;
  for (const Structure::Group& group : structure->groups) {
    added_mass.push_back(group.added_mass);
  }
  const StructureState state = declare_state(
      subsystem, *structure,
      {take(moduli, materials_of_groups(*structure)) * area, density * area + added_mass}, modes,
      section_loads);

  std::vector<std::size_t> groups;
  for (const Structure::Member& member : structure->members) {
    groups.insert(groups.end(), structure->cases.size(), member.group);
  }
  const Expression stresses =
      state.resultants(first_positions(groups.size()), 0) / take(area, groups);
  const Expression stress =
      subsystem.output("stress", groups.size() == 1 ? sum(stresses) : stresses, where);
  const Expression displacement = subsystem.output("displacement", state.motions(0), where);
  corbel::detail::digest_as_component(
      subsystem, state.outputs, {area, moduli, densities},
      {{stress, groups.size()},
       {displacement, 3 * structure->nodes.size() * structure->cases.size()}});
  const Expression mass = subsystem.output("mass", mass_of(*structure, density, area), where);
  return {{mass, area, stress, displacement}, state};
}

}  // namespace corbel::subsystems::detail
