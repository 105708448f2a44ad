#include "corbel/subsystems/frame.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "fem/elements/beam.hpp"
#include "frame/frame_faults.hpp"
#include "frame/stress_limits.hpp"
#include "model/state_component.hpp"
#include "structure/faults.hpp"
#include "truss/declare.hpp"
#include "truss/motion_limits.hpp"
#include "truss/spectral_limits.hpp"

namespace corbel::subsystems {
namespace detail {
namespace {

using corbel::detail::declares;
using Batch = SectionBatches::Batch;

void check_frame(const Structure& structure, const FrameDesign& design) {
  Faults faults;
  faults.attempt([&] { check_plane(structure); });
  for (const TrussDesign::Group& group : design.groups) {
    if (group.area_min || group.area_max || group.area_start || group.tension_limit ||
        group.compression_limit) {
      faults.add(
          group.where.file.empty() ? structure.where : group.where,
          fmt::format("group {}: a frame takes bounds on its sections' sizes, such as h_min, "
                      "and one stress_limit",
                      group.name));
    }
  }
  faults.throw_if_any();
}

class FrameDeclaration {
 public:
  FrameDeclaration(Subsystem& subsystem, Structure unfinished, const FrameDesign& design)
      : subsystem_(subsystem),
        design_(design),
        common_{.modulus = design.modulus, .density = design.density, .groups = design.groups},
        settings_(unfinished, common_, {}),
        materials_(settings_.assign_materials(unfinished)),
        structure_(std::make_shared<const Structure>(std::move(unfinished))),
        sections_(*structure_, settings_, keys_of(design.sections)),
        record_{
            .path = subsystem.path(), .structure = structure_, .section_names = sections_.names()} {
  }

  FrameOutputs declare() && {
    const Structure& structure = *structure_;
    const SpectralLimits spectral{design_.frequency_limits, design_.buckling_limit};
    const GroupProperties properties = group_properties();
    const StructureState& state = record_.state.emplace(
        declare_state(subsystem_, structure, properties, spectral.wanted(structure, false),
                      sections_.section_loads()));
    FrameOutputs outputs{
        subsystem_.output("mass", mass_of_members(structure, properties.mass_per_length),
                          structure.where),
        subsystem_.output("displacement", state.motions(0), structure.where),
        subsystem_.output("rotation", state.motions(3), structure.where)};
    for (const Batch& batch : sections_.batches()) {
      limit_stress(batch, declare_section(batch));
    }
    limit_displacements(subsystem_, structure, design_.displacement_limits, state,
                        outputs.displacement);
    limit_drifts(subsystem_, structure, design_.drift_limits, state, outputs.displacement);
    spectral.declare(subsystem_, structure, state);
    note_slips(subsystem_, structure);
    subsystem_.attach(std::move(record_));
    return outputs;
  }

 private:
  [[nodiscard]] GroupProperties group_properties() const {
    const Expression modulus = take(concat(materials_.moduli), materials_of_groups(*structure_));
    const Expression density = take(concat(materials_.densities), materials_of_groups(*structure_));
    const Expression area = sections_.gather("A");
    const Expression about_y = sections_.gather("Iy");
    const Expression about_z = sections_.gather("Iz");
    return {modulus * area,
            density * area,
            {modulus / (2 + 2 * design_.poisson) * sections_.gather("J"), modulus * about_y,
             modulus * about_z, density * (about_y + about_z)}};
  }

  [[nodiscard]] std::string groups_of(const Batch& batch) const {
    std::vector<std::string> names;
    names.reserve(batch.groups.size());
    for (const std::size_t group : batch.groups) {
      names.push_back(structure_->groups[group].name);
    }
    return listed(names);
  }

  Subsystem declare_section(const Batch& batch) {
    const Location& where = structure_->where;
    const BeamSection& fill =
        batch.name == SectionBatches::usual ? design_.section : design_.sections.at(batch.name);
    if (!fill) {
      throw InputError(where, "the frame needs a section for group " + groups_of(batch));
    }
    const Subsystem declared =
        sections_.declare(subsystem_, batch, materials_, [&](Subsystem& section) {
          const auto deal = [&](const char* name, int resultant) {
            return section.deal(name, record_.state->resultants(batch.entries, resultant),
                                batch.counts, where);
          };
          using fem::Beam;
          fill(section,
               {section.deal("L", member_lengths(*structure_, batch.members), batch.counts, where),
                {deal("N_a", Beam::axial_force_a), deal("N_b", Beam::axial_force_b)},
                deal("T", Beam::torque),
                {deal("My_a", Beam::moment_y_a), deal("My_middle", Beam::moment_y_middle),
                 deal("My_b", Beam::moment_y_b)},
                {deal("Mz_a", Beam::moment_z_a), deal("Mz_middle", Beam::moment_z_middle),
                 deal("Mz_b", Beam::moment_z_b)}});
        });
    need_outputs(declared, batch, {"A", "Iy", "Iz", "J"});
    return declared;
  }

  void need_outputs(const Subsystem& section, const Batch& batch,
                    std::vector<std::string> names) const {
    std::erase_if(names, [&](const std::string& name) { return declares(section, name); });
    if (!names.empty()) {
      throw InputError(structure_->where,
                       fmt::format("the section of group {} needs the outputs {}", groups_of(batch),
                                   listed(names)));
    }
  }

  void limit_stress(const Batch& batch, const Subsystem& section) {
    std::vector<bool> is_limited(structure_->groups.size());
    std::vector<double> own;
    std::vector<std::size_t> positions;
    for (const std::size_t group : batch.groups) {
      const auto& values = settings_.groups()[group].values;
      const bool has_own = values.contains("stress_limit");
      own.resize(own.size() + (has_own ? 1 : 0), has_own ? values.at("stress_limit") : 0);
      positions.push_back(has_own ? own.size() : 0);
      is_limited[group] = has_own || design_.stress_limit;
    }
    if (own.empty() && !design_.stress_limit) {
      return;
    }
    const bool is_round = declares(section, "W") && !declares(section, "Wy");
    if (!is_round) {
      need_outputs(section, batch, {"Wy", "Wz"});
    }
    const auto value = [&](const char* name) { return formula_of(batch, name); };
    own.push_back(0);
    limit_frame_stress(
        subsystem_, *structure_, *record_.state, batch, is_limited,
        {value("A"), value(is_round ? "W" : "Wy"), value(is_round ? "W" : "Wz"),
         take(concat({design_.stress_limit.value_or(0.0), own}), positions), is_round},
        record_.stress_limits);
  }

  [[nodiscard]] Expression formula_of(const Batch& batch, const std::string& name) const {
    return corbel::detail::value_at(batch.name + "." + name, structure_->where);
  }

  Subsystem& subsystem_;
  const FrameDesign& design_;
  TrussDesign common_;
  GroupSettings settings_;
  Materials materials_;
  std::shared_ptr<const Structure> structure_;
  SectionBatches sections_;
  TrussRecord record_;
};

}  // namespace
}  // namespace detail

FrameOutputs frame(Subsystem subsystem, const FrameLayout& layout, const FrameDesign& design,
                   const Location& where) {
  detail::Structure structure = detail::resolve_in(subsystem, layout, where, detail::Joints::rigid);
  structure.is_plane = design.plane;
  detail::check_frame(structure, design);
  return detail::FrameDeclaration(subsystem, std::move(structure), design).declare();
}

}  // namespace corbel::subsystems
