#pragma once

#include <array>
#include <map>
#include <optional>
#include <set>
#include <vector>

#include "steel/checked_structure.hpp"

namespace corbel::subsystems::detail {

/// One of a steel structure's many limits, which the search has kept for its approximation.
struct RetainedLimit {
  /// A member in a situation; or a rule on motions with one of its rows.
  struct Instance {
    std::size_t item = 0;
    std::size_t within = 0;
    bool operator==(const Instance&) const = default;
  };
  /// By the logarithms of a group's four stiffnesses, and of its weight.
  struct Slopes {
    std::size_t group = 0;
    std::array<double, 5> by{};
  };

  /// The group whose strength it is; none for a motion.
  std::optional<std::size_t> group{};
  /// It is the greatest of these. Several are the lesser demands on a group, taken together.
  std::vector<Instance> instances{};
  double utilisation = 0;
  /// Of the utilisation, through the forces and the buckling lengths. Small ones are left out.
  std::vector<Slopes> slopes{};
  /// Whether it borrows the slopes of the limit before it.
  bool is_remainder = false;
  /// Of its first instance: the number among all the structure's limits, and the situation.
  std::size_t number = 0;
  std::size_t situation = 0;
};

/// Constraint screening by region: a few limits are kept for each group, and for each group's
/// drift. One that has been violated before is preferred.
class LimitScreen {
 public:
  explicit LimitScreen(const CheckedStructure& structure) : structure_(structure) {}

  /// At the structure's latest check, without slopes. A discrete design gets more, and remainders.
  std::vector<RetainedLimit> retain(bool is_discrete);

 private:
  struct Candidate {
    RetainedLimit::Instance instance{};
    double utilisation = 0;
    /// Among all the structure's limits.
    std::size_t number = 0;
  };

  /// Sorts them, drops repeats, and tells how many of the first are to be kept.
  std::size_t rank(std::vector<Candidate>& candidates);
  void retain_strengths(std::size_t group, bool with_remainder, std::vector<RetainedLimit>& limits);
  void retain_motions(std::vector<RetainedLimit>& limits);

  const CheckedStructure& structure_;
  std::size_t limits_a_region_ = 0;
  std::set<std::size_t> once_violated_;
};

}  // namespace corbel::subsystems::detail
