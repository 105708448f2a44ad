#pragma once

#include <string>
#include <vector>

#include "steel/checked_structure.hpp"

/// What is told of a member of a structure whose groups each have one section.
namespace corbel::subsystems::detail {

struct GoverningCheck {
  MemberCheck check{};
  CheckKind kind{};
  std::size_t situation = 0;
};

/// Each kind of check that applies to it, in the situation where that is most utilised.
std::vector<GoverningCheck> governing_checks(const CheckedStructure& structure, std::size_t member);

/// It has a part for each situation that governs a check. Throws std::out_of_range.
CalculationSheet calculation_sheet(const CheckedStructure& structure, std::size_t member);

/// The code, the analysis and what is not checked, in sentences.
std::vector<std::string> basis_of_design(const LoadedStructure& loaded);

}  // namespace corbel::subsystems::detail
