#pragma once

#include <map>
#include <memory>

#include "steel/retained_limits.hpp"

namespace corbel::subsystems::detail {

/// Keeps sensitivities from one design to the next, as most steps of a search change few groups.
class SlopeMemory {
 public:
  /// Gives each limit its slopes: the remembered ones, unless the groups that it feels have changed
  /// much since, or all are to be found `afresh`.
  void differentiate(const CheckedStructure& structure, std::vector<RetainedLimit>& limits,
                     bool afresh);
  /// As `determinacies` gives them, for this design or a recent one.
  const std::vector<std::array<double, 4>>& determinacies_of(const CheckedStructure& structure);

 private:
  using Sections = std::vector<SectionProperties>;
  struct Entry {
    std::shared_ptr<const Sections> sections{};
    double utilisation = 0;
    std::vector<RetainedLimit::Slopes> slopes{};

    [[nodiscard]] bool serves(const RetainedLimit& limit, const Sections& now) const;
  };

  /// By the limits' numbers.
  std::map<std::size_t, Entry> entries_;
  std::vector<std::array<double, 4>> determinacies_;
  int uses_of_determinacies_ = 0;
};

}  // namespace corbel::subsystems::detail
