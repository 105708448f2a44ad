#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace corbel {

/// One check of a member, in the load case that governs it.
struct MemberCheck {
  std::string name{};
  std::string clause{};
  /// For a sum of ratios, the demand is the sum and the capacity 1.
  double demand = 0;
  double capacity = 1;
  std::string load_case{};

  [[nodiscard]] double utilisation() const { return demand / capacity; }
};

/// A member's checks, with all the working that leads to them.
struct CalculationSheet {
  struct Line {
    std::string clause{};
    std::string symbol{};
    /// In the notation of model files, by the symbols of earlier lines; empty for a given value.
    /// It may end in " if " and the condition under which it applies.
    std::string formula{};
    /// The formula with numbers for its symbols.
    std::string numbers{};
    double value = 0;
    std::string remark{};
  };
  struct Part {
    std::string title{};
    std::vector<Line> lines{};
  };

  std::string member{};
  std::string group{};
  std::string section{};
  std::vector<MemberCheck> checks{};
  /// The material, the section and the lengths. The parts read their symbols.
  std::vector<Line> given{};
  std::vector<Part> parts{};
};

/// How much of one section a structure takes.
struct SectionQuantity {
  std::string section{};
  std::size_t members = 0;
  double length = 0;
  double mass = 0;
};

/// What a report shows of a structure that is built of stock sections.
struct Calculations {
  /// That of the structure's drawing.
  std::string name{};
  /// Sentences that head every sheet: the code, the analysis, and what is not checked.
  std::vector<std::string> basis{};
  std::vector<SectionQuantity> quantities{};
  std::vector<CalculationSheet> sheets{};
};

}  // namespace corbel
