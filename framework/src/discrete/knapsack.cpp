#include "discrete/knapsack.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "numerics/invariant.hpp"

namespace corbel::detail {
namespace {

/// A change beyond this says that an option is hopeless, and nothing about the row's scale.
constexpr double largest_typical_change = 0.5;
constexpr int sweeps_between_updates = 3;
/// Partial pricing: between two sweeps over all options, only the cheapest few and those in use
/// count.
constexpr int sweeps_between_pricings = 12;
constexpr std::size_t shortlist_size = 6;

/// The augmented Lagrangian Σ w cost + Σ max(0, λ + ρ v)²/2ρ, where v are the rows at the weights
/// w.
class AugmentedLagrangian {
 public:
  AugmentedLagrangian(const Knapsack& knapsack, const KnapsackScales& scales,
                      std::vector<std::vector<double>> weights)
      : knapsack_(knapsack),
        penalties_(scales.rows),
        values_(knapsack.values),
        found_{.weights = std::move(weights), .multipliers = std::vector<double>(values_.size())} {
    for (std::size_t s = 0; s < knapsack.slots.size(); ++s) {
      const Knapsack::Slot& slot = knapsack.slots[s];
      for (std::size_t o = 0; o < slot.options.size(); ++o) {
        for (std::size_t k = 0; k < slot.rows.size() && found_.weights[s][o] > 0; ++k) {
          values_[slot.rows[k]] += found_.weights[s][o] * slot.changes_of(o)[k];
        }
      }
    }
  }

  /// Moves weight from the dearest option in use to the cheapest of all.
  void step(std::size_t s, bool prices_all) {
    const Knapsack::Slot& slot = knapsack_.slots[s];
    std::vector<double>& weights = found_.weights[s];
    std::vector<std::size_t>& shortlist = shortlists_[s];
    if (prices_all) {
      shortlist = all_of(slot);
    }
    find_prices(slot, shortlist, [&](Index row) { return pressure(row, values_[row]); });
    std::ranges::sort(shortlist, {}, [&](std::size_t o) { return std::pair(prices_[o], o); });
    const auto rest =
        shortlist.begin() + static_cast<std::ptrdiff_t>(std::min(shortlist.size(), shortlist_size));
    shortlist.erase(
        std::remove_if(rest, shortlist.end(), [&](std::size_t o) { return weights[o] == 0; }),
        shortlist.end());
    const std::size_t to = shortlist.front();
    const std::size_t from = *std::find_if(shortlist.rbegin(), shortlist.rend(),
                                           [&](std::size_t o) { return weights[o] > 0; });
    if (from == to) {
      return;
    }
    const auto slope = [&](std::size_t k) -> double {
      return slot.changes_of(to)[k] - slot.changes_of(from)[k];
    };
    double curvature = 0;
    for (std::size_t k = 0; k < slot.rows.size(); ++k) {
      const Index row = slot.rows[k];
      if (pressure(row, values_[row] + std::max(0.0, weights[from] * slope(k))) > 0) {
        curvature += penalties_[row] * slope(k) * slope(k);
      }
    }
    const double gain = prices_[from] - prices_[to];
    const double moved = gain >= curvature * weights[from] ? weights[from] : gain / curvature;
    weights[from] -= moved;
    weights[to] += moved;
    for (std::size_t k = 0; k < slot.rows.size(); ++k) {
      values_[slot.rows[k]] += moved * slope(k);
    }
  }

  void update_multipliers() {
    for (Index row = 0; row < std::ssize(values_); ++row) {
      found_.multipliers[row] = pressure(row, values_[row]);
    }
  }

  KnapsackRelaxation finish() && {
    for (const Knapsack::Slot& slot : knapsack_.slots) {
      find_prices(slot, all_of(slot), [&](Index row) { return found_.multipliers[row]; });
      const double least = *std::ranges::min_element(prices_);
      for (double& price : found_.reduced_costs.emplace_back(prices_)) {
        price -= least;
      }
    }
    return std::move(found_);
  }

 private:
  static std::vector<std::size_t> all_of(const Knapsack::Slot& slot) {
    std::vector<std::size_t> positions(slot.options.size());
    std::iota(positions.begin(), positions.end(), 0);
    return positions;
  }

  [[nodiscard]] double pressure(Index row, double value) const {
    return std::max(0.0, found_.multipliers[row] + penalties_[row] * value);
  }

  template <class Weight>
  void find_prices(const Knapsack::Slot& slot, const std::vector<std::size_t>& positions,
                   const Weight& weight_of) {
    pressed_.clear();
    for (std::size_t k = 0; k < slot.rows.size(); ++k) {
      if (const double weight = weight_of(slot.rows[k]); weight > 0) {
        pressed_.emplace_back(k, weight);
      }
    }
    prices_ = slot.costs;
    for (const std::size_t o : positions) {
      const std::span<const float> changes = slot.changes_of(o);
      for (const auto& [k, weight] : pressed_) {
        prices_[o] += weight * changes[k];
      }
    }
  }

  const Knapsack& knapsack_;
  const std::vector<double>& penalties_;
  std::vector<double> values_;
  KnapsackRelaxation found_;
  std::vector<std::pair<std::size_t, double>> pressed_;
  std::vector<double> prices_;
  std::vector<std::vector<std::size_t>> shortlists_{knapsack_.slots.size()};
};

}  // namespace

std::size_t Knapsack::Slot::position_of(Option option) const {
  const auto found = std::ranges::find(options, option);
  invariant(found != options.end(), "a knapsack offers the options of its centre");
  return found - options.begin();
}

KnapsackScales::KnapsackScales(const Knapsack& knapsack) : rows(knapsack.values.size()) {
  for (const Knapsack::Slot& slot : knapsack.slots) {
    double total = 0;
    for (const double cost : slot.costs) {
      total += std::abs(cost);
    }
    slots.push_back(total / static_cast<double>(slot.costs.size()));
    mean += slots.back() / static_cast<double>(knapsack.slots.size());
  }
  mean = mean > 0 ? mean : 1;
  for (std::size_t s = 0; s < slots.size(); ++s) {
    slots[s] = std::max(slots[s], 1e-3 * mean);
    const Knapsack::Slot& slot = knapsack.slots[s];
    const double share = 1 / (slots[s] * static_cast<double>(slot.options.size()));
    for (std::size_t o = 0; o < slot.options.size(); ++o) {
      for (std::size_t k = 0; k < slot.rows.size(); ++k) {
        const double size = std::fmin(std::abs(slot.changes_of(o)[k]), largest_typical_change);
        rows[slot.rows[k]] += share * size * size;
      }
    }
  }
  for (double& row : rows) {
    row = 1 / std::max(row, 1e-9 / mean);
  }
}

KnapsackRelaxation relax_knapsack(const Knapsack& knapsack, const KnapsackScales& scales,
                                  std::vector<std::vector<double>> weights, int sweeps) {
  AugmentedLagrangian lagrangian(knapsack, scales, std::move(weights));
  for (int sweep = 1; sweep <= sweeps; ++sweep) {
    for (std::size_t s = 0; s < knapsack.slots.size(); ++s) {
      lagrangian.step(s, sweep <= sweeps_between_updates || sweep % sweeps_between_pricings == 0);
    }
    if (sweep % sweeps_between_updates == 0) {
      lagrangian.update_multipliers();
    }
  }
  return std::move(lagrangian).finish();
}

}  // namespace corbel::detail
