#include "steel/calculation_sheet.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace corbel::subsystems::detail {
namespace {

const SteelSection& section_of(const CheckedStructure& structure, std::size_t member) {
  const std::size_t group = structure.loaded.structure().members.at(member).group;
  return structure.loaded.definition->section(group, structure.blend()[group].front().option);
}

Working working_of(const CheckedStructure& structure, std::size_t member, std::size_t situation,
                   bool is_written, Demand& demand) {
  Working working(is_written);
  structure.demands.find(member, structure.analysis.response(situation).members[member], demand);
  structure.demands.check(member, section_of(structure, member), demand, working);
  return working;
}

/// Its given values go to the sheet's own list, once each.
void add_part(const std::string& title, const std::vector<CalculationSheet::Line>& lines,
              CalculationSheet& sheet) {
  sheet.parts.push_back({title});
  for (const CalculationSheet::Line& line : lines) {
    if (!line.clause.empty() || !line.formula.empty()) {
      sheet.parts.back().lines.push_back(line);
    } else if (std::ranges::find(sheet.given, line.symbol, &CalculationSheet::Line::symbol) ==
               sheet.given.end()) {
      sheet.given.push_back(line);
    }
  }
}

std::string analysis_in_words(const LoadedStructure& loaded) {
  const DesignCode& code = loaded.definition->rules.code;
  std::string words = code.order == 1
                          ? "Elastic analysis of first order; the forces are not amplified."
                          : "Elastic analysis of second order, with the effects of sway and of "
                            "each member's own deflection.";
  if (!code.imperfections) {
    return words + " No imperfections are added to the loads.";
  }
  return words +
         (code.name == DesignCode::Name::aisc360
              ? " Direct analysis by C2: notional loads of 0.003 times the gravity loads, and 0.8 "
                "times every stiffness."
              : fmt::format(
                    " The initial sway of 5.3.2 is 1/{:.0f}, as equivalent horizontal forces.",
                    1 / loaded.sway));
}

}  // namespace

std::vector<GoverningCheck> governing_checks(const CheckedStructure& structure,
                                             std::size_t member) {
  std::array<std::pair<Finding, std::size_t>, check_names.size()> worst{};
  const std::vector<Situation>& situations = structure.loaded.situations;
  Demand demand;
  for (std::size_t s = 0; s < situations.size(); ++s) {
    const Findings findings = situations[s].is_checked
                                  ? working_of(structure, member, s, false, demand).findings()
                                  : Findings{};
    for (std::size_t kind = 0; kind < worst.size(); ++kind) {
      worst[kind] = findings[kind].utilisation > worst[kind].first.utilisation
                        ? std::pair(findings[kind], s)
                        : worst[kind];
    }
  }
  std::vector<GoverningCheck> checks;
  for (std::size_t kind = 0; kind < worst.size(); ++kind) {
    if (const auto& [finding, s] = worst[kind]; finding.clause != nullptr) {
      checks.push_back({{check_names[kind], finding.clause, finding.demand, finding.capacity,
                         situations[s].name},
                        static_cast<CheckKind>(kind),
                        s});
    }
  }
  return checks;
}

CalculationSheet calculation_sheet(const CheckedStructure& structure, std::size_t member) {
  const Structure::Member& given = structure.loaded.structure().members.at(member);
  CalculationSheet sheet{given.id, structure.loaded.structure().groups[given.group].name,
                         section_of(structure, member).name};
  std::vector<GoverningCheck> checks = governing_checks(structure, member);
  for (const GoverningCheck& found : checks) {
    sheet.checks.push_back(found.check);
  }
  Demand demand;
  while (!checks.empty()) {
    const std::size_t situation =
        std::ranges::max_element(checks, {}, [](const GoverningCheck& one) {
          return one.check.utilisation();
        })->situation;
    std::vector<CheckKind> kinds;
    for (const GoverningCheck& found : checks) {
      kinds.resize(kinds.size() + (found.situation == situation ? 1 : 0), found.kind);
    }
    std::erase_if(checks, [&](const GoverningCheck& one) { return one.situation == situation; });
    add_part(structure.loaded.situations[situation].name,
             working_of(structure, member, situation, true, demand).lines_for(kinds), sheet);
  }
  return sheet;
}

std::vector<std::string> basis_of_design(const LoadedStructure& loaded) {
  const bool is_aisc = loaded.definition->rules.code.name == DesignCode::Name::aisc360;
  return {is_aisc ? "ANSI/AISC 360-16, load and resistance factor design."
                  : "EN 1993-1-1:2005, with the interaction factors of annex B.",
          analysis_in_words(loaded), "All numbers are in the model's units.",
          "Not checked: connections and net sections, forces on flanges and webs, warping torsion, "
          "the braces' own strength, fatigue, fire, brittle fracture and seismic detailing."};
}

}  // namespace corbel::subsystems::detail
