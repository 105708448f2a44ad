#include "io/table/csv.hpp"

#include <algorithm>

#include "corbel/table.hpp"
#include "io/text.hpp"

namespace corbel::detail {

CsvRows::CsvRows(std::string_view text, char delimiter, std::size_t most_rows) {
  for (int line = 1; !text.empty() && size() < most_rows; ++line) {
    const int first_line = line;
    bool more = true;
    while (more) {
      read_cell(text, delimiter, line);
      more = text.starts_with(delimiter);
      text.remove_prefix(text.empty() ? 0 : 1);
    }
    if (cells_.back() == cells_[rows_.back()]) {
      cells_.resize(rows_.back() + 1);
    } else {
      rows_.push_back(cells_.size() - 1);
      lines_.push_back(first_line);
    }
  }
}

void CsvRows::read_cell(std::string_view& text, char delimiter, int& line) {
  std::string quoted;
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(' ')));
  for (bool doubled = false; text.starts_with('"'); doubled = true) {
    const std::size_t end = std::min(text.size(), text.find('"', 1));
    if (end == text.size()) {
      open_quote_ = line;
    }
    const std::string_view part = text.substr(1, end - 1);
    quoted.append(doubled ? "\"" : "").append(part);
    line += static_cast<int>(std::count(part.begin(), part.end(), '\n'));
    text.remove_prefix(std::min(text.size(), end + 1));
  }
  const auto ends_cell = [&](char c) { return c == delimiter || c == '\n'; };
  const std::string_view rest =
      text.substr(0, std::find_if(text.begin(), text.end(), ends_cell) - text.begin());
  characters_ += trimmed(quoted.empty() ? rest : quoted.append(rest));
  cells_.push_back(characters_.size());
  text.remove_prefix(rest.size());
}

std::string_view CsvRows::cell(std::size_t row, std::size_t column) const {
  if (column >= width(row)) {
    return {};
  }
  const std::size_t k = rows_[row] + column;
  return std::string_view(characters_).substr(cells_[k], cells_[k + 1] - cells_[k]);
}

}  // namespace corbel::detail

std::string corbel::csv_cell(std::string_view text) {
  const std::string_view visible = detail::trimmed(text);
  const bool reads_as_formula = visible.substr(0, 1).find_first_of("=+-@") == 0;
  std::string cell = (reads_as_formula ? "'" : "") + std::string(text);
  if (visible.size() == text.size() && cell.find_first_of(",;\t\"\r\n") == std::string::npos) {
    return cell;
  }
  detail::replace_all(cell, "\"", "\"\"");
  return '"' + cell + '"';
}
