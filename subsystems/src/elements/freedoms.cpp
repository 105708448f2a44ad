#include "elements/freedoms.hpp"

#include <fmt/core.h>

#include <Eigen/Eigenvalues>
#include <algorithm>

#include "structure/faults.hpp"

namespace corbel::subsystems::detail {
namespace {

/// Members within this angle of square to a direction do not stiffen it, and a load within it
/// does not act along it. Its square is the default of Nastran's AUTOSPC.
constexpr double least_angle = 1e-4;

Vector part_outside(const Directions& directions, Vector vector) {
  for (const Vector& direction : directions) {
    vector = vector - dot(direction, vector) * direction;
  }
  return vector;
}

void extend(Directions& directions, const Vector& unit) {
  const Vector rest = part_outside(directions, unit);
  if (directions.size() < 3 && norm(rest) > least_angle) {
    directions.push_back(normalized(rest));
  }
}

/// Built from the axes, so that supports along axes leave exact axes free.
Directions complement(Directions held) {
  Directions free;
  while (held.size() < 3) {
    Vector longest{};
    for (const Vector& axis : unit_axes) {
      const Vector rest = part_outside(held, axis);
      longest = norm(rest) > norm(longest) ? rest : longest;
    }
    held.push_back(normalized(longest));
    free.push_back(held.back());
  }
  return free;
}

Eigen::Matrix3d outer_square(const Vector& vector) {
  const Eigen::Vector3d column(vector.data());
  return column * column.transpose();
}

/// For each joint, the directions that neither a support nor a member holds.
std::vector<Directions> slack_directions(const Structure& structure,
                                         const std::vector<Directions>& held) {
  std::vector<Eigen::Matrix3d> stiffness(held.size(), Eigen::Matrix3d::Zero());
  for (const Structure::Member& member : structure.members) {
    for (const std::size_t node : member.nodes) {
      const std::size_t joint = structure.nodes[node].joint;
      stiffness[joint] +=
          outer_square(part_outside(held[joint], normalized(structure.span(member))));
    }
  }
  std::vector<Directions> slack(held.size());
  for (std::size_t joint = 0; joint < held.size(); ++joint) {
    for (const Vector& direction : held[joint]) {
      stiffness[joint] += outer_square(direction);
    }
    const Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> modes(stiffness[joint]);
    for (int k = 0; k < 3 && structure.nodes[joint].joint == joint; ++k) {
      if (modes.eigenvalues()[k] < least_angle * least_angle) {
        const Eigen::Vector3d mode = modes.eigenvectors().col(k);
        slack[joint].push_back({mode[0], mode[1], mode[2]});
      }
    }
  }
  return slack;
}

void refuse_slack_loads(const Structure& structure, const Structure::LoadCase& load_case,
                        const std::vector<Directions>& slack) {
  std::vector<Vector> forces(slack.size());
  std::vector<bool> heavy(slack.size());
  for (const Structure::AtNode& force : load_case.forces) {
    Vector& total = forces[structure.nodes[force.node].joint];
    total = total + force.value;
  }
  for (const Structure::Member& member : structure.members) {
    for (const std::size_t node : member.nodes) {
      heavy[structure.nodes[node].joint] = true;
    }
  }
  std::vector<std::string> loose;
  for (std::size_t joint = 0; joint < slack.size(); ++joint) {
    for (const Vector& load : {forces[joint], heavy[joint] ? load_case.gravity : Vector{}}) {
      const Vector unresisted = load - part_outside(slack[joint], load);
      if (norm(unresisted) > least_angle * norm(load)) {
        loose.push_back(describe_motion(structure.nodes[joint], unresisted));
        break;
      }
    }
  }
  if (!loose.empty()) {
    throw InputError(structure.where,
                     fmt::format("the truss is a mechanism: in load case {}, no member or support "
                                 "resists the load on {}",
                                 load_case.name, listed(loose)));
  }
}

}  // namespace

std::vector<Directions> free_directions(const Structure& structure, std::size_t supports,
                                        std::vector<Diagnostic>& notes) {
  const std::vector<Structure::Node>& nodes = structure.nodes;
  std::vector<Directions> held(nodes.size());
  for (const Structure::AtNode& support : structure.support_sets[supports]) {
    extend(held[nodes[support.node].joint], support.value);
  }
  const std::vector<Directions> slack = slack_directions(structure, held);
  for (const Structure::LoadCase& load_case : structure.cases) {
    if (load_case.supports == supports) {
      refuse_slack_loads(structure, load_case, slack);
    }
  }

  const bool plane = std::all_of(nodes.begin(), nodes.end(),
                                 [](const Structure::Node& node) { return node.position[2] == 0; });
  std::vector<std::string> remarks;
  std::vector<Directions> free(nodes.size());
  for (std::size_t joint = 0; joint < nodes.size(); ++joint) {
    for (const Vector& direction : slack[joint]) {
      extend(held[joint], direction);
      if (!plane || std::abs(direction[2]) < 1 - least_angle) {
        remarks.push_back(describe_motion(nodes[joint], direction));
      }
    }
    if (nodes[joint].joint == joint) {
      free[joint] = complement(held[joint]);
    }
  }
  if (!remarks.empty()) {
    notes.push_back({structure.where, "held, having no stiffness and no load: " + listed(remarks)});
  }
  return free;
}

std::string describe_motion(const Structure::Node& node, const Vector& direction) {
  Vector unit = normalized(direction);
  for (std::size_t axis = 0; axis < 3; ++axis) {
    if (std::abs(unit[axis]) > 1 - 1e-6) {
      return fmt::format("node {} along {}", node.id, "xyz"[axis]);
    }
    unit[axis] = std::round(unit[axis] * 1000) / 1000 + 0.0;
  }
  return fmt::format("node {} along ({}, {}, {})", node.id, unit[0], unit[1], unit[2]);
}

}  // namespace corbel::subsystems::detail
