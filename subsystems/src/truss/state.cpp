#include "truss/state.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <random>

#include "fem/analysis/analysis.hpp"
#include "fem/elements/beam.hpp"
#include "fem/elements/point_mass.hpp"
#include "fem/elements/rod.hpp"
#include "model/state_component.hpp"

namespace corbel::subsystems::detail {
namespace {

using fem::Index;

fem::Six six_of(const Structure::AtNode& vector) {
  const auto [x, y, z] = vector.value;
  return vector.rotation ? fem::Six{0, 0, 0, x, y, z} : fem::Six{x, y, z, 0, 0, 0};
}

/// Builds the mesh, and beside it the formulas of its inputs.
class Mesher {
 public:
  Mesher(const Structure& structure, const std::vector<Expression>& section_loads)
      : structure_(structure), section_loads_(section_loads) {
    mesh.noun = structure.noun();
    mesh.where = structure.where;
  }

  /// A coordinate that is a formula gets an arbitrary nominal value: a structure that is a
  /// mechanism in general position is one in all.
  void add_nodes() {
    double extent = 0;
    for (const Structure::Node& node : structure_.nodes) {
      extent = std::max(extent, norm(node.position - structure_.nodes[0].position));
    }
    std::minstd_rand random;
    for (const Structure::Node& node : structure_.nodes) {
      mesh.nodes.push_back({node.id});
      for (std::size_t axis = 0; axis < 3; ++axis) {
        const double arbitrary =
            (extent > 0 ? extent : 1) * static_cast<double>(random()) / std::minstd_rand::max();
        mesh.nodes.back().position[axis] = node.formulas[axis]
                                               ? input(*node.formulas[axis], arbitrary)
                                               : fem::Quantity{node.position[axis]};
      }
    }
  }

  /// A property is an input even where it has no effect yet, if a result may need it.
  void add_members(const GroupProperties& properties) {
    std::vector<Expression> lists{properties.axial_stiffness, properties.mass_per_length};
    if (structure_.is_frame) {
      lists.insert(lists.begin() + 1, properties.beam.begin(), properties.beam.end() - 1);
      lists.push_back(properties.beam.back());
    }
    const auto groups = static_cast<Index>(structure_.groups.size());
    const auto count = static_cast<Index>(lists.size());
    const Index stiffnesses = structure_.is_frame ? fem::Beam::shape.stiffness_properties : 1;
    const auto members = structure_.members_by_group();
    for (Index group = 0; group < groups; ++group) {
      const Structure::Member& first = structure_.members[members[group][0]];
      for (Index k = 0; k < count; ++k) {
        const bool bends = k > 0 && k < stiffnesses;
        mesh.properties.push_back(
            {bends ? squared_length(first) / 12 : 1, mesh.inputs + k * groups + group});
        if (k < stiffnesses) {
          mesh.positive_inputs.push_back({mesh.properties.back().input,
                                          "member " + first.id + " needs a positive " +
                                              (bends ? "second moment, torsion constant" : "area") +
                                              " and modulus"});
        }
      }
    }
    mesh.inputs += count * groups;
    inputs.insert(inputs.end(), lists.begin(), lists.end());
    if (structure_.is_frame) {
      add_elements<fem::Beam>([&](const Structure::Member& member) {
        return fem::Beam{structure_.is_plane, member.roll, member.pinned};
      });
    } else {
      add_elements<fem::Rod>([](const Structure::Member&) { return fem::Rod{}; });
    }
  }

  void add_masses() {
    const auto masses = std::make_shared<fem::Elements<fem::PointMass>>();
    for (Index node = 0; node < std::ssize(structure_.nodes); ++node) {
      if (structure_.nodes[node].mass > 0) {
        masses->add({node}, mesh.add_properties({{structure_.nodes[node].mass}}));
      }
    }
    mesh.sets.push_back(masses);
  }

  void add_restraints() {
    const bool is_flat = std::ranges::all_of(structure_.nodes, [](const Structure::Node& node) {
      return node.position[2] == 0 && !node.formulas[2];
    });
    for (const std::vector<Structure::AtNode>& supports : structure_.support_sets) {
      fem::Restraints& restraints = mesh.restraints.emplace_back();
      restraints.plane = structure_.is_frame ? structure_.is_plane : is_flat;
      for (const Structure::AtNode& support : supports) {
        restraints.supports.push_back(
            {static_cast<Index>(support.node), support.value, support.rotation});
      }
      for (Index node = 0; node < std::ssize(structure_.nodes); ++node) {
        const auto joint = static_cast<Index>(structure_.nodes[node].joint);
        for (std::size_t axis = 0; axis < 3 && joint != node; ++axis) {
          restraints.constraints.push_back({{{node, six_of({.value = unit_axes[axis]})},
                                             {joint, six_of({.value = -1 * unit_axes[axis]})}}});
        }
      }
    }
  }

  void add_cases() {
    for (const Structure::LoadCase& given : structure_.basic_cases()) {
      fem::LoadCase loads{given.name, static_cast<Index>(given.supports)};
      for (const Structure::AtNode& force : given.forces) {
        loads.forces.push_back({static_cast<Index>(force.node), six_of(force),
                                force.size ? input(*force.size, 1) : fem::Quantity{1}});
      }
      for (const Structure::AtNode& move : given.settlements) {
        loads.settlements.push_back({static_cast<Index>(move.node), six_of(move)});
      }
      for (const Structure::MemberLoad& load : given.member_loads) {
        const auto [x, y, z] = load.value;
        loads.element_loads.push_back({0,
                                       static_cast<Index>(load.member),
                                       {fem::Load::Kind::line, {x, y, z}},
                                       size_of(load)});
      }
      if (const auto [x, y, z] = given.gravity; norm(given.gravity) > 0) {
        loads.body_loads.push_back({fem::Load::Kind::inertia, {x, y, z}});
      }
      mesh.cases.push_back(std::move(loads));
    }
    for (std::size_t c = 0; c < structure_.cases.size() && !structure_.combined_cases.empty();
         ++c) {
      mesh.combinations.push_back({structure_.cases[c].name});
      for (const auto& [basic, factor] : structure_.cases[c].terms) {
        mesh.combinations.back().terms.push_back({static_cast<Index>(basic), factor});
      }
    }
  }

  void add_spectra(const WantedModes& modes) {
    if (modes.vibration > 0) {
      mesh.spectra.push_back(
          {.modes = static_cast<Index>(modes.vibration), .lumped_mass = modes.lumped_mass});
    }
    for (Index c = 0; c < std::ssize(structure_.cases) && modes.buckling > 0; ++c) {
      mesh.spectra.push_back({static_cast<Index>(modes.buckling),
                              static_cast<Index>(structure_.cases[c].supports), c});
    }
  }

  fem::Mesh mesh;
  std::vector<Expression> inputs;

 private:
  fem::Quantity input(const Expression& value, double nominal) {
    inputs.push_back(value);
    return mesh.add_input(nominal);
  }

  fem::Quantity size_of(const Structure::MemberLoad& load) {
    if (!load.size) {
      return {1};
    }
    const std::size_t group = structure_.members[load.member].group;
    const auto [known, is_new] = first_load_input_.try_emplace(*load.size, mesh.inputs);
    if (is_new) {
      inputs.push_back(section_loads_[*load.size]);
      mesh.inputs += static_cast<Index>(structure_.groups.size());
    }
    return {1, known->second + static_cast<Index>(group)};
  }

  [[nodiscard]] double squared_length(const Structure::Member& member) const {
    double total = 0;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      total += std::pow(mesh.nodes[member.nodes[1]].position[axis].value -
                            mesh.nodes[member.nodes[0]].position[axis].value,
                        2);
    }
    return total;
  }

  template <class Kernel, class Make>
  void add_elements(Make&& kernel_of) {
    const auto set = std::make_shared<fem::Elements<Kernel>>();
    for (const Structure::Member& member : structure_.members) {
      set->add({static_cast<Index>(member.nodes[0]), static_cast<Index>(member.nodes[1])},
               Kernel::shape.properties * static_cast<Index>(member.group), kernel_of(member));
    }
    mesh.sets.push_back(set);
  }

  const Structure& structure_;
  const std::vector<Expression>& section_loads_;
  std::map<std::size_t, Index> first_load_input_;
};

}  // namespace

StructureState declare_state(Subsystem& subsystem, const Structure& structure,
                             const GroupProperties& properties, WantedModes modes,
                             const std::vector<Expression>& section_loads) {
  if (structure.cases.empty() && modes.vibration == 0) {
    const std::string lack = std::string("the ") + structure.noun() +
                             " has no loads, settlements or gravity, and no frequency limit";
    if (!structure.is_frame &&
        std::ranges::none_of(structure.nodes, [](const auto& node) { return node.mass > 0; })) {
      throw InputError(structure.where, lack);
    }
    subsystem.note({structure.where, lack + ", so only its modes are found"});
    modes.vibration = 1;
  }
  Mesher mesher(structure, section_loads);
  mesher.add_nodes();
  mesher.add_members(properties);
  mesher.add_masses();
  mesher.add_restraints();
  mesher.add_cases();
  mesher.add_spectra(modes);
  std::vector<Diagnostic> notes;
  const auto plan = std::make_shared<const fem::Plan>(std::move(mesher.mesh), notes);
  for (const Diagnostic& remark : notes) {
    subsystem.note(remark);
  }
  const auto factory = [plan] { return std::make_unique<fem::Analysis>(plan); };
  return {plan,
          corbel::detail::state_component(subsystem, mesher.inputs, plan->outputs.size(), factory,
                                          !plan->mesh.spectra.empty(), structure.where),
          modes};
}

Expression StructureState::resultants(const std::vector<std::size_t>& entries,
                                      int component) const {
  const std::size_t cases = plan->outputs.cases();
  std::vector<std::size_t> positions;
  positions.reserve(entries.size());
  for (const std::size_t entry : entries) {
    positions.push_back(plan->outputs.resultant(0, entry / cases, component, entry % cases));
  }
  return take(outputs, std::move(positions));
}

Expression StructureState::motions(int first) const {
  std::vector<std::size_t> positions;
  for (Index node = 0; node < std::ssize(plan->mesh.nodes); ++node) {
    for (Index k = 0; k < 3 * plan->outputs.cases(); ++k) {
      positions.push_back(plan->outputs.displacement(node, first + k % 3, k / 3));
    }
  }
  return take(outputs, std::move(positions));
}

double StructureState::mass_per_length(std::size_t group, const std::vector<double>& inputs) const {
  return plan->mesh.properties[2 * group + 1].at(inputs);
}

bool StructureState::is_movable(std::size_t entry) const {
  const std::size_t cases = plan->outputs.cases();
  return plan->is_movable(entry / 3 / cases, entry % 3, entry / 3 % cases);
}

Expression member_lengths(const Structure& structure, const std::vector<std::size_t>& members) {
  if (!structure.has_shape()) {
    std::vector<double> lengths;
    lengths.reserve(members.size());
    for (const std::size_t member : members) {
      lengths.push_back(norm(structure.span(structure.members[member])));
    }
    return lengths;
  }
  std::array<std::vector<std::size_t>, 2> ends;
  for (const std::size_t member : members) {
    ends[0].push_back(structure.members[member].nodes[0]);
    ends[1].push_back(structure.members[member].nodes[1]);
  }
  Expression squares = 0.0;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    std::vector<Expression> by_node;
    by_node.reserve(structure.nodes.size());
    for (const Structure::Node& node : structure.nodes) {
      by_node.push_back(node.formulas[axis].value_or(node.position[axis]));
    }
    const Expression coordinates = concat(by_node);
    const Expression span = take(coordinates, ends[1]) - take(coordinates, ends[0]);
    squares = squares + span * span;
  }
  return sqrt(squares);
}

Expression mass_of_members(const Structure& structure, const Expression& mass_per_length) {
  if (!structure.has_shape()) {
    return sum(mass_per_length * structure.group_lengths());
  }
  std::vector<std::size_t> groups;
  groups.reserve(structure.members.size());
  for (const Structure::Member& member : structure.members) {
    groups.push_back(member.group);
  }
  return sum(take(mass_per_length, groups) *
             member_lengths(structure, first_positions(groups.size())));
}

std::vector<std::size_t> first_positions(std::size_t count) {
  std::vector<std::size_t> positions(count);
  std::iota(positions.begin(), positions.end(), 0);
  return positions;
}

}  // namespace corbel::subsystems::detail
