#include <fmt/core.h>

#include <algorithm>
#include <ostream>

#include "corbel/subsystems/truss_results.hpp"
#include "corbel/table.hpp"

namespace corbel::subsystems {
namespace {

using Check = TrussResult::Check;

/// The headings of the sizes and the checks, in the order in which they first occur.
struct GroupColumns {
  std::vector<std::string> sizes;
  /// Each with whether it names elements.
  std::vector<std::pair<std::string, bool>> checks;

  void add(const TrussResult::Group& group) {
    for (const auto& dimension : group.dimensions) {
      if (std::ranges::find(sizes, dimension.first) == sizes.end()) {
        sizes.push_back(dimension.first);
      }
    }
    for (const Check& check : group.checks) {
      if (const std::pair column{check.name, !check.element.empty()};
          std::ranges::find(checks, column) == checks.end()) {
        checks.push_back(column);
      }
    }
  }
};

/// How much more load it could take, as a part of what it has. Blank where it is not loaded.
std::string margin_of(const Check& check) {
  return check.utilisation > 0
             ? fmt::format("{:.4f}", std::round(1e4 * (1 / check.utilisation - 1)) / 1e4 + 0.0)
             : "";
}

void write_group(std::ostream& out, const TrussResult& structure, const TrussResult::Group& group,
                 const GroupColumns& columns) {
  const auto governing = std::ranges::max_element(group.checks, {}, [](const Check& check) {
    return check.element.empty() ? -HUGE_VAL : check.utilisation;
  });
  out << fmt::format("{},{},{},{:.7g},{:.7g}", csv_cell(structure.path), csv_cell(group.name),
                     csv_cell(group.title), group.mass, group.area);
  for (const std::string& size : columns.sizes) {
    out << (group.dimensions.contains(size) ? fmt::format(",{:.7g}", group.dimensions.at(size))
                                            : ",");
  }
  out << (group.checks.empty()
              ? ",,"
              : fmt::format(",{},{}", csv_cell(governing->name), margin_of(*governing)));
  for (const auto& [name, names_elements] : columns.checks) {
    const auto check = std::ranges::find(group.checks, name, &Check::name);
    const bool exists = check != group.checks.end();
    out << ',' << (exists ? margin_of(*check) : "");
    if (names_elements) {
      out << (exists && !check->element.empty()
                  ? fmt::format(",{},{}", csv_cell(structure.cases[check->load_case]),
                                check->element)
                  : ",,");
    }
  }
  out << '\n';
}

}  // namespace

void write_group_schedule(std::ostream& out, const std::vector<TrussResult>& structures) {
  GroupColumns columns;
  for (const TrussResult& structure : structures) {
    std::ranges::for_each(structure.groups, [&](const auto& group) { columns.add(group); });
  }
  out << "structure,group,name,mass,area";
  for (const std::string& size : columns.sizes) {
    out << ',' << csv_cell(size);
  }
  out << ",governing,margin";
  for (const auto& [name, names_elements] : columns.checks) {
    out << ',' << csv_cell(name + "_margin");
    if (names_elements) {
      out << ',' << csv_cell(name + "_case") << ',' << csv_cell(name + "_element");
    }
  }
  out << '\n';
  for (const TrussResult& structure : structures) {
    for (const TrussResult::Group& group : structure.groups) {
      write_group(out, structure, group, columns);
    }
  }
}

}  // namespace corbel::subsystems
