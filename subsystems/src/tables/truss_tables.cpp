#include "tables/truss_tables.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/algorithm/string/case_conv.hpp>
#include <boost/algorithm/string/classification.hpp>
#include <boost/algorithm/string/predicate.hpp>
#include <boost/algorithm/string/split.hpp>
#include <cctype>

#include "io/unicode.hpp"

namespace corbel::subsystems::detail {
namespace {

using corbel::detail::in_usual_width;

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

bool is_among(const Table& table, const std::string& heading,
              const std::vector<std::string>& known) {
  const auto plain = [](const std::string& written) {
    std::string name = in_usual_width(written);
    std::ranges::replace(name, ' ', '_');
    return name;
  };
  return heading.empty() || std::ranges::any_of(known, [&](const std::string& name) {
           return table.has(name) && boost::iequals(plain(heading), name, std::locale::classic());
         });
}

/// The cell's number, unless it is blank or text.
std::optional<double> plain_number(const Table& table, std::size_t row, const std::string& column) {
  try {
    return table.optional_number(row, column);
  } catch (const InputError&) {
    return {};
  }
}

bool is_name(const std::string& text) {
  const auto is_letter = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
  return !text.empty() && std::isdigit(static_cast<unsigned char>(text[0])) == 0 &&
         std::ranges::all_of(text, is_letter);
}

/// The name of a size's bound or start, such as h_min for `H Min`, if the heading spells one.
std::optional<std::string> as_bound(const std::string& heading) {
  std::string name = boost::to_lower_copy(heading, std::locale::classic());
  std::ranges::replace_if(
      name, [](char c) { return c == ' ' || c == '-'; }, '_');
  const bool is_bound =
      name.ends_with("_min") || name.ends_with("_max") || name.ends_with("_start");
  return is_bound && is_name(name) ? std::optional(name) : std::nullopt;
}

/// Whether a column's cells are all numbers or blank.
bool is_numeric(const Table& table, const std::string& column) {
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (!plain_number(table, row, column) && !table.text(row, column).empty()) {
      return false;
    }
  }
  return true;
}

std::optional<std::size_t> first_nonzero(const Table& table, const std::string& column) {
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (plain_number(table, row, column).value_or(0) != 0) {
      return row;
    }
  }
  return {};
}

/// Such as P, Py, M1, load_x or Vertical force.
bool sounds_like_load(const std::string& heading) {
  const std::string name = boost::to_lower_copy(heading, std::locale::classic());
  const bool ends_in_axis = name.find_last_of("xyz123") + 1 == name.size();
  return name.size() == 1 || name.ends_with("load") || name.ends_with("force") ||
         (ends_in_axis && (name.size() <= 3 || name.find_last_of(" _-") + 2 == name.size()));
}

const std::vector<std::string> steel_columns{"sections", "unbraced", "yield", "effective_length"};

/// A misspelt column would leave a member with more bracing, or a stronger steel, than it has.
void check_steel_columns(const Table& table, const std::string& file,
                         std::vector<std::string> known) {
  known.insert(known.end(), steel_columns.begin(), steel_columns.end());
  for (const std::string& heading : table.columns()) {
    if (!is_among(table, heading, known) && is_numeric(table, heading) &&
        first_nonzero(table, heading)) {
      throw InputError({file}, fmt::format("the column '{}' holds numbers but is not read. Under a "
                                           "code, a group takes {}, modulus and density",
                                           heading, listed(steel_columns)));
    }
  }
}

/// Patterns stand apart by spaces, commas or semicolons. A part that starts with a digit, as in
/// `IPE 300`, belongs to the letters before it.
SteelDesign::Group read_steel_group(const Table& table, std::size_t row, std::string name) {
  SteelDesign::Group group{std::move(name),
                           {},
                           table.optional_number(row, "unbraced").value_or(1),
                           table.optional_number(row, "yield"),
                           table.optional_number(row, "effective_length"),
                           table.where(row)};
  std::vector<std::string> words;
  boost::split(words, table.text(row, "sections"), boost::is_any_of(" ,;"));
  std::erase(words, "");
  for (const std::string& word : words) {
    const bool continues =
        !group.sections.empty() &&
        std::isalpha(static_cast<unsigned char>(group.sections.back().back())) != 0 &&
        (word[0] == '*' || std::isdigit(static_cast<unsigned char>(word[0])) != 0);
    (continues ? group.sections.back() : group.sections.emplace_back()) += word;
  }
  return group;
}

}  // namespace

const std::string& TrussTables::Names::read(const Table& table, std::size_t row,
                                            std::string_view column) {
  const std::string name = table.id(row, column);
  return first_spellings_.try_emplace(in_usual_width(name), name).first->second;
}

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
    if (!absent.empty() && table.columns().size() > known + std::exchange(further_columns_, 0)) {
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

void TrussTables::read_vector(const Table& table, std::size_t row, const Columns& columns,
                              bool required, std::array<double, 3>& value,
                              TrussLayout::Formulas& formulas) {
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const std::string& column = columns[axis];
    try {
      value[axis] = required && table.has(column) ? table.number(row, column)
                                                  : table.optional_number(row, column).value_or(0);
    } catch (const InputError&) {
      const std::exception_ptr as_number = std::current_exception();
      const std::string text = table.text(row, column);
      try {
        formulas[axis] =
            formulas_.contains(text)
                ? formulas_.at(text)
                : formulas_.emplace(text, formula(text, table.where(row))).first->second;
      } catch (const InputError&) {
        std::rethrow_exception(as_number);
      }
      // Without a name in it, such as 1-2 or 3/4, it is more likely a date or a slip.
      if (std::ranges::none_of(text, [](unsigned char c) { return std::isalpha(c) != 0; })) {
        throw;
      }
    }
  }
}

std::vector<TrussLayout::Node> TrussTables::nodes(const std::filesystem::path& file) {
  return read_rows<TrussLayout::Node>(
      file, {"id", "x", "y", "fixed"}, {"z"},
      [&](const Table& table) {
        units_.add(table, {"x", "y", "z"}, Units::Kind::length);
        has_depth_ = table.has("z");
      },
      [&](const Table& table, std::size_t row) {
        TrussLayout::Node node{.id = nodes_.read(table, row, "id"),
                               .fixed = in_usual_width(table.text(row, "fixed"))};
        read_vector(table, row, {"x", "y", "z"}, true, node.position, node.formulas);
        return node;
      });
}

std::vector<TrussLayout::Member> TrussTables::members(const std::filesystem::path& file) {
  return read_rows<TrussLayout::Member>(
      file, {"id", "node_a", "node_b"},
      is_frame_ ? Columns{"group", "roll", "pinned"} : Columns{"group"}, [](const Table&) {},
      [&](const Table& table, std::size_t row) {
        TrussLayout::Member member{
            members_.read(table, row, "id"), nodes_.read(table, row, "node_a"),
            nodes_.read(table, row, "node_b"),
            table.text(row, "group").empty() ? "" : groups_.read(table, row, "group")};
        if (is_frame_) {
          member.roll = table.optional_number(row, "roll").value_or(0);
          member.pinned = in_usual_width(table.text(row, "pinned"));
        }
        return member;
      });
}

/// A column of numbers with a symbol for its heading is most likely a load under another name.
void TrussTables::prepare_loads(const Table& table, const std::filesystem::path& file,
                                const Columns& known, const Columns& components) {
  if (std::ranges::none_of(components,
                           [&](const std::string& column) { return table.has(column); })) {
    throw InputError({file.string()}, "the table needs one of the columns " + listed(components));
  }
  if (table.rows() == 0) {
    throw InputError({file.string()},
                     "the table has no rows; leave out its key if there are no such loads");
  }
  Columns all = known;
  all.insert(all.end(), components.begin(), components.end());
  for (const std::string& heading : table.columns()) {
    const bool is_stray = !is_among(table, heading, all) && sounds_like_load(heading);
    if (const auto row = is_stray ? first_nonzero(table, heading) : std::nullopt) {
      throw InputError(
          table.where(*row),
          fmt::format("the column '{}' holds numbers but is not read. If it is a load, call it one "
                      "of {}; if not, give it a longer name",
                      heading, listed(components)));
    }
  }
}

std::vector<TrussLayout::Action> TrussTables::actions(const std::filesystem::path& file,
                                                      const Columns& along, const Columns& about,
                                                      Units::Kind kind) {
  Columns components = along;
  components.insert(components.end(), about.begin(), is_frame_ ? about.end() : about.begin());
  const auto prepare = [&](const Table& table) {
    prepare_loads(table, file, {"case", "node"}, components);
    units_.add(table, along, kind);
  };
  return read_rows<TrussLayout::Action>(
      file, {"case", "node"}, components, prepare, [&](const Table& table, std::size_t row) {
        TrussLayout::Action action{cases_.read(table, row, "case"),
                                   nodes_.read(table, row, "node")};
        read_vector(table, row, along, false, action.value, action.formulas);
        for (std::size_t axis = 0; axis < 3 && is_frame_; ++axis) {
          action.moment[axis] = table.optional_number(row, about[axis]).value_or(0);
        }
        return action;
      });
}

std::vector<TrussLayout::Action> TrussTables::loads(const std::filesystem::path& file) {
  return actions(file, {"fx", "fy", "fz"}, {"mx", "my", "mz"}, Units::Kind::force);
}

std::vector<TrussLayout::Action> TrussTables::settlements(const std::filesystem::path& file) {
  return actions(file, {"dx", "dy", "dz"}, {"rx", "ry", "rz"}, Units::Kind::length);
}

std::vector<TrussLayout::MemberLoad> TrussTables::member_loads(const std::filesystem::path& file) {
  const Columns components{"wx", "wy", "wz"};
  const auto prepare = [&](const Table& table) {
    prepare_loads(table, file, {"case", "member"}, components);
    units_.add(table, components, Units::Kind::line_load);
  };
  return read_rows<TrussLayout::MemberLoad>(
      file, {"case", "member"}, components, prepare, [&](const Table& table, std::size_t row) {
        TrussLayout::MemberLoad load{cases_.read(table, row, "case"),
                                     members_.read(table, row, "member")};
        read_vector(table, row, components, false, load.value, load.formulas);
        return load;
      });
}

std::vector<TrussLayout::Factor> TrussTables::combinations(const std::filesystem::path& file) {
  const auto prepare = [&](const Table& table) {
    if (table.rows() == 0) {
      throw InputError({file.string()}, "the table has no rows, so nothing would be analysed");
    }
  };
  return read_rows<TrussLayout::Factor>(
      file, {"combination", "case", "factor"}, {}, prepare,
      [&](const Table& table, std::size_t row) {
        return TrussLayout::Factor{cases_.read(table, row, "combination"),
                                   cases_.read(table, row, "case"), table.number(row, "factor")};
      });
}

std::vector<TrussLayout::Mass> TrussTables::masses(const std::filesystem::path& file) {
  return read_rows<TrussLayout::Mass>(
      file, {"node", "mass"}, {},
      [&](const Table& table) { units_.add(table, {"mass"}, Units::Kind::mass); },
      [&](const Table& table, std::size_t row) {
        return TrussLayout::Mass{nodes_.read(table, row, "node"), table.number(row, "mass")};
      });
}

std::vector<TrussDesign::Group> TrussTables::groups(const std::filesystem::path& file,
                                                    bool has_others) {
  const Columns keys{"area_min",          "area_max", "area_start", "tension_limit",
                     "compression_limit", "modulus",  "density"};
  Columns values;
  const auto prepare = [&](const Table& table) {
    units_.add(table, {"area_min", "area_max", "area_start"}, Units::Kind::area);
    units_.add(table, {"tension_limit", "compression_limit", "stress_limit", "modulus"},
               Units::Kind::stress);
    units_.add(table, {"density"}, Units::Kind::density);
    Columns known = keys;
    known.insert(known.end(), {"group", "section", "stress_limit"});
    for (const std::string& heading : table.columns()) {
      // Text among a frame's bounds is an error, where any other column of text is a remark.
      const bool is_value =
          (is_frame_ && as_bound(heading)) || (is_name(heading) && is_numeric(table, heading));
      if (is_value && !is_among(table, heading, known)) {
        values.push_back(heading);
      }
    }
    if (table.has("stress_limit")) {
      values.emplace_back("stress_limit");
    }
    further_columns_ = (is_frame_ ? values.size() : 0) +
                       (table.has("section") && (has_others || is_frame_) ? 1 : 0);
    if (has_code_) {
      units_.add(table, {"yield"}, Units::Kind::stress);
      check_steel_columns(table, file.string(), known);
      further_columns_ = std::ranges::count_if(
          steel_columns, [&](const std::string& column) { return table.has(column); });
    }
  };
  return read_rows<TrussDesign::Group>(
      file, {"group"}, keys, prepare, [&](const Table& table, std::size_t row) {
        const auto cell = [&](std::size_t key) { return table.optional_number(row, keys[key]); };
        TrussDesign::Group group{groups_.read(table, row, "group"),
                                 cell(0),
                                 cell(1),
                                 cell(2),
                                 cell(3),
                                 cell(4),
                                 cell(5),
                                 cell(6)};
        if (has_code_) {
          steel_groups_.push_back(read_steel_group(table, row, groups_.read(table, row, "group")));
        }
        group.section = has_others || is_frame_ || has_code_ ? table.text(row, "section") : "";
        for (const std::string& name : values) {
          if (const std::optional<double> number = table.optional_number(row, name)) {
            // A user's formula may spell the heading as it stands, and a size reads its bound's
            // name.
            if (is_name(name)) {
              group.values[name] = *number;
            }
            if (const auto bound = is_frame_ ? as_bound(name) : std::nullopt) {
              group.values[*bound] = *number;
            }
          }
        }
        return group;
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
