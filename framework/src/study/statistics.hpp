#pragma once

#include <cstddef>
#include <vector>

#include "corbel/study.hpp"
#include "study/row.hpp"

namespace corbel::detail {

/// Whether the cases are samples of one population, and the study asks about its scatter.
bool has_statistics(const Study& study);

/// Gathers a study's `scatter` and `risks` while its rows pass by. Every case counts towards the
/// risks. The scatter comes from a random share of them, if all would pass `max_scatter_numbers`.
class Statistics {
 public:
  Statistics(const Study& study, const RowLayout& columns, std::size_t rows);

  void add(const Row& row);
  void finish(StudyResult& result) const;

 private:
  const Study& study_;
  const RowLayout& columns_;
  double share_kept_;
  /// By column: the inputs, and the objective with the results.
  std::vector<std::vector<double>> inputs_;
  std::vector<std::vector<double>> results_;
  /// For each limit, and then for any: the cases that break it.
  std::vector<std::size_t> failures_;
  std::size_t cases_ = 0;
};

}  // namespace corbel::detail
