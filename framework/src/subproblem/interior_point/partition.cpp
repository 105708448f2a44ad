#include "subproblem/interior_point/partition.hpp"

#include <algorithm>
#include <map>
#include <span>

#include "numerics/buckets.hpp"
#include "numerics/parallel/chunks.hpp"
#include "subproblem/blocks.hpp"

namespace corbel::detail {
namespace {

constexpr std::size_t most_own_variables = 24;
constexpr std::size_t fewest_lanes = 8;
/// Lanes times entries: about 200 kB of state.
constexpr std::size_t family_entries = 2048;
constexpr std::size_t blocks_a_task = 4096;

/// One block, with its links still numbered as in the whole problem.
struct Outline {
  /// The number of own variables and own rows; then for each row, own or linking, its number (or -1
  /// if own), its length and its columns: an own variable's position, or -1 - i for variable i.
  std::vector<Index> signature;
  std::vector<Index> entries;
};

class BlockReader {
 public:
  BlockReader(const Pattern& pattern, const Blocks& blocks)
      : pattern_(pattern),
        blocks_(blocks),
        variables_(blocks.of_variable, blocks.count),
        rows_(blocks.of_row, blocks.count) {
    std::vector<Index> keys;
    for (Index j = 0; j < pattern.rows(); ++j) {
      for (Index k = pattern.begin(j); k < pattern.end(j) && blocks.of_row[j] < 0; ++k) {
        keys.push_back(blocks.of_variable[pattern.columns[k]]);
        linking_entries_.push_back({j, k});
      }
    }
    shares_ = Buckets(keys, blocks.count);
  }

  [[nodiscard]] std::span<const Index> variables(Index block) const { return variables_[block]; }
  [[nodiscard]] std::span<const Index> rows(Index block) const { return rows_[block]; }

  void read(Index block, Outline& outline) const {
    const auto own = variables(block);
    std::vector<Index>& signature = outline.signature;
    std::vector<Index>& entries = outline.entries;
    signature.assign({static_cast<Index>(own.size()), static_cast<Index>(rows(block).size())});
    entries.clear();
    std::size_t length = 0;
    const auto start_row = [&](Index number) {
      signature.push_back(number);
      length = signature.size();
      signature.push_back(0);
    };
    const auto add_entry = [&](Index entry) {
      const Index i = pattern_.columns[entry];
      const auto position = std::find(own.begin(), own.end(), i) - own.begin();
      signature.push_back(blocks_.of_variable[i] == block ? static_cast<Index>(position) : -1 - i);
      ++signature[length];
      entries.push_back(entry);
    };
    for (const Index j : rows(block)) {
      start_row(-1);
      for (Index k = pattern_.begin(j); k < pattern_.end(j); ++k) {
        add_entry(k);
      }
    }
    Index last_row = -1;
    for (const Index share : shares_[block]) {
      const auto [row, entry] = linking_entries_[share];
      if (row != last_row) {
        start_row(last_row = row);
      }
      add_entry(entry);
    }
  }

 private:
  struct RowEntry {
    Index row;
    Index entry;
  };

  const Pattern& pattern_;
  const Blocks& blocks_;
  Buckets variables_;
  Buckets rows_;
  std::vector<RowEntry> linking_entries_;
  Buckets shares_;
};

Family shape_of(const std::vector<Index>& signature) {
  Family family{.own_variables = signature[0], .own_rows = signature[1]};
  auto& shared = family.linked_variables;
  for (auto next = signature.begin() + 2; next != signature.end();) {
    if (const Index row = *next++; row >= 0) {
      family.linked_rows.push_back(row);
    }
    for (Index left = *next++; left > 0; --left) {
      Index column = *next++;
      if (column < 0) {
        const auto link = std::find(shared.begin(), shared.end(), -1 - column) - shared.begin();
        if (link == family.shared()) {
          shared.push_back(-1 - column);
        }
        column = family.own_variables + static_cast<Index>(link);
      }
      family.shape.columns.push_back(column);
    }
    family.shape.end_row();
  }
  return family;
}

Family side_by_side(const BlockReader& reader, Family family, std::span<const Index> members) {
  family.lanes = static_cast<Index>(members.size());
  family.variables.resize(members.size() * family.own_variables);
  family.rows.resize(members.size() * family.own_rows);
  family.entries.resize(members.size() * family.shape.entries());
  Outline outline;
  for (std::size_t lane = 0; lane < members.size(); ++lane) {
    const auto interleave = [&](std::span<const Index> items, std::vector<Index>& all) {
      for (std::size_t k = 0; k < items.size(); ++k) {
        all[k * members.size() + lane] = items[k];
      }
    };
    reader.read(members[lane], outline);
    interleave(reader.variables(members[lane]), family.variables);
    interleave(reader.rows(members[lane]), family.rows);
    interleave(outline.entries, family.entries);
  }
  return family;
}

/// The families among the blocks from `begin` to `end`.
std::vector<Family> families_among(const BlockReader& reader, Index begin, Index end) {
  std::map<std::vector<Index>, std::vector<Index>> alike;
  auto latest = alike.end();
  Outline outline;
  for (Index block = begin; block < end; ++block) {
    if (reader.variables(block).size() <= most_own_variables) {
      reader.read(block, outline);
      if (latest == alike.end() || latest->first != outline.signature) {
        latest = alike.try_emplace(outline.signature).first;
      }
      latest->second.push_back(block);
    }
  }
  std::vector<Family> families;
  for (const auto& [signature, members] : alike) {
    if (members.size() >= fewest_lanes) {
      const Family shape = shape_of(signature);
      const std::size_t fitting = family_entries / (shape.shape.columns.size() + 2);
      const std::size_t lanes = std::max<std::size_t>(128, fitting / fewest_lanes * fewest_lanes);
      for (std::size_t first = 0; first < members.size(); first += lanes) {
        const auto some =
            std::span(members).subspan(first, std::min(lanes, members.size() - first));
        families.push_back(side_by_side(reader, shape, some));
      }
    }
  }
  return families;
}

std::vector<Family> find_children(const Pattern& pattern, Index variables) {
  if (variables + pattern.rows() < 64) {
    return {};
  }
  const Blocks blocks = find_blocks(pattern, variables);
  const auto linking_rows = std::count(blocks.of_row.begin(), blocks.of_row.end(), Blocks::linking);
  if (4 * linking_rows > variables) {
    return {};
  }
  const BlockReader reader(pattern, blocks);
  std::vector<std::vector<Family>> found(blocks.count / blocks_a_task + 1);
  for_each_chunk(blocks.count, blocks_a_task, [&](std::size_t begin, std::size_t end) {
    found[begin / blocks_a_task] =
        families_among(reader, static_cast<Index>(begin), static_cast<Index>(end));
  });
  std::vector<Family> children;
  for (auto& families : found) {
    std::move(families.begin(), families.end(), std::back_inserter(children));
  }
  return children;
}

/// Lists in `left` the items that no child has taken, and gives each one's position there, or -1.
std::vector<Index> leftovers(Index count, const std::vector<Family>& children,
                             std::vector<Index> Family::*items, std::vector<Index>& left) {
  std::vector<Index> position(count);
  for (const Family& child : children) {
    for (const Index taken : child.*items) {
      position[taken] = -1;
    }
  }
  for (Index k = 0; k < count; ++k) {
    if (position[k] == 0) {
      position[k] = static_cast<Index>(left.size());
      left.push_back(k);
    }
  }
  return position;
}

}  // namespace

Partition partition(const Pattern& pattern, Index variables) {
  Partition parts{.children = find_children(pattern, variables)};
  Family& parent = parts.parent;
  const auto column = leftovers(variables, parts.children, &Family::variables, parent.variables);
  const auto row = leftovers(pattern.rows(), parts.children, &Family::rows, parent.rows);
  parent.own_variables = static_cast<Index>(parent.variables.size());
  parent.own_rows = static_cast<Index>(parent.rows.size());
  for (const Index j : parent.rows) {
    for (Index k = pattern.begin(j); k < pattern.end(j); ++k) {
      if (column[pattern.columns[k]] >= 0) {
        parent.shape.columns.push_back(column[pattern.columns[k]]);
        parent.entries.push_back(k);
      }
    }
    parent.shape.end_row();
  }
  for (Family& child : parts.children) {
    for (Index& link : child.linked_variables) {
      link = column[link];
    }
    for (Index& link : child.linked_rows) {
      link = row[link];
    }
  }
  return parts;
}

}  // namespace corbel::detail
