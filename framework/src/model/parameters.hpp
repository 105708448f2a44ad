#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "model/tree.hpp"

namespace corbel::detail::engine {

/// The values of a model's parameters for one solve.
class Parameters {
 public:
  /// A whole parameter, or with `P[2]` one entry of it, counted here from 0.
  struct Selection {
    Index declaration = 0;
    std::optional<Index> entry{};
  };

  /// Applies new values by path, adding to `faults` those that it cannot.
  Parameters(const Tree& tree, const std::map<std::string, std::vector<double>>& changes,
             std::vector<Diagnostic>& faults);

  std::span<const double> operator[](Index declaration) const;
  [[nodiscard]] bool is_list(Index declaration) const;
  [[nodiscard]] const std::map<Index, std::vector<double>>& changed() const { return changed_; }

  /// What a path selects. If nothing, it adds a fault.
  std::optional<Selection> select(const std::string& path, std::vector<Diagnostic>& faults) const;

 private:
  const Tree& tree_;
  std::map<Index, std::vector<double>> changed_;
};

/// The number in a path's brackets, counted from 0, or -1 unless it is from 1 to `count`.
Index position_from(std::string_view digits, Index count);

}  // namespace corbel::detail::engine
