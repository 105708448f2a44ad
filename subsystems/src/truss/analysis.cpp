#include "truss/analysis.hpp"

#include "elements/statics.hpp"

namespace corbel::subsystems::detail {

AnalysedTruss declare_analysis(Subsystem& subsystem,
                               const std::shared_ptr<const Structure>& structure,
                               const Expression& area, const Materials& materials) {
  Statics statics = prepare_statics(structure);
  for (const Diagnostic& remark : statics.notes) {
    subsystem.note(remark);
  }
  const Expression densities = concat(materials.densities);
  const std::vector<Expression> results = subsystem.component(
      {area, concat(materials.moduli), densities}, statics.factory, structure->where);

  // As a formula, the mass is known to be linear in the areas.
  const std::vector<double> lengths = structure->group_lengths();
  std::vector<std::size_t> material_of_group;
  double added_mass = 0;
  for (std::size_t g = 0; g < lengths.size(); ++g) {
    material_of_group.push_back(structure->groups[g].material);
    added_mass += structure->groups[g].added_mass * lengths[g];
  }
  const Expression mass = subsystem.output(
      "mass", sum(take(densities, material_of_group) * lengths * area) + added_mass,
      structure->where);
  return {{mass, area, results[0], results[1]}, std::move(statics.movable)};
}

}  // namespace corbel::subsystems::detail
