#include <algorithm>
#include <cmath>
#include <numeric>

#include "stock/trials.hpp"

namespace corbel::subsystems::detail {
namespace {

/// The search ends after analyses of about this many constraints in all.
constexpr std::size_t search_effort = 5'000'000;
/// The most sections that a group tries on each side of its own.
constexpr std::size_t widest_reach = 8;

/// The measured effect of one slot taking another section.
struct Move {
  std::size_t slot = 0;
  std::size_t section = 0;
  bool passes = false;
  double mass = 0;
  std::vector<double> constraints{};
  /// The change of the Lagrangian, with the continuous optimum's multipliers.
  double price = 0;
};

/// One round of the search. It measures the effect of each single move, and then looks for the
/// combinations whose effects, added up, promise a lighter design. The true model judges each.
class Neighbourhood {
 public:
  Neighbourhood(Trials& trials, const Trial& centre, std::size_t reach, int last_analysis)
      : trials_(trials), centre_(centre), best_(centre), last_analysis_(last_analysis) {
    const Result& optimum = trials.optimum();
    const double mass_per_objective = trials.mass_of(optimum) / std::abs(optimum.objective);
    multipliers_.resize(centre.analysis.constraints.size());
    for (std::size_t row = 0; row < optimum.multipliers.size(); ++row) {
      const double multiplier = optimum.multipliers[row] * mass_per_objective;
      multipliers_[row] = std::isfinite(multiplier) ? std::max(multiplier, 0.0) : 0;
    }
    for (std::size_t slot = 0; slot < centre.choice.size(); ++slot) {
      measure(slot, reach);
    }
  }

  Trial search() {
    take_passing_moves();
    // Effects do not quite add up, so they are given more and more benefit of the doubt.
    for (int round = 0; round < 5 && !best_.beats(centre_); ++round) {
      discount(round == 0 ? 0 : 0.005 * (1 << round));
      bound_the_rest();
      const auto values = centre_.analysis.constraints.numbers();
      choice_ = centre_.choice;
      work_ = 0;
      combine(0, centre_.mass, centre_.mass + weighted(values), {values.begin(), values.end()});
    }
    return best_;
  }

 private:
  [[nodiscard]] bool exhausted() const {
    return trials_.count() >= last_analysis_ || trials_.should_stop();
  }

  [[nodiscard]] double weighted(std::span<const double> constraints) const {
    return std::inner_product(constraints.begin(), constraints.end(), multipliers_.begin(), 0.0);
  }

  void measure(std::size_t slot, std::size_t reach) {
    const auto before = centre_.analysis.constraints.numbers();
    std::vector<Move>& moves = moves_.emplace_back();
    moves.push_back({slot, centre_.choice[slot], false, 0, std::vector<double>(before.size())});
    for (const int step : {-1, +1}) {
      Choice choice = centre_.choice;
      for (std::size_t k = 0; k < reach && !exhausted(); ++k) {
        const std::optional<std::size_t> section = trials_.fitting(slot, choice[slot] + step, step);
        if (!section) {
          break;
        }
        choice[slot] = *section;
        const Trial trial = trials_.run(choice);
        if (!std::isnan(trial.analysis.max_violation)) {
          moves.push_back(effect(slot, trial));
        }
      }
    }
  }

  [[nodiscard]] Move effect(std::size_t slot, const Trial& trial) const {
    Move move{slot, trial.choice[slot], trial.passes, trial.mass - centre_.mass};
    for (std::size_t row = 0; row < multipliers_.size(); ++row) {
      move.constraints.push_back(trial.analysis.constraints.numbers()[row] -
                                 centre_.analysis.constraints.numbers()[row]);
    }
    return move;
  }

  /// Lowers every effect on a constraint by that share, and puts the cheapest moves first.
  void discount(double share) {
    for (std::vector<Move>& moves : moves_) {
      for (Move& move : moves) {
        for (double& change : move.constraints) {
          change -= share * std::abs(change);
        }
        move.price = move.mass + weighted(move.constraints);
      }
      std::stable_sort(moves.begin(), moves.end(),
                       [](const Move& a, const Move& b) { return a.price < b.price; });
    }
  }

  void judge(const Choice& choice) {
    if (Trial trial = trials_.run(choice); trial.beats(best_)) {
      best_ = std::move(trial);
    }
  }

  /// Takes, one after another, the moves that pass on their own: first those that save most.
  void take_passing_moves() {
    std::vector<const Move*> passing;
    for (const std::vector<Move>& moves : moves_) {
      for (const Move& move : moves) {
        if (move.passes && (move.mass < 0 || !centre_.passes)) {
          passing.push_back(&move);
        }
      }
    }
    std::stable_sort(passing.begin(), passing.end(),
                     [](const Move* a, const Move* b) { return a->mass < b->mass; });
    for (const Move* move : passing) {
      if (Choice choice = best_.choice;
          choice[move->slot] == centre_.choice[move->slot] && !exhausted()) {
        choice[move->slot] = move->section;
        judge(choice);
      }
    }
  }

  /// For each slot, the least that it and all later ones can add to each quantity.
  void bound_the_rest() {
    least_.assign(moves_.size() + 1, {.constraints = std::vector<double>(multipliers_.size())});
    for (std::size_t slot = moves_.size(); slot-- > 0;) {
      const Move& later = least_[slot + 1];
      Move& least = least_[slot] = later;
      for (const Move& move : moves_[slot]) {
        least.mass = std::min(least.mass, later.mass + move.mass);
        least.price = std::min(least.price, later.price + move.price);
        for (std::size_t row = 0; row < multipliers_.size(); ++row) {
          least.constraints[row] =
              std::min(least.constraints[row], later.constraints[row] + move.constraints[row]);
        }
      }
    }
  }

  /// Branch and bound. The Lagrangian bounds the mass of any design that meets the constraints.
  void combine(std::size_t slot, double mass, double lagrangian,
               const std::vector<double>& constraints) {
    const Move& least = least_[slot];
    work_ += constraints.size();
    if (best_.passes && std::max(mass + least.mass, lagrangian + least.price) >= best_.mass) {
      return;
    }
    for (std::size_t row = 0; row < constraints.size(); ++row) {
      const double tolerated = centre_.passes ? centre_.analysis.constraints.numbers()[row] : 0;
      if (constraints[row] + least.constraints[row] > std::max(tolerated, 0.0)) {
        return;
      }
    }
    if (slot == moves_.size()) {
      judge(choice_);
      return;
    }
    std::vector<double> moved(constraints.size());
    for (const Move& move : moves_[slot]) {
      if (work_ > 10 * search_effort || exhausted()) {
        return;
      }
      std::transform(constraints.begin(), constraints.end(), move.constraints.begin(),
                     moved.begin(), std::plus<>());
      choice_[slot] = move.section;
      combine(slot + 1, mass + move.mass, lagrangian + move.price, moved);
    }
  }

  Trials& trials_;
  const Trial& centre_;
  Trial best_;
  int last_analysis_;
  std::vector<double> multipliers_;
  /// By slot; staying put is one of them.
  std::vector<std::vector<Move>> moves_;
  std::vector<Move> least_;
  Choice choice_;
  std::size_t work_ = 0;
};

}  // namespace

Trial lighten(Trials& trials, Trial best) {
  constexpr std::size_t overhead_of_an_analysis = 500;
  constexpr std::size_t expected_rounds = 3;
  const std::size_t analyses =
      search_effort / (trials.optimum().constraints.size() + overhead_of_an_analysis);
  const std::size_t reach =
      std::min(widest_reach, analyses / (expected_rounds * 2 * trials.slots().size()));
  const int last_analysis = trials.count() + static_cast<int>(analyses);
  while (reach > 0 && !std::isnan(best.analysis.max_violation)) {
    Trial found = Neighbourhood(trials, best, reach, last_analysis).search();
    if (!found.beats(best)) {
      break;
    }
    best = std::move(found);
  }
  return best;
}

}  // namespace corbel::subsystems::detail
