#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "corbel/model.hpp"
#include "structure/structure.hpp"

namespace corbel::subsystems::fem {
struct Plan;
}

namespace corbel::subsystems::detail {

/// Lists by group. A truss has only the first and the mass.
struct GroupProperties {
  Expression axial_stiffness;
  Expression mass_per_length;
  /// GJ, EIy and EIz; and the mass's polar moment for each unit of length.
  std::vector<Expression> beam{};
};

/// What each analysis gives beyond statics.
struct WantedModes {
  std::size_t vibration = 0;
  /// In each case.
  std::size_t buckling = 0;
  bool lumped_mass = false;
};

/// A structure's finite-element analysis, as it is declared in a model.
struct StructureState {
  std::shared_ptr<const fem::Plan> plan;
  /// In the order of `fem::Outputs`.
  Expression outputs;
  WantedModes modes;

  /// Resultant `component` of each entry by member and case.
  [[nodiscard]] Expression resultants(const std::vector<std::size_t>& entries, int component) const;
  /// Three components from `first` on, by node and then case.
  [[nodiscard]] Expression motions(int first) const;
  /// Of a group of a truss, at these inputs of the analysis.
  [[nodiscard]] double mass_per_length(std::size_t group, const std::vector<double>& inputs) const;
  /// Of each entry of `motions(0)`.
  [[nodiscard]] bool is_movable(std::size_t entry) const;
};

/// `section_loads` has a list by group for each of the structure's `section_formulas`.
/// Throws InputError for a mechanism.
StructureState declare_state(Subsystem& subsystem, const Structure& structure,
                             const GroupProperties& properties, WantedModes modes,
                             const std::vector<Expression>& section_loads);

/// The lengths of these members, which are formulas if the shape varies.
Expression member_lengths(const Structure& structure, const std::vector<std::size_t>& members);

/// Σ length × mass for each unit of length, from a list by group.
Expression mass_of_members(const Structure& structure, const Expression& mass_per_length);

/// 0, 1, ..., count − 1.
std::vector<std::size_t> first_positions(std::size_t count);

}  // namespace corbel::subsystems::detail
