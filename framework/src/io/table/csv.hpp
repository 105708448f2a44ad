#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace corbel::detail {

/// Delimited text cut into trimmed cells, without its blank rows.
class CsvRows {
 public:
  /// Reads no more than `most_rows`. Quotes follow RFC 4180; one inside a cell is just a character.
  CsvRows(std::string_view text, char delimiter, std::size_t most_rows = SIZE_MAX);

  [[nodiscard]] std::size_t size() const { return lines_.size(); }
  [[nodiscard]] std::size_t width(std::size_t row) const { return rows_[row + 1] - rows_[row]; }
  [[nodiscard]] int line(std::size_t row) const { return lines_[row]; }
  /// Empty past the row's end.
  [[nodiscard]] std::string_view cell(std::size_t row, std::size_t column) const;
  /// The line of a quote that is never closed.
  [[nodiscard]] std::optional<int> open_quote() const { return open_quote_; }

 private:
  void read_cell(std::string_view& text, char delimiter, int& line);

  std::string characters_;
  std::vector<std::uint32_t> cells_{0};
  std::vector<std::uint32_t> rows_{0};
  std::vector<int> lines_;
  std::optional<int> open_quote_;
};

}  // namespace corbel::detail
