#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "corbel/subsystems/frame.hpp"
#include "corbel/subsystems/steel_code.hpp"

namespace corbel::subsystems {

struct SteelCatalogue {
  std::vector<SteelSection> sections{};
  /// "mm", "cm", "m", "in" or "ft"; empty if it is that of the model.
  std::string length_unit{};
  /// Warnings about its file.
  std::vector<Diagnostic> notes{};
};

/// Any of the European families "IPE", "HE", "CHS", "SHS" and "L", in mm. Throws InputError.
SteelCatalogue standard_sections(const std::vector<std::string>& families,
                                 const Location& where = Location::here());

/// Reads a CSV table in the Eurocode's symbols, or AISC's shapes table. A property that the table
/// lacks is computed from the dimensions. Throws InputError.
SteelCatalogue read_sections(const std::filesystem::path& file);

/// The sections that a structure may be built of, and the code that they must meet.
struct SteelDesign {
  /// What differs for one group.
  struct Group {
    std::string name{};
    /// Names of sections, in which `*` stands for any text. Left empty, it may have any section.
    std::vector<std::string> sections{};
    /// The length between a member's lateral braces, over its own: one over a whole number.
    double unbraced = 1;
    std::optional<double> yield{};
    std::optional<double> effective_length{};
    Location where{};
  };

  SteelCatalogue catalogue{};
  DesignCode code{};
  Expression yield = 0.0;
  /// The model's, into which the catalogue is converted. Left empty, it is the catalogue's.
  std::string length_unit{};
  std::vector<Group> groups{};
};

/// Makes `subsystem` a frame of stock sections, and gives its mass.
///
/// The variable `area[GROUP]` stands for the group's
/// section of nearest area, and the constraint `strength[MEMBER]` for all the code's checks in all
/// cases. `solve` chooses the sections of least mass. Of `design`, the materials and the limits on
/// motions count. Throws InputError, also for a part of `design` that does not go with a code.
Expression steel_frame(Subsystem subsystem, const FrameLayout& layout, const FrameDesign& design,
                       const SteelDesign& steel, const Location& where = Location::here());
Expression steel_truss(Subsystem subsystem, const TrussLayout& layout, const TrussDesign& design,
                       const SteelDesign& steel, const Location& where = Location::here());

}  // namespace corbel::subsystems
