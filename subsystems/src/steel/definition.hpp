#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "codes/member_check.hpp"
#include "corbel/subsystems/steel.hpp"
#include "truss/motion_limits.hpp"

namespace corbel::subsystems::detail {

/// A structure of stock sections under a code, as it was declared.
struct SteelDefinition {
  struct Group {
    /// Positions in the catalogue, by rising area.
    std::vector<std::size_t> offered{};
    /// The value of the variable `area` that stands for each. Equal areas are set a hair apart.
    std::vector<double> areas{};
    std::size_t segments = 1;
    std::optional<double> yield{};
    std::optional<double> effective_length{};

    /// The position in `offered` for a value of the variable.
    [[nodiscard]] std::size_t nearest(double area) const;
  };

  /// Throws InputError for a faulty code, or a group that is offered no section.
  SteelDefinition(std::string its_path, std::shared_ptr<const Structure> its_structure,
                  const SteelDesign& design);

  [[nodiscard]] const SteelSection& section(std::size_t group, std::size_t option) const {
    return catalogue[groups[group].offered[option]];
  }
  /// The path of one of its values.
  [[nodiscard]] std::string path_of(const std::string& name) const {
    return path.empty() ? name : path + "." + name;
  }

  std::string path;
  std::shared_ptr<const Structure> structure;
  Rules rules;
  /// In the model's unit of length, which has this many millimetres if that is known.
  std::vector<SteelSection> catalogue;
  std::optional<double> length_unit;
  std::vector<Group> groups;
  std::vector<std::vector<std::size_t>> members_by_group;
  std::vector<LimitedMotions> motion_limits;
};

/// The numbers of a steel structure that may be formulas of the model's parameters. The model has
/// them, in this order, as the output `given`.
template <class Number>
struct SteelInputs {
  /// The modulus and the density of each material, in turn.
  std::vector<Number> materials{};
  /// The yield strength and Poisson's ratio.
  std::vector<Number> steel{};
  /// By `motion_limits`.
  std::vector<Number> limits{};
  /// The structure's `section_formulas`, those of its coordinates, and those of its forces.
  std::vector<Number> formulas{};
};

/// The formulas of the structure, in the order of `SteelInputs::formulas`.
std::vector<Expression> formulas_of(const Structure& structure);
SteelInputs<double> split_inputs(const SteelDefinition& definition, std::span<const double> given);

}  // namespace corbel::subsystems::detail
