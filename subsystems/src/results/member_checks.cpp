#include "results/member_checks.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/parallel/chunks.hpp"
#include "steel/calculation_sheet.hpp"

namespace corbel::subsystems::detail {
namespace {

std::vector<double> numbers_in(const PlacedTruss& truss, const Values& values, const char* name) {
  std::vector<double> numbers;
  for (const std::size_t position : truss.find(values, name)) {
    numbers.push_back(values.numbers()[position]);
  }
  return numbers;
}

void describe_group(const SteelSection& s, bool is_frame, TrussResult::Group& group) {
  group.stock = s.name;
  group.area = s.area;
  group.dimensions = {{"h", s.h}, {"b", s.b}, {"tw", s.tw}, {"tf", s.tf}};
  if (is_frame) {
    group.dimensions.insert(
        {{"Iy", s.Iy}, {"Iz", s.Iz}, {"J", s.It}, {"Wy", s.Wel_y}, {"Wz", s.Wel_z}});
  }
}

void describe_nodes(const CheckedStructure& checked, TrussResult& result) {
  for (std::size_t c = 0; c < result.cases.size(); ++c) {
    const std::vector<double> reactions = checked.analysis.reactions(c);
    for (std::size_t n = 0; n < result.nodes.size(); ++n) {
      TrussResult::Node& node = result.nodes[n];
      node.position = checked.loaded.positions[n];
      if (result.is_frame) {
        node.rotation.resize(result.cases.size());
        std::copy_n(&checked.analysis.response(c).motions[6 * n + 3], 3, node.rotation[c].begin());
      }
      if (node.supported) {
        node.reaction.resize(result.cases.size());
        std::copy_n(&reactions[6 * n], 6, node.reaction[c].begin());
      }
    }
  }
}

/// The greatest of |N|/A + |My|/Wy + |Mz|/Wz, with the sign of the axial force.
double peak_stress_of(const Demand& demand, const SteelSection& section) {
  const bool is_round = section.shape == SteelSection::Shape::round_hollow;
  double peak = 0;
  for (const Demand::Segment& segment : demand.segments) {
    for (const Demand::Station& at : segment.stations) {
      const double y = std::abs(at.moment[0]) / section.Wel_y;
      const double z = std::abs(at.moment[1]) / section.Wel_z;
      const double stress =
          std::abs(at.thrust) / section.area + (is_round ? std::hypot(y, z) : y + z);
      peak = stress > std::abs(peak) ? std::copysign(stress, 0 - at.thrust) : peak;
    }
  }
  return peak;
}

void describe_forces(const CheckedStructure& checked, std::size_t m, const SteelSection& section,
                     TrussResult::Member& member) {
  const double length = checked.loaded.members[m].length;
  const double modulus = checked.loaded.steels[member.group].modulus;
  member.axes = checked.loaded.members[m].axes;
  member.bending_stiffness = {modulus * section.Iy, modulus * section.Iz};
  member.forces.clear();
  Demand demand;
  for (std::size_t c = 0; c < member.stress.size(); ++c) {
    const MemberState& state = checked.analysis.response(c).members[m];
    const auto moments = [&](std::size_t plane, double sign) {
      return sign * Vector{state.moment(plane, 0, length), state.moment(plane, 0.5, length),
                           state.moment(plane, 1, length)};
    };
    const double along = state.load[0] * length / 2;
    member.forces.push_back({{state.forces.axial + along, state.forces.axial - along},
                             state.forces.twist,
                             moments(0, -1),
                             moments(1, 1)});
    checked.demands.find(m, state, demand);
    member.stress[c] = peak_stress_of(demand, section);
  }
}

void describe_checks(const CheckedStructure& checked, std::size_t m, TrussResult::Member& member) {
  member.length = checked.loaded.members[m].length;
  for (const GoverningCheck& found : governing_checks(checked, m)) {
    member.checks.push_back(found.check);
    if (member.governing_limit.empty() ||
        found.check.utilisation() > member.utilisation * (1 + 1e-12)) {
      member.utilisation = found.check.utilisation();
      member.governing_limit = found.check.name;
      member.governing_case = checked.loaded.situations[found.situation].load_case;
    }
  }
}

}  // namespace

void add_member_checks(const PlacedTruss& truss, const Analysis& analysis, TrussResult& result) {
  const SteelDefinition& definition = *truss.record->steel;
  const Choice choice = choice_of(definition, numbers_in(truss, analysis.variables, "area"));
  const auto checked = std::make_shared<CheckedStructure>(
      truss.record->steel, numbers_in(truss, analysis.outputs, "given"));
  checked->check(corbel::detail::blend_of(choice));

  for (std::size_t g = 0; g < choice.size(); ++g) {
    describe_group(definition.section(g, choice[g]), result.is_frame, result.groups[g]);
    result.groups[g].mass =
        checked->loaded.densities[g] * checked->loaded.lengths[g] * result.groups[g].area;
  }
  describe_nodes(*checked, result);
  corbel::detail::parallel_for(result.members.size(), [&](std::size_t m) {
    TrussResult::Member& member = result.members[m];
    if (result.is_frame) {
      describe_forces(*checked, m, definition.section(member.group, choice[member.group]), member);
    }
    describe_checks(*checked, m, member);
  });
  result.basis = basis_of_design(checked->loaded);
  result.sheet = [checked](std::size_t member) { return calculation_sheet(*checked, member); };
}

}  // namespace corbel::subsystems::detail
