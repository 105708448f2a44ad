#pragma once

#include <functional>
#include <string>
#include <vector>

#include "truss/groups.hpp"

namespace corbel::subsystems::detail {

/// A structure's groups as children: one batch of copies for each kind of section.
class SectionBatches {
 public:
  struct Batch {
    std::string name{};
    std::vector<std::size_t> groups{};
    /// By group, then member, then case; and how many of them each group has.
    std::vector<std::size_t> entries{};
    std::vector<std::size_t> members{};
    std::vector<std::size_t> counts{};

    /// Of a list by group: the part for this batch, if that is not all of it.
    [[nodiscard]] Expression share_of(const Expression& list, std::size_t all_groups) const {
      return groups.size() == all_groups ? list : take(list, groups);
    }
  };

  /// The name of the batch of the groups that name no other.
  static constexpr const char* usual = "section";

  /// Throws InputError for a group whose section is not among the `others`.
  SectionBatches(const Structure& structure, const GroupSettings& settings,
                 const std::vector<std::string>& others);

  [[nodiscard]] const std::vector<Batch>& batches() const { return batches_; }
  [[nodiscard]] std::vector<std::string> names() const;

  /// A list by group of the value that each section calls `name(batch)`. It may be declared later.
  [[nodiscard]] Expression gather(const std::function<std::string(const Batch&)>& name) const;
  [[nodiscard]] Expression gather(const std::string& name) const;
  /// One such list for each of the structure's `section_formulas`.
  [[nodiscard]] std::vector<Expression> section_loads() const;

  /// Makes a batch's copies, with the groups' own values, and lets `fill` declare the section.
  Subsystem declare(Subsystem& parent, const Batch& batch, const Materials& materials,
                    const std::function<void(Subsystem&)>& fill) const;

 private:
  void deal_values(Subsystem& section, const Batch& batch, bool bounds) const;

  const Structure& structure_;
  const GroupSettings& settings_;
  std::vector<Batch> batches_;
};

/// The name under which a section finds its members' modulus.
inline constexpr const char* section_modulus = "modulus_of_members";

template <class Sections>
std::vector<std::string> keys_of(const Sections& sections) {
  std::vector<std::string> keys;
  keys.reserve(sections.size());
  for (const auto& section : sections) {
    keys.push_back(section.first);
  }
  return keys;
}

}  // namespace corbel::subsystems::detail
