#include "subproblem/blocks.hpp"

#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>

namespace corbel::detail {
namespace {

constexpr Index longest_local_row = 16;

bool is_long(const Pattern& pattern, Index row) {
  return pattern.end(row) - pattern.begin(row) > longest_local_row;
}

/// The variables that far more short rows read than read a typical one.
std::vector<char> widely_read(const Pattern& pattern, Index variables) {
  std::vector<Index> readers(variables);
  for (Index j = 0; j < pattern.rows(); ++j) {
    if (!is_long(pattern, j)) {
      for (Index k = pattern.begin(j); k < pattern.end(j); ++k) {
        ++readers[pattern.columns[k]];
      }
    }
  }
  Index most = 48;
  if (variables > longest_local_row) {
    std::vector<Index> sorted = readers;
    std::nth_element(sorted.begin(), sorted.begin() + variables / 2, sorted.end());
    most = std::max(most, 4 * sorted[variables / 2]);
  }
  std::vector<char> shared(variables);
  std::transform(readers.begin(), readers.end(), shared.begin(),
                 [&](Index count) { return count > most; });
  return shared;
}

}  // namespace

Blocks find_blocks(const Pattern& pattern, Index variables) {
  const std::vector<char> shared = widely_read(pattern, variables);
  boost::disjoint_sets_with_storage<> sets(variables);
  std::vector<Index> anchor(pattern.rows(), -1);
  for (Index j = 0; j < pattern.rows(); ++j) {
    for (Index k = pattern.begin(j); k < pattern.end(j) && !is_long(pattern, j); ++k) {
      if (const Index i = pattern.columns[k]; shared[i] == 0) {
        if (anchor[j] >= 0) {
          sets.union_set(anchor[j], i);
        }
        anchor[j] = i;
      }
    }
  }

  Blocks blocks{.of_variable = std::vector<Index>(variables, Blocks::linking),
                .of_row = std::vector<Index>(pattern.rows(), Blocks::linking)};
  for (Index i = 0; i < variables; ++i) {
    if (shared[i] == 0) {
      Index& block = blocks.of_variable[sets.find_set(i)];
      block = block == Blocks::linking ? blocks.count++ : block;
      blocks.of_variable[i] = block;
    }
  }
  for (Index j = 0; j < pattern.rows(); ++j) {
    if (!is_long(pattern, j)) {
      blocks.of_row[j] = anchor[j] >= 0 ? blocks.of_variable[anchor[j]] : blocks.count++;
    }
  }
  return blocks;
}

}  // namespace corbel::detail
