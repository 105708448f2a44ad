#pragma once

#include <cstddef>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "corbel/result.hpp"

namespace corbel::detail {

/// The names of the values that differ from study to study.
struct RowLayout {
  /// The varied parameters, then `start` if there are several.
  std::vector<std::string> inputs{};
  /// The recorded variables and outputs, then the slopes or the limits' utilisations.
  std::vector<std::string> results{};
  /// The limits to which the last results belong.
  std::vector<std::string> limits{};
};

/// One finished case. A value that does not exist is NaN.
struct Row {
  std::size_t index = 0;
  std::vector<double> inputs{};
  Status status = Status::evaluation_failed;
  double objective = std::numeric_limits<double>::quiet_NaN();
  int analyses = 0;
  double max_violation = std::numeric_limits<double>::quiet_NaN();
  std::vector<double> results{};
  std::string message{};
  /// Whether it is an analysis that meets every limit. That word then stands for the status.
  bool is_feasible = false;

  [[nodiscard]] std::string_view outcome() const {
    return is_feasible ? "feasible" : to_string(status);
  }
};

/// The first line of results.csv, without its line end.
std::string heading(const RowLayout& columns);

/// A row as the store keeps it and ranks send it: one line, without its line end, of
/// `checksum,case,inputs...,status,objective,analyses,max_violation,results...,message`.
std::string encode(const Row& row);

/// Reads any bytes into `row`, and says whether they were an intact line with these columns.
bool decode(std::string_view line, const RowLayout& columns, Row& row);

/// The index that a line claims to have: quick, and unchecked.
std::optional<std::size_t> claimed_index(std::string_view line);

/// The part of an intact line from the case to the last result, and the comma after it.
std::string_view numeric_cells(std::string_view line, const Row& row);

}  // namespace corbel::detail
