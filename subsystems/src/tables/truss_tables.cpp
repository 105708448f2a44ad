#include "tables/truss_tables.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/algorithm/string/predicate.hpp>

namespace corbel::subsystems::detail {
namespace {

/// To pass over a column such as `Fy/kN` or `z_mm` would leave out a load or a dimension.
void refuse_lookalikes(const Table& table, const std::string& file, const std::string& absent) {
  for (const std::string& heading : table.columns()) {
    if (boost::istarts_with(heading, absent, std::locale::classic()) &&
        heading.find_first_of(" _-/,([", absent.size()) == absent.size()) {
      throw InputError({file},
                       fmt::format("the column '{}' is not read. If it is {}, call it so, "
                                   "with any unit in brackets; if not, give it another name",
                                   heading, absent));
    }
  }
}

}  // namespace

template <class Row, class Prepare, class Read>
std::vector<Row> TrussTables::read_rows(const std::filesystem::path& file, const Columns& required,
                                        const Columns& optional, const Prepare& prepare,
                                        const Read& read) {
  std::vector<Row> rows;
  faults_.attempt([&] {
    const Table table(file, required);
    prepare(table);
    // A misspelt optional column would otherwise go unnoticed.
    Columns absent;
    std::copy_if(optional.begin(), optional.end(), std::back_inserter(absent),
                 [&](const std::string& column) { return !table.has(column); });
    for (const std::string& column : absent) {
      refuse_lookalikes(table, file.string(), column);
    }
    const std::size_t known = required.size() + optional.size() - absent.size();
    if (!absent.empty() && table.columns().size() > known) {
      notes_.push_back({{file.string()},
                        fmt::format("not all of the columns {} are read; the other names known "
                                    "here are {}",
                                    listed(table.columns()), listed(absent))});
    }
    for (std::size_t row = 0; row < table.rows(); ++row) {
      faults_.attempt([&] {
        rows.push_back(read(table, row));
        rows.back().where = table.where(row);
      });
    }
  });
  return rows;
}

std::vector<TrussLayout::Node> TrussTables::nodes(const std::filesystem::path& file) {
  return read_rows<TrussLayout::Node>(
      file, {"id", "x", "y", "fixed"}, {"z"},
      [&](const Table& table) {
        units_.add(table, {"x", "y", "z"}, Units::Kind::length);
      },
      [](const Table& table, std::size_t row) {
        const double z = table.has("z") ? table.number(row, "z") : 0;
        return TrussLayout::Node{table.id(row, "id"),
                                 {table.number(row, "x"), table.number(row, "y"), z},
                                 table.text(row, "fixed")};
      });
}

std::vector<TrussLayout::Member> TrussTables::members(const std::filesystem::path& file) {
  return read_rows<TrussLayout::Member>(
      file, {"id", "node_a", "node_b"}, {"group"}, [](const Table&) {},
      [](const Table& table, std::size_t row) {
        return TrussLayout::Member{table.id(row, "id"), table.id(row, "node_a"),
                                   table.id(row, "node_b"),
                                   table.text(row, "group").empty() ? "" : table.id(row, "group")};
      });
}

std::vector<TrussLayout::Action> TrussTables::actions(const std::filesystem::path& file,
                                                      const Columns& components, Units::Kind kind) {
  const auto prepare = [&](const Table& table) {
    if (std::none_of(components.begin(), components.end(),
                     [&](const std::string& column) { return table.has(column); })) {
      throw InputError({file.string()}, "the table needs one of the columns " + listed(components));
    }
    units_.add(table, components, kind);
  };
  return read_rows<TrussLayout::Action>(
      file, {"case", "node"}, components, prepare, [&](const Table& table, std::size_t row) {
        TrussLayout::Action action{table.id(row, "case"), table.id(row, "node")};
        for (std::size_t axis = 0; axis < 3; ++axis) {
          action.value[axis] = table.optional_number(row, components[axis]).value_or(0);
        }
        return action;
      });
}

std::vector<TrussLayout::Action> TrussTables::loads(const std::filesystem::path& file) {
  return actions(file, {"fx", "fy", "fz"}, Units::Kind::force);
}

std::vector<TrussLayout::Action> TrussTables::settlements(const std::filesystem::path& file) {
  return actions(file, {"dx", "dy", "dz"}, Units::Kind::length);
}

std::vector<TrussDesign::Group> TrussTables::groups(const std::filesystem::path& file) {
  const auto prepare = [&](const Table& table) {
    units_.add(table, {"area_min", "area_max", "area_start"}, Units::Kind::area);
    units_.add(table, {"tension_limit", "compression_limit", "modulus"}, Units::Kind::stress);
    units_.add(table, {"density"}, Units::Kind::density);
  };
  const Columns keys{"area_min",          "area_max", "area_start", "tension_limit",
                     "compression_limit", "modulus",  "density"};
  return read_rows<TrussDesign::Group>(
      file, {"group"}, keys, prepare, [&](const Table& table, std::size_t row) {
        const auto cell = [&](std::size_t key) { return table.optional_number(row, keys[key]); };
        return TrussDesign::Group{
            table.id(row, "group"), cell(0), cell(1), cell(2), cell(3), cell(4), cell(5), cell(6)};
      });
}

std::vector<Diagnostic> TrussTables::finish() {
  faults_.throw_if_any();
  if (const std::optional<Diagnostic> reminder = units_.reminder()) {
    notes_.push_back(*reminder);
  }
  return notes_;
}

}  // namespace corbel::subsystems::detail
