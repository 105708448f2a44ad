#include "discrete/annealing.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

namespace corbel::detail {
namespace {

constexpr int pricing_sweeps = 90;
/// The temperature falls between these shares of a typical move's cost.
constexpr double hottest = 0.12;
constexpr double coldest = 0.004;
constexpr int stages = 200;
constexpr int moves_a_slot = 6;
/// What a row's penalty is multiplied by after a stage that ends with it violated, or met.
constexpr double penalty_growth = 1.25;
constexpr double penalty_decay = 0.95;
/// The least penalty of a row beyond its multiplier, over its scale.
constexpr double least_penalty = 0.05;

class Annealing {
 public:
  Annealing(const PricedKnapsack& priced, const TabuList& tabu, const AnnealingSettings& settings,
            std::mt19937_64& random)
      : priced_(priced),
        slots_(priced.knapsack.slots),
        tabu_(tabu),
        settings_(settings),
        random_(random),
        values_(priced.knapsack.values),
        hash_(TabuList::hash_of(priced.centre)) {
    for (std::size_t s = 0; s < slots_.size(); ++s) {
      centre_.push_back(slots_[s].position_of(priced.centre[s]));
    }
    positions_ = centre_;
    for (std::size_t row = 0; row < values_.size(); ++row) {
      values_[row] -= settings.feasibility;
      violated_ += values_[row] > 0 ? 1 : 0;
      penalties_.push_back(base_penalty(row));
      penalty_ += penalties_[row] * std::max(values_[row], 0.0);
    }
  }

  std::optional<Proposal> run() && {
    const std::size_t kicked = settings_.kicks ? kick() : slots_.size();
    for (int stage = 0; stage < stages; ++stage) {
      const double temperature = hottest * std::pow(coldest / hottest, stage / (stages - 1.0));
      for (std::size_t k = 0; k < moves_a_slot * slots_.size(); ++k) {
        if (const std::size_t slot = random_() % slots_.size(); slot != kicked) {
          attempt(slot, draw(slot), temperature);
        }
      }
      keep_if_nearest();
      adapt_penalties();
    }
    if (best_ && best_->is_feasible) {
      quench(kicked);
    }
    return std::move(best_);
  }

 private:
  [[nodiscard]] double base_penalty(std::size_t row) const {
    return priced_.multipliers[row] + least_penalty * priced_.scales.rows[row];
  }

  /// In (0, 1], and the same with every standard library.
  double uniform() { return static_cast<double>((random_() >> 11U) + 1) * 0x1p-53; }

  std::size_t draw(std::size_t slot) {
    const std::vector<std::size_t>& ranking = priced_.ranking[slot];
    const double share = 1 - uniform();
    const auto rank = static_cast<std::size_t>(share * share * static_cast<double>(ranking.size()));
    return random_() % 16 == 0 ? centre_[slot] : ranking[rank];
  }

  /// Slots are kicked in proportion to their cost, as annealing moves the dear ones least.
  std::size_t kick() {
    const std::vector<double>& costs = priced_.scales.slots;
    std::size_t slot = 0;
    for (double left = uniform() * std::accumulate(costs.begin(), costs.end(), 0.0);
         slot + 1 < costs.size() && left > costs[slot];) {
      left -= costs[slot++];
    }
    const std::vector<std::size_t>& ranking = priced_.ranking[slot];
    auto rank = static_cast<std::size_t>(-3 * std::log(uniform())) % ranking.size();
    rank = ranking[rank] == centre_[slot] ? (rank + 1) % ranking.size() : rank;
    move(slot, ranking[rank]);
    keep_if_best();
    return slot;
  }

  [[nodiscard]] double burden(std::size_t slot, std::size_t position) const {
    const double cost = slots_[slot].costs[position];
    const double distance = position == centre_[slot] ? 0 : priced_.scales.slots[slot] / 4;
    return cost + settings_.reluctance * (distance + std::abs(cost));
  }

  [[nodiscard]] double cautious(double change) const {
    return change + settings_.caution * std::abs(change);
  }

  /// Metropolis's rule.
  void attempt(std::size_t slot, std::size_t position, double temperature) {
    if (position == positions_[slot]) {
      return;
    }
    const double scale = std::sqrt(priced_.scales.slots[slot] * priced_.scales.mean);
    double allowance = burden(slot, positions_[slot]) - burden(slot, position) -
                       temperature * scale * std::log(uniform());
    const std::vector<Index>& rows = slots_[slot].rows;
    const std::span<const float> from = slots_[slot].changes_of(positions_[slot]);
    const std::span<const float> to = slots_[slot].changes_of(position);
    // No move gains more than the whole penalty.
    for (std::size_t k = 0; k < rows.size() && allowance + penalty_ >= 0; ++k) {
      const double before = values_[rows[k]];
      if (const double after = before + (cautious(to[k]) - cautious(from[k]));
          before > 0 || after > 0) {
        allowance -= penalties_[rows[k]] * (std::max(after, 0.0) - std::max(before, 0.0));
      }
    }
    if (allowance >= 0) {
      move(slot, position);
      keep_if_best();
    }
  }

  /// Goes back to the best choice, and takes every single move that improves it.
  void quench(std::size_t kicked) {
    for (std::size_t s = 0; s < slots_.size(); ++s) {
      move(s, slots_[s].position_of(best_->choice[s]));
    }
    for (std::size_t s = 0; s < slots_.size(); ++s) {
      for (std::size_t position = 0; position < slots_[s].options.size() && s != kicked;
           ++position) {
        if (const std::size_t left = positions_[s]; burden(s, position) < burden(s, left)) {
          move(s, position);
          keep_if_best();
          move(s, violated_ == 0 ? position : left);
        }
      }
    }
  }

  void move(std::size_t s, std::size_t position) {
    const Knapsack::Slot& slot = slots_[s];
    const std::size_t left = std::exchange(positions_[s], position);
    const std::span<const float> from = slot.changes_of(left);
    const std::span<const float> to = slot.changes_of(position);
    for (std::size_t k = 0; k < slot.rows.size(); ++k) {
      double& value = values_[slot.rows[k]];
      const double before = value;
      value += cautious(to[k]) - cautious(from[k]);
      if (before > 0 || value > 0) {
        violated_ += (value > 0 ? 1 : 0) - (before > 0 ? 1 : 0);
        penalty_ += penalties_[slot.rows[k]] * (std::max(value, 0.0) - std::max(before, 0.0));
      }
    }
    penalty_ = violated_ == 0 ? 0 : penalty_;
    burden_ += burden(s, position) - burden(s, left);
    hash_ += TabuList::term(s, slot.options[position]) - TabuList::term(s, slot.options[left]);
  }

  void keep_if_best() {
    if (violated_ == 0 && burden_ < best_burden_ && !tabu_.holds(hash_)) {
      best_burden_ = burden_;
      least_violation_ = 0;
      keep();
    }
  }

  void keep_if_nearest() {
    double violation = 0;
    for (const double value : values_) {
      violation += std::max(value, 0.0);
    }
    if (violation < least_violation_ && !tabu_.holds(hash_)) {
      least_violation_ = violation;
      keep();
    }
  }

  void keep() {
    best_ = Proposal{.choice = Choice(slots_.size()), .is_feasible = violated_ == 0};
    for (std::size_t s = 0; s < slots_.size(); ++s) {
      best_->choice[s] = slots_[s].options[positions_[s]];
      best_->cost += slots_[s].costs[positions_[s]];
    }
  }

  void adapt_penalties() {
    penalty_ = 0;
    for (std::size_t row = 0; row < values_.size(); ++row) {
      penalties_[row] = std::max(
          base_penalty(row), penalties_[row] * (values_[row] > 0 ? penalty_growth : penalty_decay));
      penalty_ += penalties_[row] * std::max(values_[row], 0.0);
    }
  }

  const PricedKnapsack& priced_;
  const std::vector<Knapsack::Slot>& slots_;
  const TabuList& tabu_;
  const AnnealingSettings& settings_;
  std::mt19937_64& random_;

  std::vector<std::size_t> centre_;
  std::vector<std::size_t> positions_;
  std::vector<double> values_;
  std::vector<double> penalties_;
  int violated_ = 0;
  /// The sum of each row's violation times its penalty.
  double penalty_ = 0;
  double burden_ = 0;
  std::uint64_t hash_;

  std::optional<Proposal> best_;
  double best_burden_ = std::numeric_limits<double>::infinity();
  double least_violation_ = std::numeric_limits<double>::infinity();
};

}  // namespace

/// Steele, Lea and Flood's SplitMix64 mixes the bits.
std::uint64_t TabuList::term(std::size_t slot, Option option) {
  std::uint64_t bits = (slot + 1) * 0x9e3779b97f4a7c15U + static_cast<std::uint64_t>(option);
  bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
  return bits ^ (bits >> 31U);
}

std::uint64_t TabuList::hash_of(const Choice& choice) {
  std::uint64_t hash = 0;
  for (std::size_t slot = 0; slot < choice.size(); ++slot) {
    hash += term(slot, choice[slot]);
  }
  return hash;
}

PricedKnapsack::PricedKnapsack(Knapsack its_knapsack, Choice its_centre)
    : knapsack(std::move(its_knapsack)), centre(std::move(its_centre)), scales(knapsack) {
  std::vector<std::vector<double>> weights;
  for (std::size_t s = 0; s < centre.size(); ++s) {
    const Knapsack::Slot& slot = knapsack.slots[s];
    weights.emplace_back(slot.options.size())[slot.position_of(centre[s])] = 1;
  }
  KnapsackRelaxation relaxed = relax_knapsack(knapsack, scales, std::move(weights), pricing_sweeps);
  multipliers = std::move(relaxed.multipliers);
  for (const std::vector<double>& costs : relaxed.reduced_costs) {
    std::vector<std::size_t>& order = ranking.emplace_back(costs.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [&](std::size_t a, std::size_t b) { return costs[a] < costs[b]; });
  }
}

std::optional<Proposal> anneal(const PricedKnapsack& priced, const TabuList& tabu,
                               const AnnealingSettings& settings, std::mt19937_64& random) {
  return Annealing(priced, tabu, settings, random).run();
}

}  // namespace corbel::detail
