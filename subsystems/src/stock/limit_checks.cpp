#include "stock/limit_checks.hpp"

#include <algorithm>
#include <map>

namespace corbel::subsystems::detail {
namespace {

void add_check(const Analysis& analysis, std::size_t row, const std::string& name,
               std::size_t load_case, const std::string& case_name, TrussResult::Member& member) {
  const double excess = std::max(analysis.constraints.numbers()[row], 0.0);
  const double size = analysis.sizes[row];
  const double capacity = excess < size ? size - excess : size;
  const MemberCheck check{name, "", analysis.utilisation[row] * capacity, capacity, case_name};
  if (!(check.demand > 0)) {
    return;
  }
  const auto known = std::ranges::find(member.checks, name, &MemberCheck::name);
  if (known == member.checks.end()) {
    member.checks.push_back(check);
  } else if (check.utilisation() > known->utilisation()) {
    *known = check;
  }
  if (check.utilisation() > member.utilisation) {
    member.utilisation = check.utilisation();
    member.governing_limit = name;
    member.governing_case = load_case;
  }
}

}  // namespace

void list_checks(const PlacedTruss& truss, const Analysis& analysis, double feasibility,
                 TrussResult& result) {
  const std::size_t cases = result.cases.size();
  for (TrussResult::Member& member : result.members) {
    member.utilisation = 0;
    member.governing_limit.clear();
  }
  for (const TrussRecord::StressLimit& limit : truss.record->stress_limits) {
    const std::vector<std::size_t> rows = truss.find(analysis.constraints, limit.name);
    for (std::size_t k = 0; k < rows.size(); ++k) {
      const std::size_t c = limit.entries[k] % cases;
      add_check(analysis, rows[k], limit.name, c, result.cases[c],
                result.members[limit.entries[k] / cases]);
    }
  }
  const auto members = truss.record->structure->members_by_group();
  const auto constraints = section_values(truss, analysis.constraints);
  for (std::size_t g = 0; g < members.size(); ++g) {
    std::map<std::string, std::size_t> counts;
    for (const SectionValue& row : constraints[g]) {
      ++counts[row.name];
    }
    for (const SectionValue& row : constraints[g]) {
      const std::size_t entries = members[g].size() * cases;
      if (const std::size_t entry = row.entry.value_or(0);
          counts[row.name] == entries && entry < entries) {
        add_check(analysis, row.position, row.name, entry % cases, result.cases[entry % cases],
                  result.members[members[g][entry / cases]]);
      } else if (analysis.utilisation[row.position] > 1 + 2 * feasibility) {
        for (const std::size_t m : members[g]) {
          add_check(analysis, row.position, row.name, result.members[m].governing_case, "",
                    result.members[m]);
        }
      }
    }
  }
}

}  // namespace corbel::subsystems::detail
