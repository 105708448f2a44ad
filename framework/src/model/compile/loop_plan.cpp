#include "model/compile/loop_plan.hpp"

#include <boost/pending/disjoint_sets.hpp>
#include <numeric>

namespace corbel::detail::engine {
namespace {

/// The connected sets of unknowns, one in each row.
Pattern connected_unknowns(const Source& unknowns, const Pattern& slopes) {
  boost::disjoint_sets_with_storage<> sets(unknowns.size);
  for (Index row = 0; row < unknowns.size; ++row) {
    for (Index k = slopes.begin(row); k < slopes.end(row); ++k) {
      if (slopes.columns[k] >= unknowns.first) {
        sets.union_set(row, slopes.columns[k] - unknowns.first);
      }
    }
  }
  Pattern blocks;
  blocks.columns.resize(unknowns.size);
  std::iota(blocks.columns.begin(), blocks.columns.end(), 0);
  std::stable_sort(blocks.columns.begin(), blocks.columns.end(),
                   [&](Index a, Index b) { return sets.find_set(a) < sets.find_set(b); });
  for (Index k = 1; k <= unknowns.size; ++k) {
    if (k == unknowns.size ||
        sets.find_set(blocks.columns[k]) != sets.find_set(blocks.columns[k - 1])) {
      blocks.starts.push_back(k);
    }
  }
  return blocks;
}

}  // namespace

Pattern find_loop_blocks(const Source& unknowns, const ChainBuilder::Totals& totals,
                         LoopPlan& plan) {
  plan.slopes = *totals.pattern;
  plan.first_slope = totals.first;
  plan.unknowns = connected_unknowns(unknowns, plan.slopes);

  std::vector<Index> block_of(unknowns.size);
  std::int64_t entries = 0;
  for (Index block = 0; block < plan.unknowns.rows(); ++block) {
    const auto members = plan.unknowns.row(block);
    std::unordered_map<Index, Index> column_of;
    for (const Index member : members) {
      column_of.emplace(unknowns.first + member, count_of(column_of));
      block_of[member] = block;
    }
    for (const Index member : members) {
      for (Index k = plan.slopes.begin(member); k < plan.slopes.end(member); ++k) {
        const auto [found, is_new] =
            column_of.try_emplace(plan.slopes.columns[k], count_of(column_of));
        if (is_new) {
          plan.externals.columns.push_back(found->first);
        }
        plan.slopes.columns[k] = found->second;
      }
    }
    plan.externals.end_row();
    entries = within(derivative_limit, entries + std::ssize(members) * std::ssize(column_of));
  }

  Pattern links;
  for (const Index block : block_of) {
    const auto externals = plan.externals.row(block);
    links.columns.insert(links.columns.end(), externals.begin(), externals.end());
    links.end_row();
  }
  return links;
}

}  // namespace corbel::detail::engine
