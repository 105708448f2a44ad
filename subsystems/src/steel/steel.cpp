#include "corbel/subsystems/steel.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "frame/frame_faults.hpp"
#include "steel/checked_structure.hpp"
#include "steel/section_problem.hpp"
#include "truss/declare.hpp"
#include "truss/record.hpp"

namespace corbel::subsystems {
namespace detail {
namespace {

/// Its outputs change in steps, so their slopes are 0.
Component stepwise(std::vector<Component::Output> outputs, Component::Function values) {
  return {.outputs = std::move(outputs),
          .values = std::move(values),
          .pattern = {{0, 0}},
          .jacobian = [](Component::Inputs, std::span<double> slopes) { slopes[0] = 0; }};
}

/// From the variables to the groups' A, It, Iy and Iz.
Component property_lookup(const std::shared_ptr<const SteelDefinition>& definition) {
  const std::size_t groups = definition->groups.size();
  return stepwise({{"A", groups}, {"It", groups}, {"Iy", groups}, {"Iz", groups}},
                  [=](Component::Inputs areas, std::span<double> properties) {
                    const Choice choice = choice_of(*definition, areas);
                    for (std::size_t k = 0; k < properties.size(); ++k) {
                      properties[k] =
                          SectionProperties::of(definition->section(k % groups, choice[k % groups]))
                              .stiffness[k / groups];
                    }
                  });
}

/// From the variables and `given` to the utilisations, the displacements and a truss's stresses.
Component member_checks(const std::shared_ptr<const SteelDefinition>& definition) {
  const Structure& structure = *definition->structure;
  const std::size_t cases = structure.cases.size();
  std::vector<Component::Output> outputs{{"utilisation", structure.members.size()},
                                         {"displacement", 3 * structure.nodes.size() * cases}};
  if (!structure.is_frame) {
    outputs.push_back({"stress", structure.members.size() * cases});
  }
  return stepwise(outputs, [=, &structure](Component::Inputs inputs, std::span<double> values) {
    CheckedStructure checked(definition, inputs.subspan(structure.groups.size()));
    checked.check(corbel::detail::blend_of(choice_of(*definition, inputs)));
    auto next = values.begin();
    for (std::size_t member = 0; member < outputs[0].size; ++member) {
      *next++ = checked.worst_utilisation(member);
    }
    for (std::size_t entry = 0; entry < outputs[1].size; ++entry) {
      *next++ = checked.displacement(entry);
    }
    for (std::size_t entry = 0; next != values.end(); ++entry) {
      const std::size_t member = entry / cases;
      *next++ = checked.analysis.response(entry % cases).members[member].forces.axial /
                checked.analysis.sections()[structure.members[member].group].area;
    }
  });
}

void refuse(const Location& where, std::initializer_list<std::pair<bool, const char*>> keys) {
  for (const auto& [is_given, key] : keys) {
    if (is_given) {
      throw InputError(where, fmt::format("{} does not go with a catalogue and a code", key));
    }
  }
}

void check_groups(const std::vector<TrussDesign::Group>& groups, const Location& otherwise) {
  for (const TrussDesign::Group& group : groups) {
    const auto is_size = [](const auto& value) {
      return value.first.ends_with("_min") || value.first.ends_with("_max");
    };
    refuse(
        group.where.file.empty() ? otherwise : group.where,
        {{group.area_min || group.area_max || std::ranges::any_of(group.values, is_size),
          "a bound on a size, in place of 'sections',"},
         {group.tension_limit || group.compression_limit || group.values.contains("stress_limit"),
          "a stress limit"},
         {!group.section.empty(), "the column 'section', in place of 'sections',"}});
  }
}

/// A truss comes as a frame's design too.
class SteelDeclaration {
 public:
  SteelDeclaration(Subsystem& subsystem, Structure unfinished, const FrameDesign& design,
                   const SteelDesign& steel)
      : subsystem_(subsystem), design_(design), yield_(steel.yield), where_(unfinished.where) {
    check_groups(design.groups, where_);
    refuse(where_, {{design.section || !design.sections.empty(), "'section'"},
                    {design.stress_limit.has_value(), "a stress limit"},
                    {!design.frequency_limits.empty(), "'frequency_limits'"},
                    {design.buckling_limit.has_value(), "'buckling_limit', in place of order = 2,"},
                    {unfinished.cases.empty(), "a structure without loads"}});
    const TrussDesign common{.modulus = design.modulus,
                             .density = design.density,
                             .area = {.start = 1.0},
                             .groups = design.groups};
    materials_ = GroupSettings(unfinished, common, {}).assign_materials(unfinished);
    structure_ = std::make_shared<const Structure>(std::move(unfinished));
    definition_ = std::make_shared<SteelDefinition>(subsystem.path(), structure_, steel);
    for (const Diagnostic& remark : steel.catalogue.notes) {
      subsystem.note(remark);
    }
  }

  Expression declare() && {
    const Structure& structure = *structure_;
    const Expression area = declare_areas();
    const StructureState state =
        declare_elastic_state(subsystem_.component({area}, property_lookup(definition_), where_));
    const std::vector<Expression> checked = subsystem_.component(
        {area, subsystem_.output("given", given(), where_)}, member_checks(definition_), where_);
    subsystem_.require("strength", names_of(structure.members, &Structure::Member::id),
                       concat({checked[0]}) <= 1, where_);
    std::vector<LimitedMotions>& limits = definition_->motion_limits;
    limits =
        limit_displacements(subsystem_, structure, design_.displacement_limits, state, checked[1]);
    std::ranges::move(limit_drifts(subsystem_, structure, design_.drift_limits, state, checked[1]),
                      std::back_inserter(limits));
    note_slips(subsystem_, structure);

    const std::shared_ptr<const SteelDefinition> definition = definition_;
    subsystem_.attach(TrussRecord{.path = subsystem_.path(),
                                  .structure = structure_,
                                  .owns_areas = true,
                                  .state = state,
                                  .steel = definition});
    subsystem_.attach(corbel::detail::StockedSubsystem{
        where_, definition->path_of("area"), definition->path_of("mass"),
        [definition](const Analysis& start) { return section_problem(definition, start); }});
    return mass_;
  }

 private:
  Expression declare_areas() {
    std::vector<double> lightest;
    std::vector<double> heaviest;
    for (const SteelDefinition::Group& group : definition_->groups) {
      lightest.push_back(group.areas.front());
      heaviest.push_back(group.areas.back());
    }
    return subsystem_.variables("area", names_of(structure_->groups, &Structure::Group::name),
                                {lightest, heaviest, heaviest}, where_);
  }

  /// The linear analysis finds mechanisms, and gives the results their modes. Also declares `mass`.
  StructureState declare_elastic_state(const std::vector<Expression>& looked_up) {
    const std::vector<std::size_t> materials = materials_of_groups(*structure_);
    const Expression modulus = take(concat(materials_.moduli), materials);
    const Expression density = take(concat(materials_.densities), materials);
    GroupProperties properties{modulus * looked_up[0], density * looked_up[0]};
    if (structure_->is_frame) {
      properties.beam = {modulus / (2 + 2 * design_.poisson) * looked_up[1], modulus * looked_up[2],
                         modulus * looked_up[3], density * (looked_up[2] + looked_up[3])};
    }
    mass_ =
        subsystem_.output("mass", mass_of_members(*structure_, properties.mass_per_length), where_);
    std::vector<Expression> line_loads;
    for (const Expression& load : structure_->section_formulas) {
      line_loads.push_back(take(concat({load}), std::vector<std::size_t>(materials.size())));
    }
    return declare_state(subsystem_, *structure_, properties, {}, line_loads);
  }

  /// In the order of `SteelInputs`.
  [[nodiscard]] Expression given() const {
    std::vector<Expression> all;
    for (std::size_t k = 0; k < structure_->materials; ++k) {
      all.insert(all.end(), {materials_.moduli[k], materials_.densities[k]});
    }
    all.insert(all.end(), {yield_, design_.poisson});
    for (const auto& rule : design_.displacement_limits) {
      all.push_back(rule.limit);
    }
    for (const auto& rule : design_.drift_limits) {
      all.push_back(rule.limit);
    }
    std::ranges::move(formulas_of(*structure_), std::back_inserter(all));
    return concat(all);
  }

  Subsystem& subsystem_;
  const FrameDesign& design_;
  Expression yield_;
  Expression mass_ = 0.0;
  Location where_;
  Materials materials_;
  std::shared_ptr<const Structure> structure_;
  std::shared_ptr<SteelDefinition> definition_;
};

}  // namespace
}  // namespace detail

Expression steel_frame(Subsystem subsystem, const FrameLayout& layout, const FrameDesign& design,
                       const SteelDesign& steel, const Location& where) {
  detail::Structure structure = detail::resolve_in(subsystem, layout, where, detail::Joints::rigid);
  structure.is_plane = design.plane;
  detail::check_plane(structure);
  return detail::SteelDeclaration(subsystem, std::move(structure), design, steel).declare();
}

Expression steel_truss(Subsystem subsystem, const TrussLayout& layout, const TrussDesign& design,
                       const SteelDesign& steel, const Location& where) {
  detail::refuse(where,
                 {{design.area.lower || design.area.upper || !design.area.values.empty(), "'area'"},
                  {design.section || !design.sections.empty(), "'section'"},
                  {design.tension_limit || design.compression_limit, "a stress limit"}});
  const FrameDesign as_frame{.modulus = design.modulus,
                             .density = design.density,
                             .groups = design.groups,
                             .displacement_limits = design.displacement_limits,
                             .frequency_limits = design.frequency_limits,
                             .buckling_limit = design.buckling_limit};
  return detail::SteelDeclaration(
             subsystem, detail::resolve_in(subsystem, layout, where, detail::Joints::pinned),
             as_frame, steel)
      .declare();
}

}  // namespace corbel::subsystems
