#include "subproblem/coordination/child_layout.hpp"

#include <algorithm>
#include <boost/pending/disjoint_sets.hpp>
#include <numeric>

#include "numerics/buckets.hpp"
#include "numerics/parallel/chunks.hpp"

namespace corbel::detail {
namespace {

/// The connected parts of the blocks, of a size that a child can solve.
Blocks connected_parts(const Subproblem& problem, const Blocks& blocks) {
  const Pattern& pattern = problem.pattern;
  boost::disjoint_sets_with_storage<> sets(problem.variables());
  std::vector<Index> anchors(problem.rows(), -1);
  for (Index j = 0; j < problem.rows(); ++j) {
    if (blocks.of_row[j] != Blocks::linking && problem.kinds[j] == RowKind::inequality) {
      for (const Index i : pattern.row(j)) {
        if (blocks.of_variable[i] != Blocks::linking) {
          sets.union_set(anchors[j] < 0 ? i : anchors[j], i);
          anchors[j] = i;
        }
      }
    }
  }
  std::vector<Index> sizes(problem.variables());
  for (Index i = 0; i < problem.variables(); ++i) {
    ++sizes[sets.find_set(i)];
  }
  const auto fits = [&](Index i) { return sizes[sets.find_set(i)] <= most_child_variables; };

  Blocks parts{.of_variable = std::vector(problem.variables(), Blocks::linking),
               .of_row = std::vector(problem.rows(), Blocks::linking)};
  for (Index i = 0; i < problem.variables(); ++i) {
    if (blocks.of_variable[i] != Blocks::linking) {
      Index& part = parts.of_variable[fits(i) ? static_cast<Index>(sets.find_set(i)) : i];
      part = part == Blocks::linking ? parts.count++ : part;
      parts.of_variable[i] = part;
    }
  }
  for (Index j = 0; j < problem.rows(); ++j) {
    if (anchors[j] >= 0 && fits(anchors[j])) {
      parts.of_row[j] = parts.of_variable[anchors[j]];
    }
  }
  return parts;
}

/// Reads the children out of the pattern, and lays them side by side.
class Packer {
 public:
  Packer(const Pattern& pattern, const Blocks& parts, const ChildLayout& layout)
      : pattern_(pattern),
        layout_(layout),
        variables_(parts.of_variable, parts.count),
        rows_(parts.of_row, parts.count) {
    std::vector<Index> owners;
    for (std::size_t price = 0; price < layout.priced_rows.size(); ++price) {
      const Index row = layout.priced_rows[price];
      for (Index k = pattern.begin(row); k < pattern.end(row); ++k) {
        owners.push_back(parts.of_variable[pattern.columns[k]]);
        priced_entries_.push_back({static_cast<Index>(layout.variables.size() + price), k});
      }
    }
    shares_ = Buckets(owners, parts.count);
  }

  /// Children of like size waste least when they share a pack.
  [[nodiscard]] std::array<std::size_t, 3> size_of(Index child) const {
    return {variables_[child].size(), rows_[child].size(), shares_[child].size()};
  }

  [[nodiscard]] PackLayout pack(std::span<const Index> children) const {
    PackLayout pack{.variables = static_cast<Index>(variables_[children[0]].size())};
    for (std::size_t lane = 0; lane < children.size(); ++lane) {
      list_columns(children[lane], lane, pack);
    }
    pack.columns = static_cast<Index>(pack.column_variables.size());
    for (std::size_t lane = 0; lane < children.size(); ++lane) {
      list_entries(children[lane], lane, pack);
    }
    pack.rows = static_cast<Index>(pack.own_rows.size());
    pack.shares = static_cast<Index>(pack.links.size()) - pack.shared();
    pack.row_entries.resize(std::size_t{1} * pack.rows * pack.columns, nothing());
    pack.share_entries.resize(std::size_t{1} * pack.shares * pack.variables, nothing());
    return pack;
  }

 private:
  struct PricedEntry {
    Index unknown;
    Index entry;
  };

  static PackLayout::Indices nothing() {
    PackLayout::Indices indices;
    indices.fill(-1);
    return indices;
  }

  static Index& at(std::vector<PackLayout::Indices>& list, std::size_t item, std::size_t lane) {
    if (item >= list.size()) {
      list.resize(item + 1, nothing());
    }
    return list[item][lane];
  }

  /// The variable's column in that lane, which is added if it is new.
  static Index column_of(Index variable, std::size_t lane, PackLayout& pack) {
    for (Index column = 0;; ++column) {
      if (Index& known = at(pack.column_variables, column, lane); known < 0 || known == variable) {
        known = variable;
        return column;
      }
    }
  }

  void list_columns(Index child, std::size_t lane, PackLayout& pack) const {
    for (const Index i : variables_[child]) {
      column_of(i, lane, pack);
    }
    for (const Index row : rows_[child]) {
      for (const Index i : pattern_.row(row)) {
        if (const Index unknown = layout_.unknown_of[i]; unknown >= 0) {
          at(pack.links, column_of(i, lane, pack) - pack.variables, lane) = unknown;
        }
      }
    }
  }

  void list_entries(Index child, std::size_t lane, PackLayout& pack) const {
    std::size_t own = 0;
    for (const Index row : rows_[child]) {
      at(pack.own_rows, own, lane) = row;
      for (Index k = pattern_.begin(row); k < pattern_.end(row); ++k) {
        const Index column = column_of(pattern_.columns[k], lane, pack);
        at(pack.row_entries, own * pack.columns + column, lane) = k;
      }
      ++own;
    }
    Index share = -1;
    Index latest = -1;
    for (const Index position : shares_[child]) {
      const auto [unknown, entry] = priced_entries_[position];
      if (unknown != latest) {
        at(pack.links, pack.shared() + ++share, lane) = latest = unknown;
      }
      const Index column = column_of(pattern_.columns[entry], lane, pack);
      at(pack.share_entries, share * pack.variables + column, lane) = entry;
    }
  }

  const Pattern& pattern_;
  const ChildLayout& layout_;
  Buckets variables_;
  Buckets rows_;
  std::vector<PricedEntry> priced_entries_;
  Buckets shares_;
};

}  // namespace

ChildLayout::ChildLayout(const Subproblem& problem, const Blocks& blocks)
    : unknown_of(problem.variables(), -1) {
  const Blocks parts = connected_parts(problem, blocks);
  for (Index i = 0; i < problem.variables(); ++i) {
    if (parts.of_variable[i] == Blocks::linking) {
      unknown_of[i] = static_cast<Index>(variables.size());
      variables.push_back(i);
    }
  }
  for (Index j = 0; j < problem.rows(); ++j) {
    if (parts.of_row[j] == Blocks::linking) {
      priced_rows.push_back(j);
    }
  }

  const Packer packer(problem.pattern, parts, *this);
  std::vector<Index> order(parts.count);
  std::iota(order.begin(), order.end(), 0);
  const auto is_smaller = [&](Index a, Index b) { return packer.size_of(a) < packer.size_of(b); };
  if (!std::is_sorted(order.begin(), order.end(), is_smaller)) {
    std::stable_sort(order.begin(), order.end(), is_smaller);
  }
  std::vector<std::span<const Index>> members;
  for (std::size_t first = 0, next = 1; first < order.size(); ++next) {
    const auto is_alike = [&] {
      const auto [own, rows, shares] = packer.size_of(order[first]);
      const auto [other_own, other_rows, other_shares] = packer.size_of(order[next]);
      return own == other_own && other_rows <= 2 * rows && other_shares <= 2 * shares + 4;
    };
    if (next == order.size() || next - first == pack_width || !is_alike()) {
      members.emplace_back(&order[first], next - first);
      first = next;
    }
  }
  packs.resize(members.size());
  for_each_chunk(packs.size(), 64, [&](std::size_t begin, std::size_t end) {
    for (std::size_t k = begin; k < end; ++k) {
      packs[k] = packer.pack(members[k]);
    }
  });
}

}  // namespace corbel::detail
