#include "model/catalog.hpp"

#include <map>

#include "model/parameters.hpp"

namespace corbel::detail::engine {
namespace {

std::string_view suffix_of(Comparand::Part part) {
  constexpr std::array<std::string_view, 3> suffixes{"", ":lower", ":upper"};
  return suffixes.at(static_cast<std::size_t>(part));
}

std::string bracketed(const Declaration& declared, Index position) {
  return "[" + (declared.labels ? declared.labels->texts[position] : std::to_string(position + 1)) +
         "]";
}

/// The position that `[label]` stands for, or -1.
Index unbracketed(const Declaration& declared, std::string_view text, Index count) {
  if (text.size() < 2 || text.front() != '[' || text.back() != ']') {
    return -1;
  }
  text = text.substr(1, text.size() - 2);
  return declared.labels ? declared.labels->positions.find(text) : position_from(text, count);
}

}  // namespace

std::string Copies::scope_path(Index scope, Index lane) const {
  const Scope& here = tree->scopes[scope];
  if (here.parent < 0) {
    return {};
  }
  const Index parent_lane = domains.lane_in(domain_of(here.parent), domain_of(scope), lane);
  std::string path = joined(scope_path(here.parent, parent_lane), here.name);
  if (here.copies >= 0) {
    path += bracketed(tree->declarations[here.copies], lane - offsets(scope)(parent_lane));
  }
  return path;
}

std::string Copies::path(Index declaration, Index lane) const {
  const Declaration& declared = tree->declarations[declaration];
  const std::string scope = scope_path(declared.scope, lane);
  return declared.name.empty() ? scope : joined(scope, declared.name);
}

Catalog::Catalog(std::shared_ptr<const Copies> copies, std::vector<Entry> entries,
                 const Limit& limit)
    : copies_(std::move(copies)), entries_(std::move(entries)) {
  std::map<Index, std::vector<Index>> batches;
  std::int64_t total = 0;
  for (Index k = 0; k < count_of(entries_); ++k) {
    const Index batch = copies_->tree->batch_of(entries_[k].declaration);
    batches[batch].push_back(k);
    total = within(limit, total + entries_[k].lengths(copies_->count(batch)));
  }
  for (auto& [batch, members] : batches) {
    std::vector<Offsets> lengths;
    for (const Index k : members) {
      lengths.push_back(entries_[k].lengths);
    }
    const Arrangement arrangement(copies_->count(batch), lengths);
    for (std::size_t k = 0; k < members.size(); ++k) {
      entries_[members[k]].starts = arrangement.starts[k].shifted(size_);
    }
    sections_.push_back({copies_->domain_of(batch), size_, arrangement.whole, std::move(members)});
    size_ += arrangement.size;
  }
}

Catalog::Place Catalog::locate(Index position) const {
  const Section& section =
      *(std::partition_point(sections_.begin(), sections_.end(),
                             [&](const Section& other) { return other.first <= position; }) -
        1);
  const Index lane =
      section.copies.last_up_to(position - section.first, copies_->domains.lanes(section.domain));
  const Entry& entry = entries_[*(
      std::partition_point(section.entries.begin(), section.entries.end(),
                           [&](Index k) { return entries_[k].starts(lane) <= position; }) -
      1)];
  return {&entry, lane, position - entry.starts(lane)};
}

std::string Catalog::path(std::size_t position) const {
  const auto [entry, lane, offset] = locate(static_cast<Index>(position));
  std::string text = copies_->path(entry->declaration, lane);
  if (entry->is_list) {
    text += bracketed(copies_->tree->declarations[entry->declaration], offset);
  }
  return text.append(suffix_of(entry->part));
}

std::optional<std::size_t> Catalog::find(std::string_view path) const {
  const Index position = find_below(0, 0, path);
  return position < 0 ? std::nullopt : std::optional<std::size_t>(position);
}

/// Names and labels may hold any character, so each place where one could end is tried.
Index Catalog::find_below(Index scope, Index lane, std::string_view path) const {
  const Scope& here = copies_->tree->scopes[scope];
  for (std::size_t end = 0; end < path.size();) {
    end = std::min(path.find_first_of(".[:", end + 1), path.size());
    const std::string_view name = path.substr(0, end);
    const std::string_view rest = path.substr(end);
    const Index found = std::max({find_in_declaration(here.values.find(name), lane, rest),
                                  find_in_declaration(here.constraints.find(name), lane, rest),
                                  find_in_child(here.children.find(name), lane, rest)});
    if (found >= 0) {
      return found;
    }
  }
  return -1;
}

Index Catalog::find_in_child(Index child, Index lane, std::string_view rest) const {
  if (child < 0 || child >= count_of(copies_->batch_domains)) {
    return -1;
  }
  const Tree& tree = *copies_->tree;
  if (tree.scopes[child].copies < 0) {
    return rest.starts_with('.') ? find_below(child, lane, rest.substr(1)) : -1;
  }
  const Offsets offsets = copies_->offsets(child);
  for (auto end = rest.find("]."); end != std::string_view::npos; end = rest.find("].", end + 1)) {
    const Index copy = unbracketed(tree.declarations[tree.scopes[child].copies],
                                   rest.substr(0, end + 1), length_at(offsets, lane));
    if (const Index found =
            copy < 0 ? -1 : find_below(child, offsets(lane) + copy, rest.substr(end + 2));
        found >= 0) {
      return found;
    }
  }
  return -1;
}

Index Catalog::find_in_declaration(Index declaration, Index lane, std::string_view rest) const {
  auto entry = std::partition_point(entries_.begin(), entries_.end(), [&](const Entry& other) {
    return other.declaration < declaration;
  });
  for (; entry != entries_.end() && entry->declaration == declaration; ++entry) {
    if (const std::string_view suffix = suffix_of(entry->part); rest.ends_with(suffix)) {
      const std::string_view label = rest.substr(0, rest.size() - suffix.size());
      if (!entry->is_list) {
        return label.empty() ? entry->starts(lane) : -1;
      }
      const Index offset = unbracketed(copies_->tree->declarations[declaration], label,
                                       length_at(entry->lengths, lane));
      return offset < 0 ? -1 : entry->starts(lane) + offset;
    }
  }
  return -1;
}

std::vector<std::size_t> Catalog::find_all(std::string_view bare_path) const {
  std::vector<std::size_t> positions;
  for (const Entry& entry : entries_) {
    const std::string own = copies_->tree->path(entry.declaration);
    if (own != bare_path && without_brackets(own).append(suffix_of(entry.part)) != bare_path) {
      continue;
    }
    const Index lanes = copies_->count(copies_->tree->declarations[entry.declaration].scope);
    for (Index lane = 0; lane < lanes; ++lane) {
      for (Index k = 0; k < length_at(entry.lengths, lane); ++k) {
        positions.push_back(entry.starts(lane) + k);
      }
    }
  }
  std::sort(positions.begin(), positions.end());
  return positions;
}

}  // namespace corbel::detail::engine
