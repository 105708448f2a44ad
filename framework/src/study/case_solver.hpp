#pragma once

#include <atomic>
#include <optional>
#include <string>
#include <vector>

#include "corbel/study.hpp"
#include "study/cases.hpp"
#include "study/row.hpp"

namespace corbel::detail {

/// Turns the index of a case into its row. Any number of threads may call it at once.
class CaseSolver {
 public:
  /// Checks the study against its model, without evaluating that. Throws InputError.
  /// The study must outlive this.
  explicit CaseSolver(const Study& study);

  [[nodiscard]] std::size_t size() const { return cases_.size(); }
  [[nodiscard]] const RowLayout& columns() const { return columns_; }
  [[nodiscard]] const std::vector<Diagnostic>& notes() const { return notes_; }

  /// The encoded row, or nothing if `stopping` cut the solve short. Values that the model refuses,
  /// such as a lower bound above the upper, make the case `evaluation_failed`.
  std::optional<std::string> operator()(std::size_t index, const std::atomic<bool>& stopping) const;

 private:
  /// The names in the last case, where a varied number of copies is usually the largest.
  [[nodiscard]] Analysis typical_names() const;
  [[nodiscard]] Options options_with(const std::vector<double>& values) const;
  /// As `infeasible`, which the row overrules if every limit holds.
  [[nodiscard]] Result analysed(const Options& options) const;
  [[nodiscard]] Values random_start(const Options& options, std::size_t start) const;
  [[nodiscard]] std::vector<double> results_of(const Result& result) const;

  const Study& study_;
  Cases cases_;
  /// The paths of the recorded variables and outputs.
  std::vector<std::string> recorded_;
  RowLayout columns_;
  std::vector<Diagnostic> notes_;
};

}  // namespace corbel::detail
