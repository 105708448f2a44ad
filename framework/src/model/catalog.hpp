#pragma once

#include <memory>
#include <string>
#include <vector>

#include "formula/lanes.hpp"
#include "model/compile/resolution.hpp"
#include "problem/names.hpp"

namespace corbel::detail::engine {

/// The copies of every subsystem, once their numbers are known: one for each lane of its domain.
struct Copies {
  std::shared_ptr<const Tree> tree{};
  Domains domains{};
  /// For each scope that is a batch, and for the root.
  std::vector<Index> batch_domains{};

  [[nodiscard]] Index domain_of(Index scope) const {
    return batch_domains[tree->scopes[scope].batch];
  }
  [[nodiscard]] Index count(Index scope) const { return domains.lanes(domain_of(scope)); }
  /// Which lanes of a scope belong to each lane of its parent.
  [[nodiscard]] Offsets offsets(Index scope) const {
    return domains.offsets(domain_of(tree->scopes[scope].parent), domain_of(scope));
  }
  /// With copy numbers: `storey[2].leg`.
  [[nodiscard]] std::string scope_path(Index scope, Index lane) const;
  [[nodiscard]] std::string path(Index declaration, Index lane) const;
};

/// Gives the variables, the rows or the outputs their positions, and spells their paths on demand.
/// Each batch has one range of positions, in which copy follows copy.
class Catalog final : public Names {
 public:
  /// A declaration, or half of a chain, in all its copies.
  struct Entry {
    Index declaration = 0;
    Comparand::Part part = Comparand::Part::whole;
    bool is_list = false;
    Offsets lengths{};
    /// Its first position in each copy. The catalog fills this in.
    LaneMap starts{};
  };
  /// The entries of one batch.
  struct Section {
    Index domain = 0;
    Index first = 0;
    Offsets copies{};
    /// By their order in a copy.
    std::vector<Index> entries{};
  };
  struct Place {
    const Entry* entry;
    Index lane;
    Index offset;
  };

  /// The entries must be in the order of their declarations. Throws TooLarge.
  Catalog(std::shared_ptr<const Copies> copies, std::vector<Entry> entries, const Limit& limit);

  [[nodiscard]] Index size() const { return size_; }
  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }
  [[nodiscard]] const std::vector<Section>& sections() const { return sections_; }
  [[nodiscard]] Place locate(Index position) const;

  [[nodiscard]] std::string path(std::size_t position) const override;
  [[nodiscard]] std::optional<std::size_t> find(std::string_view path) const override;
  [[nodiscard]] std::vector<std::size_t> find_all(std::string_view bare_path) const override;

 private:
  [[nodiscard]] Index find_below(Index scope, Index lane, std::string_view path) const;
  [[nodiscard]] Index find_in_child(Index child, Index lane, std::string_view rest) const;
  [[nodiscard]] Index find_in_declaration(Index declaration, Index lane,
                                          std::string_view rest) const;

  std::shared_ptr<const Copies> copies_;
  std::vector<Entry> entries_;
  std::vector<Section> sections_;
  Index size_ = 0;
};

}  // namespace corbel::detail::engine
