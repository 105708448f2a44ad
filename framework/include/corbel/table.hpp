#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "corbel/errors.hpp"

namespace corbel {

/// A CSV table as people and spreadsheets save it. Column names match in any letter case, with
/// spaces for underscores and with or without a unit. Every fault throws an InputError that names
/// the file, line and column.
class Table {
 public:
  /// The header is the first row that holds all the `required` columns, and the most of `any_of`:
  /// at least one, if any are given.
  Table(const std::filesystem::path& file, const std::vector<std::string>& required,
        const std::vector<std::string>& any_of = {});

  /// The table up to the first heading that repeats an earlier one exactly.
  [[nodiscard]] Table without_repeated_columns() const;

  [[nodiscard]] std::size_t rows() const;
  /// The names as written, without their units.
  [[nodiscard]] std::vector<std::string> columns() const;
  [[nodiscard]] bool has(std::string_view column) const;
  /// "mm" for a header `x [mm]`; empty if there is none.
  [[nodiscard]] std::string unit(std::string_view column) const;
  [[nodiscard]] Location where(std::size_t row) const;
  /// What had to be guessed, such as a code page. During `load`, the model gets these by itself.
  [[nodiscard]] const std::vector<Diagnostic>& notes() const;

  /// Trimmed; empty if the cell is blank or the column absent.
  [[nodiscard]] std::string text(std::size_t row, std::string_view column) const;
  /// A name that must be there. `1.0` reads as `1`.
  [[nodiscard]] std::string id(std::size_t row, std::string_view column) const;
  [[nodiscard]] double number(std::size_t row, std::string_view column) const;
  [[nodiscard]] std::optional<double> optional_number(std::size_t row,
                                                      std::string_view column) const;

 private:
  struct Cells;
  std::shared_ptr<const Cells> cells_;
};

/// Text as one CSV cell that a spreadsheet shows as text and never runs as a formula.
std::string csv_cell(std::string_view text);

}  // namespace corbel
