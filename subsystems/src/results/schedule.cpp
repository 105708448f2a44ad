#include <fmt/core.h>

#include <ostream>
#include <set>

#include "codes/working.hpp"
#include "corbel/subsystems/truss_results.hpp"
#include "corbel/table.hpp"
#include "results/along_member.hpp"

namespace corbel::subsystems {
namespace {

const MemberCheck* check_of(const TrussResult::Member& member, const std::string& name) {
  const auto found = std::ranges::find(member.checks, name, &MemberCheck::name);
  return found == member.checks.end() ? nullptr : &*found;
}

/// The columns that only some schedules have.
struct OptionalColumns {
  bool truss = false;
  bool stock = false;
  bool frame = false;
  std::set<std::string> dimensions;
  /// The names of the members' checks, first in a code's order.
  std::vector<std::string> checks;

  explicit OptionalColumns(const std::vector<TrussResult>& trusses) : truss(trusses.size() > 1) {
    for (const TrussResult& each : trusses) {
      stock = stock || !each.groups.front().stock.empty();
      frame = frame || each.is_frame;
      for (const TrussResult::Group& group : each.groups) {
        for (const auto& dimension : group.dimensions) {
          dimensions.insert(dimension.first);
        }
      }
    }
    std::set<std::string> names;
    for (const TrussResult& each : trusses) {
      for (const TrussResult::Member& member : each.members) {
        std::ranges::transform(member.checks, std::inserter(names, names.end()),
                               &MemberCheck::name);
      }
    }
    std::ranges::copy_if(detail::check_names, std::back_inserter(checks),
                         [&](const char* name) { return names.erase(name) > 0; });
    checks.insert(checks.end(), names.begin(), names.end());
  }

  [[nodiscard]] std::size_t reactions() const { return frame ? 6 : 3; }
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

/// The case, the axial force and the stress.
std::string load_cells(const TrussResult& truss, const TrussResult::Member& member) {
  if (truss.cases.empty()) {
    return ",,";
  }
  const std::size_t c = member.governing_case;
  double force = member.stress[c] * truss.groups[member.group].area;
  if (!member.forces.empty()) {
    const auto [a, b] = member.forces[c].axial;
    force = std::abs(a) > std::abs(b) ? a : b;
  }
  return fmt::format("{},{:.7g},{:.7g}", csv_cell(truss.cases[c]), force, member.stress[c]);
}

std::string moment_cells(const TrussResult::Member& member) {
  if (member.forces.empty()) {
    return ",,,";
  }
  const TrussResult::Forces& forces = member.forces[member.governing_case];
  return fmt::format(",{:.7g},{:.7g},{:.7g}", detail::peak_of(forces.moment_y),
                     detail::peak_of(forces.moment_z), forces.torque);
}

/// A spreadsheet would take "6.2.4" for a date, and "(6.61)" for a negative amount.
std::string clause_cell(const std::string& clause) {
  const bool is_section = clause.find_first_of("0123456789") == 0;
  return csv_cell((is_section ? "cl. " : clause.starts_with('(') ? "eq. " : "") + clause);
}

std::string check_cells(const TrussResult::Member& member, const OptionalColumns& columns) {
  std::string cells;
  for (const std::string& name : columns.checks) {
    const MemberCheck* check = check_of(member, name);
    cells += check == nullptr ? ",,,,,"
                              : fmt::format(",{},{},{:.7g},{:.7g},{:.4f}",
                                            clause_cell(check->clause), csv_cell(check->load_case),
                                            check->demand, check->capacity, check->utilisation());
  }
  return cells;
}

/// Each component's value of greatest size in any case.
std::string reaction_cells(const TrussResult::Node& node, std::size_t components) {
  std::string cells;
  for (std::size_t k = 0; k < components; ++k) {
    const auto peak = std::ranges::max_element(
        node.reaction, {}, [k](const auto& values) { return std::abs(values[k]); });
    cells += peak == node.reaction.end() ? "," : fmt::format(",{:.7g}", (*peak)[k]);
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
  out << "governing_case,force,stress,governing_limit,utilisation"
      << (columns.frame ? ",moment_y,moment_z,torque" : "");
  for (const char end : {'a', 'b'}) {
    for (std::size_t k = 0; k < columns.reactions(); ++k) {
      out << fmt::format(",reaction_{}_{}{}", end, "fm"[k / 3], "xyz"[k % 3]);
    }
  }
  for (const std::string& name : columns.checks) {
    for (const char* part : {"_clause", "_case", "_demand", "_capacity", "_utilisation"}) {
      out << ',' << csv_cell(name + part);
    }
  }
  out << '\n';
  for (const TrussResult& truss : trusses) {
    for (const TrussResult::Member& member : truss.members) {
      const TrussResult::Group& group = truss.groups[member.group];
      const TrussResult::Node& a = truss.nodes[member.nodes[0]];
      const TrussResult::Node& b = truss.nodes[member.nodes[1]];
      const bool limited = !member.governing_limit.empty();
      out << (columns.truss ? csv_cell(truss.path) + "," : "")
          << fmt::format("{},{},{},{},{:.7g},{},{},{},{}", csv_cell(member.id), csv_cell(a.id),
                         csv_cell(b.id), csv_cell(group.name), member.length,
                         size_cells(group, columns), load_cells(truss, member),
                         csv_cell(member.governing_limit),
                         limited ? fmt::format("{:.4f}", member.utilisation) : "")
          << (columns.frame ? moment_cells(member) : "") << reaction_cells(a, columns.reactions())
          << reaction_cells(b, columns.reactions()) << check_cells(member, columns) << '\n';
    }
  }
}

}  // namespace corbel::subsystems
