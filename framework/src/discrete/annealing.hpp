#pragma once

#include <optional>
#include <random>
#include <unordered_set>

#include "discrete/knapsack.hpp"

namespace corbel::detail {

/// The choices that have been analysed, by Zobrist's hash: a sum with a term for each slot.
class TabuList {
 public:
  static std::uint64_t term(std::size_t slot, Option option);
  static std::uint64_t hash_of(const Choice& choice);

  void add(const Choice& choice) { hashes_.insert(hash_of(choice)); }
  [[nodiscard]] bool holds(std::uint64_t hash) const { return hashes_.contains(hash); }

 private:
  std::unordered_set<std::uint64_t> hashes_;
};

/// A knapsack with its relaxation, which may be asked for many proposals.
struct PricedKnapsack {
  PricedKnapsack(Knapsack its_knapsack, Choice its_centre);

  Knapsack knapsack;
  Choice centre;
  KnapsackScales scales;
  std::vector<double> multipliers;
  /// By slot: the positions of its options, by rising reduced cost.
  std::vector<std::vector<std::size_t>> ranking;
};

struct Proposal {
  Choice choice{};
  /// The predicted change of the objective.
  double cost = 0;
  bool is_feasible = false;
};

struct AnnealingSettings {
  /// A proximal term. From 1 on, a slot changes only if a row demands it.
  double reluctance = 0;
  /// Whether one slot, drawn at random, must change.
  bool kicks = false;
  double feasibility = 0;
  /// Makes the approximation conservative: each change is raised by this share of its size.
  double caution = 0;
};

/// The best choice outside the tabu list that simulated annealing finds for a knapsack; or if none
/// meets its rows, the nearest. Options are drawn by their reduced costs. Each row has an exact
/// penalty, which starts at its multiplier and grows while the row is violated.
std::optional<Proposal> anneal(const PricedKnapsack& priced, const TabuList& tabu,
                               const AnnealingSettings& settings, std::mt19937_64& random);

}  // namespace corbel::detail
