#pragma once

#include <span>
#include <string>
#include <vector>

#include "steel/beam_column.hpp"
#include "steel/definition.hpp"

namespace corbel::subsystems::detail {

/// One analysis of a load case. With imperfections, a case has one of the perfect structure for its
/// motions, and others for its members' checks.
struct Situation {
  std::string name{};
  std::size_t load_case = 0;
  bool is_checked = true;
  /// The horizontal force for each unit of weight that stands for an initial sway.
  Vector sway{};
  /// What multiplies every stiffness.
  double softening = 1;
};

/// A steel structure with numbers for all its formulas, and its loads added up by case.
struct LoadedStructure {
  struct Loads {
    /// Six for each node.
    std::vector<double> forces{};
    std::vector<double> settlements{};
    /// By member.
    std::vector<Vector> lines{};
    Vector gravity{};
  };

  /// Throws std::domain_error for a number that makes no sense.
  LoadedStructure(std::shared_ptr<const SteelDefinition> its_definition,
                  std::span<const double> given);

  [[nodiscard]] const Structure& structure() const { return *definition->structure; }
  /// Of an entry of the structure's displacements.
  [[nodiscard]] std::size_t case_of(std::size_t entry) const { return entry / 3 % cases.size(); }
  [[nodiscard]] std::size_t freedom_of(std::size_t entry) const {
    return 6 * (entry / 3 / cases.size()) + entry % 3;
  }
  /// Whether a member is steeper than 45°.
  [[nodiscard]] bool is_column(std::size_t member) const;
  /// Whether the analysis lets a member bend in each of its planes.
  [[nodiscard]] std::array<bool, 2> bent_planes(std::size_t member) const;

  std::shared_ptr<const SteelDefinition> definition;
  bool is_plane = false;
  Vector up{};
  std::vector<Vector> positions;
  std::vector<MemberGeometry> members;
  /// By group.
  std::vector<Steel> steels;
  std::vector<double> densities;
  std::vector<double> lengths;
  /// By the definition's `motion_limits`.
  std::vector<double> limits;
  std::vector<Loads> cases;
  /// The first are the perfect structure's, one for each case.
  std::vector<Situation> situations;
  /// The angle of the initial sway, or 0.
  double sway = 0;
};

}  // namespace corbel::subsystems::detail
