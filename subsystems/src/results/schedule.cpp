#include <fmt/core.h>

#include <ostream>
#include <set>

#include "corbel/subsystems/truss_results.hpp"
#include "corbel/table.hpp"

namespace corbel::subsystems {
namespace {

/// The columns that only some schedules have.
struct OptionalColumns {
  bool truss = false;
  bool stock = false;
  std::set<std::string> dimensions;

  explicit OptionalColumns(const std::vector<TrussResult>& trusses) : truss(trusses.size() > 1) {
    for (const TrussResult& each : trusses) {
      stock = stock || !each.groups.front().stock.empty();
      for (const auto& dimension : each.groups.front().dimensions) {
        dimensions.insert(dimension.first);
      }
    }
  }
};

std::string size_cells(const TrussResult::Group& group, const OptionalColumns& columns) {
  std::string cells = columns.stock ? csv_cell(group.stock) + "," : "";
  cells += fmt::format("{:.7g}", group.area);
  for (const std::string& name : columns.dimensions) {
    const auto found = group.dimensions.find(name);
    cells += found == group.dimensions.end() ? "," : fmt::format(",{:.7g}", found->second);
  }
  return cells;
}

}  // namespace

void write_schedule(std::ostream& out, const std::vector<TrussResult>& trusses) {
  const OptionalColumns columns(trusses);
  out << (columns.truss ? "truss," : "") << "member,node_a,node_b,group,length,"
      << (columns.stock ? "section," : "") << "area,";
  for (const std::string& name : columns.dimensions) {
    out << csv_cell(name) << ',';
  }
  out << "governing_case,force,stress,governing_limit,utilisation\n";
  for (const TrussResult& truss : trusses) {
    for (const TrussResult::Member& member : truss.members) {
      const TrussResult::Group& group = truss.groups[member.group];
      const double stress = member.stress[member.governing_case];
      const bool limited = !member.governing_limit.empty();
      out << (columns.truss ? csv_cell(truss.path) + "," : "")
          << fmt::format("{},{},{},{},{:.7g},{},{},{:.7g},{:.7g},{},{}\n", csv_cell(member.id),
                         csv_cell(truss.nodes[member.nodes[0]].id),
                         csv_cell(truss.nodes[member.nodes[1]].id), csv_cell(group.name),
                         member.length, size_cells(group, columns),
                         csv_cell(truss.cases[member.governing_case]), stress * group.area, stress,
                         csv_cell(member.governing_limit),
                         limited ? fmt::format("{:.4f}", member.utilisation) : "");
    }
  }
}

}  // namespace corbel::subsystems
