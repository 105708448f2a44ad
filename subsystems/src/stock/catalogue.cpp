#include <fmt/core.h>

#include <numbers>
#include <set>

#include "corbel/solve.hpp"
#include "stock/slots.hpp"
#include "structure/attachments.hpp"
#include "structure/faults.hpp"
#include "tables/units.hpp"

namespace corbel::subsystems {
namespace detail {
namespace {

/// Makers list a hollow section by its outside and its wall, and the ready-made types by the
/// middle of the wall.
struct HollowColumns {
  const char* outside;
  const char* middle;
  double perimeter_over_size;
};
constexpr HollowColumns hollow_columns[] = {{"outer_diameter", "d", std::numbers::pi},
                                            {"outer_width", "b", 4}};

/// Gives a reminder if the catalogue states units, and the model none to hold them against.
std::optional<Diagnostic> check_catalogue_units(const Table& table, const Model& model) {
  std::vector<Units> systems;
  for (const Units* units : attached<Units>(model)) {
    systems.push_back(*units);
  }
  systems.resize(std::max<std::size_t>(systems.size(), 1));
  const bool model_has_units = systems.front().reminder().has_value();
  for (Units& units : systems) {
    units.add(table, {"outer_diameter", "outer_width", "d", "b", "t"}, Units::Kind::length);
    units.add(table, {"area"}, Units::Kind::area);
  }
  return model_has_units ? std::nullopt : systems.front().reminder();
}

StockSection read_section(const Table& table, std::size_t row,
                          const std::set<std::string>& needed) {
  StockSection section{table.id(row, "name")};
  const auto refuse = [&](const std::string& problem) {
    throw InputError(table.where(row), fmt::format("section {}: {}", section.name, problem));
  };
  std::optional<double> area = table.optional_number(row, "area");
  for (const HollowColumns& hollow : hollow_columns) {
    if (table.has(hollow.outside)) {
      const double outside = table.number(row, hollow.outside);
      const double t = table.number(row, "t");
      section.dimensions[hollow.middle] = outside - t;
      area = area.value_or(hollow.perimeter_over_size * (outside - t) * t);
    } else if (area && needed.contains(hollow.middle) && table.has("t")) {
      const double t = table.number(row, "t");
      const double middle = *area / (hollow.perimeter_over_size * t);
      if (table.number(row, hollow.middle) > middle + t / 2) {
        refuse(
            fmt::format("by its area and t, {} is not measured to the middle of the wall. If it "
                        "is the outside, call that column {}",
                        hollow.middle, hollow.outside));
      }
    }
  }
  section.area = area ? *area : table.number(row, "area");
  if (!(section.area > 0)) {
    refuse("the area must be positive");
  }
  for (const std::string& name : needed) {
    if (!section.dimensions.contains(name)) {
      section.dimensions[name] = table.number(row, name);
    }
  }
  return section;
}

void check_columns(const Table& table, const std::set<std::string>& dimensions,
                   const Location& where) {
  std::set<std::string> needed = dimensions;
  needed.insert("area");
  for (const HollowColumns& hollow : hollow_columns) {
    if (table.has(hollow.outside)) {
      needed.erase("area");
      needed.erase(hollow.middle);
      needed.insert("t");
    }
  }
  std::erase_if(needed, [&](const std::string& column) { return table.has(column); });
  if (!needed.empty()) {
    std::string problem =
        "the catalogue lacks the column " + listed({needed.begin(), needed.end()});
    for (const HollowColumns& hollow : hollow_columns) {
      if (dimensions.contains(hollow.middle) && !table.has(hollow.outside)) {
        problem +=
            fmt::format("; {} with t will do for area and {}", hollow.outside, hollow.middle);
      }
    }
    throw InputError(where, problem);
  }
  if (table.rows() == 0) {
    throw InputError(where, "the catalogue has no sections");
  }
}

}  // namespace
}  // namespace detail

std::vector<StockSection> read_catalogue(const std::filesystem::path& file, const Model& model,
                                         const Options& options, std::vector<Diagnostic>* notes) {
  const Table table(file, {"name"});
  std::set<std::string> needed;
  const Analysis start = analyze(model, options);
  const std::vector<detail::Slot> slots = detail::find_slots(model, start);
  for (const detail::Slot& slot : slots) {
    for (const auto& dimension : slot.dimensions) {
      needed.insert(dimension.first);
    }
  }
  detail::check_columns(table, needed, {file.string()});
  const std::optional<Diagnostic> reminder = detail::check_catalogue_units(table, model);
  if (notes != nullptr) {
    notes->insert(notes->end(), table.notes().begin(), table.notes().end());
    if (reminder) {
      notes->push_back(*reminder);
    }
  }

  detail::Faults faults;
  std::vector<StockSection> sections;
  std::set<std::string> names;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    faults.attempt([&] {
      sections.push_back(detail::read_section(table, row, needed));
      if (!names.insert(sections.back().name).second) {
        throw InputError(table.where(row), "duplicate section " + sections.back().name);
      }
    });
  }
  faults.throw_if_any();
  detail::check_bounds(slots, sections, start, {file.string()});
  return sections;
}

}  // namespace corbel::subsystems
