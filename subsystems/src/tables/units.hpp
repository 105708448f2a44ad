#pragma once

#include <optional>
#include <string>
#include <vector>

#include "corbel/table.hpp"

namespace corbel::subsystems::detail {

/// The units that a truss's tables state in their headers. Nothing is converted, so they must
/// belong to one system.
class Units {
 public:
  enum class Kind { length, area, force, stress, density, line_load, mass };

  /// Throws InputError if these columns' units contradict one seen before.
  void add(const Table& table, const std::vector<std::string>& columns, Kind kind);
  /// In lower case; empty if none was stated.
  [[nodiscard]] std::string of_length() const;
  /// What the stated units mean for the numbers that have none.
  [[nodiscard]] std::optional<Diagnostic> reminder() const;

 private:
  struct Stated {
    std::string unit;
    std::string column;
    Location where;
    /// In SI units, if the unit is a known one.
    std::optional<double> size;
  };

  [[nodiscard]] const std::optional<Stated>& stated(Kind kind) const {
    return stated_[static_cast<std::size_t>(kind)];
  }
  void check_derived() const;

  std::vector<std::optional<Stated>> stated_{7};
};

}  // namespace corbel::subsystems::detail
