#include "corbel/table.hpp"

#include <algorithm>
#include <map>

#include "corbel/files.hpp"
#include "io/number.hpp"
#include "io/table/csv.hpp"
#include "io/table/decimal_marks.hpp"
#include "io/table/header.hpp"
#include "io/text.hpp"

namespace corbel {

using detail::in_quotes;

struct Table::Cells {
  struct Column : detail::Heading {
    std::size_t position = 0;
    detail::DecimalMarks marks{};
  };

  Cells(std::string name, std::string_view text, detail::HeaderPlace place)
      : file(std::move(name)), header(place), csv(text, place.delimiter) {
    if (const auto line = csv.open_quote()) {
      throw InputError({file, *line}, "a quote opens here and is never closed");
    }
    read_header();
    for (std::size_t row = header.row + 1; row < csv.size(); ++row) {
      const bool units = row == header.row + 1 && read_units(row);
      if (!units && !is_comment(row) && !repeats_header(row)) {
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

 private:
  void read_header() {
    if (csv.width(header.row) > detail::max_table_columns) {
      fail(header.row, "the table has more columns than the limit of " +
                           std::to_string(detail::max_table_columns));
    }
    for (std::size_t k = 0; k < csv.width(header.row); ++k) {
      if (auto heading = detail::split_heading(csv.cell(header.row, k)); !heading.name.empty()) {
        by_key.emplace(detail::column_key(heading.name), columns.size());
        columns.push_back({std::move(heading), k});
      }
    }
  }

  [[nodiscard]] bool all_cells(std::size_t row, std::size_t from,
                               bool (*holds)(std::string_view)) const {
    while (from < csv.width(row) && holds(csv.cell(row, from))) {
      ++from;
    }
    return from >= csv.width(row);
  }

  [[nodiscard]] bool is_blank_from(std::size_t row, std::size_t from) const {
    return all_cells(row, from, [](std::string_view cell) { return cell.empty(); });
  }

  /// A row of nothing but `[mm]` and the like, under the header.
  bool read_units(std::size_t row) {
    const bool found = all_cells(row, 0, [](std::string_view cell) {
      const detail::Heading heading = detail::split_heading(cell);
      return cell.empty() ||
             (heading.name.empty() && !heading.unit.empty() && !detail::is_digit(heading.unit[0]));
    });
    for (Column& column : columns) {
      if (found && column.unit.empty()) {
        column.unit = detail::split_heading(csv.cell(row, column.position)).unit;
      }
    }
    return found;
  }

  /// The blank after the sign tells a comment from a name such as `#4`, and from `#N/A`.
  [[nodiscard]] bool is_comment(std::size_t row) const {
    return csv.cell(row, 0).starts_with("# ") || (csv.cell(row, 0) == "#" && is_blank_from(row, 1));
  }

  [[nodiscard]] bool repeats_header(std::size_t row) const {
    return std::all_of(columns.begin(), columns.end(), [&](const Column& column) {
      return csv.cell(row, column.position) == csv.cell(header.row, column.position);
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
  const std::string text = read_text(file);
  const detail::HeaderPlace header = detail::find_header(text, file.string(), required, any_of);
  const std::size_t cells = std::count_if(
      text.begin(), text.end(), [&](char c) { return c == header.delimiter || c == '\n'; });
  if (cells > detail::max_table_cells) {
    throw InputError(Location{file.string()}, "the table has more cells than the limit of " +
                                                  std::to_string(detail::max_table_cells));
  }
  cells_ = std::make_shared<const Cells>(file.string(), text, header);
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
  const std::string cell = text(row, column);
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
  throw fault(in_quotes(cell) + " is not a finite number");
}

}  // namespace corbel
