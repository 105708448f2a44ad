#include "corbel/table.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "corbel/files.hpp"
#include "io/number.hpp"
#include "io/reading.hpp"
#include "io/table/csv.hpp"
#include "io/table/decimal_marks.hpp"
#include "io/table/header.hpp"
#include "io/table/unit_symbols.hpp"
#include "io/text.hpp"
#include "io/unicode.hpp"

namespace corbel {

using detail::in_quotes;

namespace {

/// "mm" for a cell that holds just `[mm]` or `(mm)`; else empty.
std::string bracketed_unit(std::string_view cell) {
  const detail::Heading heading = detail::split_heading(cell);
  return heading.name.empty() && !heading.unit.empty() && !detail::is_digit(heading.unit[0])
             ? heading.unit
             : "";
}

bool is_numeric(std::string_view cell) {
  return detail::parse_number(cell, '.') || detail::parse_number(cell, ',');
}

/// What stands in a row of units under a column that has none.
bool says_no_unit(std::string_view cell) {
  const std::string word = detail::lower_case(cell);
  return word.empty() || word == "-" || word == "–" || word == "—" || word == "unit" ||
         word == "units";
}

}  // namespace

struct Table::Cells {
  struct Column : detail::Heading {
    std::size_t position = 0;
    detail::DecimalMarks marks{};
  };

  Cells(std::string name, std::string_view text, detail::HeaderPlace place,
        std::vector<Diagnostic> guesses)
      : file(std::move(name)),
        header(place),
        csv(text, place.delimiter),
        notes(std::move(guesses)) {
    if (const auto line = csv.open_quote()) {
      throw InputError({file, *line}, "a quote opens here and is never closed");
    }
    read_header();
    std::size_t last_heading = header.row;
    if (header.row + 1 < csv.size() && holds_units(header.row + 1)) {
      read_units(++last_heading);
    }
    for (std::size_t row = last_heading + 1; row < csv.size(); ++row) {
      if (!is_comment(row) && !repeats(row, header.row) && !repeats(row, last_heading)) {
        read_row(row);
      }
    }
    for (const Column& column : columns) {
      marks.add(column.marks);
    }
  }

  /// Null if there is none. The exact spelling goes first, as `L` and `l` may both be there.
  [[nodiscard]] const Column* find(std::string_view name) const {
    const auto [first, last] = by_key.equal_range(detail::column_key(name));
    const auto exact = [&](const auto& entry) { return columns[entry.second].name == name; };
    const auto exact_count = std::count_if(first, last, exact);
    if ((exact_count > 0 ? exact_count : std::distance(first, last)) > 1) {
      fail(header.row, "the header has more than one column " + in_quotes(name));
    }
    if (first == last) {
      return nullptr;
    }
    return &columns[(exact_count > 0 ? std::find_if(first, last, exact) : first)->second];
  }

  [[noreturn]] void fail(std::size_t row, const std::string& message) const {
    throw InputError({file, csv.line(row)}, message);
  }

  std::string file;
  detail::HeaderPlace header;
  detail::CsvRows csv;
  std::vector<Column> columns;
  std::multimap<std::string, std::size_t> by_key;
  /// Those of `csv` that hold data.
  std::vector<std::size_t> rows;
  detail::DecimalMarks marks;
  std::vector<Diagnostic> notes;

 private:
  void read_header() {
    // The search for the header saw only the start of the file.
    detail::check_width(csv.width(header.row), {file, csv.line(header.row)});
    for (std::size_t k = 0; k < csv.width(header.row); ++k) {
      if (auto heading = detail::split_heading(csv.cell(header.row, k)); !heading.name.empty()) {
        by_key.emplace(detail::column_key(heading.name), columns.size());
        columns.push_back({std::move(heading), k});
      }
    }
  }

  [[nodiscard]] bool is_blank_from(std::size_t row, std::size_t from) const {
    while (from < csv.width(row) && csv.cell(row, from).empty()) {
      ++from;
    }
    return from >= csv.width(row);
  }

  /// Whether the row has nothing but units: `[mm]` and the like, or a bare `mm` or `-` above a
  /// number.
  [[nodiscard]] bool holds_units(std::size_t row) const {
    bool found = false;
    for (std::size_t k = 0; k < csv.width(row); ++k) {
      const std::string_view cell = csv.cell(row, k);
      const std::string_view below = row + 1 < csv.size() ? csv.cell(row + 1, k) : "";
      const bool is_bare = !cell.empty() && (says_no_unit(cell) || detail::looks_like_unit(cell));
      if (!bracketed_unit(cell).empty() || (is_bare && is_numeric(below))) {
        found = true;
      } else if (!says_no_unit(cell) && !(is_bare && below.empty())) {
        return false;
      }
    }
    return found;
  }

  void read_units(std::size_t row) {
    for (Column& column : columns) {
      const std::string_view cell = csv.cell(row, column.position);
      const std::string bracketed = bracketed_unit(cell);
      const std::string unit = bracketed.empty() ? std::string(cell) : bracketed;
      if (says_no_unit(unit)) {
        continue;
      }
      if (!column.unit.empty() && column.unit != unit) {
        fail(row, "the column " + in_quotes(column.name) + " is in " + in_quotes(unit) +
                      " here, and in " + in_quotes(column.unit) + " in the header");
      }
      column.unit = unit;
    }
  }

  /// The blank after the sign tells a comment from a name such as `#4`, and from `#N/A`.
  [[nodiscard]] bool is_comment(std::size_t row) const {
    return csv.cell(row, 0).starts_with("# ") || (csv.cell(row, 0) == "#" && is_blank_from(row, 1));
  }

  [[nodiscard]] bool repeats(std::size_t row, std::size_t other) const {
    return std::all_of(columns.begin(), columns.end(), [&](const Column& column) {
      return csv.cell(row, column.position) == csv.cell(other, column.position);
    });
  }

  void read_row(std::size_t row) {
    // An unquoted decimal comma pushes cells to the right, where the last may well be blank.
    const std::size_t width = csv.width(header.row);
    const bool uneven = !rows.empty() && csv.width(row) != csv.width(rows.back());
    for (const std::size_t wide : {rows.empty() ? row : rows.back(), row}) {
      if (csv.width(wide) > width &&
          (!is_blank_from(wide, width) || (uneven && header.delimiter == ','))) {
        fail(wide, "the row has " + std::to_string(csv.width(wide)) + " cells and the header " +
                       std::to_string(width) +
                       (header.delimiter == ',' ? "; a cell with a comma in it needs quotes" : ""));
      }
    }
    rows.push_back(row);
    for (std::size_t k = 0; k < columns.size() && columns[k].position < csv.width(row); ++k) {
      columns[k].marks.observe(csv.cell(row, columns[k].position));
    }
  }
};

Table::Table(const std::filesystem::path& file, const std::vector<std::string>& required,
             const std::vector<std::string>& any_of) {
  const detail::InputLog log;
  const std::string text = read_text(file);
  const detail::HeaderPlace header = detail::find_header(text, file.string(), required, any_of);
  const std::size_t cells = std::count_if(
      text.begin(), text.end(), [&](char c) { return c == header.delimiter || c == '\n'; });
  if (cells > detail::max_table_cells) {
    throw InputError(Location{file.string()}, "the table has more cells than the limit of " +
                                                  std::to_string(detail::max_table_cells));
  }
  cells_ = std::make_shared<const Cells>(file.string(), text, header, log.notes());
}

Table Table::without_repeated_columns() const {
  Cells cells = *cells_;
  std::set<std::string> seen;
  const auto is_repeat = [&](const Cells::Column& column) {
    return !seen.insert(column.name).second;
  };
  cells.columns.erase(std::ranges::find_if(cells.columns, is_repeat), cells.columns.end());
  std::erase_if(cells.by_key,
                [&](const auto& entry) { return entry.second >= cells.columns.size(); });
  Table table = *this;
  table.cells_ = std::make_shared<const Cells>(std::move(cells));
  return table;
}

std::size_t Table::rows() const { return cells_->rows.size(); }

std::vector<std::string> Table::columns() const {
  std::vector<std::string> names;
  for (const Cells::Column& column : cells_->columns) {
    names.push_back(column.name);
  }
  return names;
}

bool Table::has(std::string_view column) const { return cells_->find(column) != nullptr; }

std::string Table::unit(std::string_view column) const {
  const Cells::Column* found = cells_->find(column);
  return found != nullptr ? found->unit : "";
}

Location Table::where(std::size_t row) const {
  return {cells_->file, cells_->csv.line(cells_->rows.at(row))};
}

const std::vector<Diagnostic>& Table::notes() const { return cells_->notes; }

std::string Table::text(std::size_t row, std::string_view column) const {
  const Cells::Column* found = cells_->find(column);
  return found != nullptr ? std::string(cells_->csv.cell(cells_->rows.at(row), found->position))
                          : "";
}

std::string Table::id(std::size_t row, std::string_view column) const {
  std::string name = text(row, column);
  if (name.empty()) {
    throw InputError(where(row), "the column " + in_quotes(column) + " is blank");
  }
  const std::size_t mark = name.find_first_not_of("0123456789", name.starts_with('-') ? 1 : 0);
  if (mark != std::string::npos && mark > 0 && (name[mark] == '.' || name[mark] == ',') &&
      name.find_first_not_of('0', mark + 1) == std::string::npos) {
    // `1.000` may be the id 1 or the id 1000.
    if (detail::could_be_thousands(name) && std::abs(number(row, column)) >= 1000) {
      return name.erase(mark, 1);
    }
    name.erase(mark);
  }
  return name;
}

double Table::number(std::size_t row, std::string_view column) const {
  if (const auto value = optional_number(row, column)) {
    return *value;
  }
  throw InputError(where(row), "the column " + in_quotes(column) + " is blank, and needs a number");
}

std::optional<double> Table::optional_number(std::size_t row, std::string_view column) const {
  const std::string cell = detail::in_usual_width(text(row, column));
  if (cell.empty()) {
    return {};
  }
  const auto fault = [&](const std::string& cause) {
    return InputError(where(row), "in the column " + in_quotes(column) + ", " + cause);
  };
  if (detail::could_be_thousands(cell)) {
    const bool point_is_usual = cells_->header.delimiter == ',' || cells_->columns.size() == 1;
    const auto mark =
        cells_->find(column)->marks.settle(cell[cell.size() - 4], cells_->marks, point_is_usual);
    if (!mark) {
      throw fault(detail::ambiguous_number(cell));
    }
    return detail::parse_number(cell, *mark);
  }
  for (const char mark : {'.', ','}) {
    if (const auto value = detail::parse_number(cell, mark)) {
      return value;
    }
  }
  const bool may_be_units =
      row == 0 &&
      std::none_of(cells_->columns.begin(), cells_->columns.end(),
                   [&](const auto& each) {
                     return is_numeric(cells_->csv.cell(cells_->rows[row], each.position));
                   }) &&
      std::none_of(cell.begin(), cell.end(), detail::is_digit);
  throw fault(
      in_quotes(cell) + " is not a finite number" +
      (may_be_units ? "; if this row gives units, write each in brackets, as in [mm]" : ""));
}

}  // namespace corbel
