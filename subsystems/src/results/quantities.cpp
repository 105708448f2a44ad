#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <ostream>

#include "corbel/subsystems/truss_results.hpp"
#include "corbel/table.hpp"

namespace corbel::subsystems {
namespace {

constexpr std::size_t most_sheets = 1000;

/// In the structure's order.
std::vector<CalculationSheet> sheets_of(const TrussResult& truss) {
  std::vector<std::size_t> order(truss.members.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {},
                    [&](std::size_t m) { return std::pair(-truss.members[m].utilisation, m); });
  std::vector<bool> group_has_one(truss.groups.size());
  std::vector<std::size_t> shown;
  for (std::size_t rank = 0; rank < order.size(); ++rank) {
    const std::size_t group = truss.members[order[rank]].group;
    shown.resize(shown.size() + (rank < most_sheets || !group_has_one[group] ? 1 : 0), order[rank]);
    group_has_one[group] = true;
  }
  std::ranges::sort(shown);
  std::vector<CalculationSheet> sheets(shown.size());
  std::ranges::transform(shown, sheets.begin(), truss.sheet);
  return sheets;
}

}  // namespace

std::vector<SectionQuantity> quantities(const TrussResult& truss) {
  std::map<std::pair<double, std::string>, SectionQuantity> by_section;
  for (const TrussResult::Group& group : truss.groups) {
    if (group.stock.empty()) {
      return {};
    }
    by_section.try_emplace({group.area, group.stock}, SectionQuantity{group.stock})
        .first->second.mass += group.mass;
  }
  for (const TrussResult::Member& member : truss.members) {
    SectionQuantity& quantity =
        by_section[{truss.groups[member.group].area, truss.groups[member.group].stock}];
    ++quantity.members;
    quantity.length += member.length;
  }
  std::vector<SectionQuantity> list(by_section.size());
  std::ranges::transform(by_section, list.begin(), [](const auto& entry) { return entry.second; });
  return list;
}

void write_quantities(std::ostream& out, const std::vector<TrussResult>& trusses) {
  const bool are_several = trusses.size() > 1;
  out << (are_several ? "truss," : "") << "section,members,length,mass\n";
  for (const TrussResult& truss : trusses) {
    for (const auto& [section, members, length, mass] : quantities(truss)) {
      out << (are_several ? csv_cell(truss.path) + "," : "")
          << fmt::format("{},{},{:.7g},{:.7g}\n", csv_cell(section), members, length, mass);
    }
  }
}

std::vector<Calculations> calculations(const std::vector<TrussResult>& trusses) {
  std::vector<Calculations> all;
  for (const TrussResult& truss : trusses) {
    if (std::vector<SectionQuantity> list = quantities(truss); !list.empty()) {
      all.push_back({truss.path, truss.basis, std::move(list),
                     truss.sheet ? sheets_of(truss) : std::vector<CalculationSheet>{}});
    }
  }
  return all;
}

}  // namespace corbel::subsystems
