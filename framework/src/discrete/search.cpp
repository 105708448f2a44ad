#include "discrete/search.hpp"

#include <algorithm>
#include <memory>

#include "discrete/annealing.hpp"

namespace corbel::detail {
namespace {

constexpr double most_enumerated = 256;
/// Exploration ends after this many designs, or sooner once they have taken this much work.
constexpr int most_designs = 330;
constexpr double most_work = 1e11;
/// The proximal term of a descent's first step, and what each failed step multiplies it by.
constexpr double first_reluctance = 0.004;
constexpr double reluctance_growth = 3;
constexpr double most_caution = 0.7;
/// The most failed steps in a row, before and after some design has passed.
constexpr int steps_to_pass = 40;
constexpr int steps_to_improve = 8;
/// Exploration moves on from any design within this many typical moves of the best.
constexpr double record_deviation = 0.3;

class ChoiceSearch {
 public:
  ChoiceSearch(DiscreteProblem& problem, const Options& options)
      : problem_(problem), options_(options), counts_(problem.option_counts()) {}

  SearchResult run(const Choice& start) && {
    double choices = 1;
    for (const Option count : counts_) {
      choices *= static_cast<double>(count);
    }
    if (choices <= most_enumerated) {
      enumerate();
    } else if (const Station first = first_station(start); first.priced && !is_stopped()) {
      Station home = descend(first, false);
      // Swaps find what the likely approximation misjudges, and the problem may learn from them.
      if (2 * designs_ < budget() && best_.passes && swap_options()) {
        home = station_at(Choice(best_.choice));
      }
      if (home.priced) {
        explore(home);
      }
      while (best_.passes && swap_options()) {
      }
    }
    return std::move(best_);
  }

 private:
  /// A design from which the search can go on.
  struct Station {
    Verdict verdict{};
    std::shared_ptr<const PricedKnapsack> priced{};
  };

  bool is_stopped() {
    best_.was_interrupted |= options_.should_stop && options_.should_stop();
    return best_.was_interrupted;
  }

  [[nodiscard]] bool passes(const Verdict& verdict) const {
    return verdict.has_value() && verdict.violation <= options_.feasibility;
  }

  [[nodiscard]] bool beats_best(const Verdict& verdict) const {
    const Verdict& best = best_.verdict;
    if (best_.passes) {
      return passes(verdict) &&
             verdict.objective < best.objective - 1e-12 * std::abs(best.objective);
    }
    return best_.choice.empty() || verdict.violation < best.violation;
  }

  Verdict visit(const Choice& choice) {
    const Verdict verdict = problem_.analyze(choice);
    ++designs_;
    tabu_.add(choice);
    if (beats_best(verdict)) {
      best_.choice = choice;
      best_.verdict = verdict;
      best_.passes = passes(verdict);
      if (options_.observer && verdict.has_value()) {
        options_.observer({.number = records_++,
                           .analyses = problem_.analyses(),
                           .objective = verdict.objective,
                           .max_violation = verdict.violation,
                           .kkt_residual = std::numeric_limits<double>::quiet_NaN(),
                           .subproblem_solver = "discrete"});
      }
    }
    return verdict;
  }

  Station station_at(const Choice& choice) {
    Station station{visit(choice)};
    if (station.verdict.has_value() && !is_stopped()) {
      station.priced =
          std::make_shared<const PricedKnapsack>(problem_.approximate(Outlook::likely), choice);
    }
    return station;
  }

  void enumerate() {
    Choice choice(counts_.size());
    do {
      visit(choice);
      std::size_t slot = 0;
      for (; slot < choice.size() && ++choice[slot] == counts_[slot]; ++slot) {
        choice[slot] = 0;
      }
      best_.is_exhaustive = slot == choice.size();
    } while (!best_.is_exhaustive && !is_stopped());
  }

  /// Where the start has no value, larger and larger options are tried, and then smaller ones.
  Station first_station(const Choice& start) {
    Station station = station_at(start);
    for (const Option direction : {1, -1}) {
      for (Option step = 1; step <= 256 && !station.priced && !is_stopped(); step *= 2) {
        Choice choice = start;
        for (std::size_t slot = 0; slot < choice.size(); ++slot) {
          choice[slot] = std::clamp<Option>(choice[slot] + direction * step, 0, counts_[slot] - 1);
        }
        station = station_at(choice);
      }
    }
    return station;
  }

  [[nodiscard]] double worst_of_interest(const Station& station) const {
    return best_.passes ? best_.verdict.objective + record_deviation * station.priced->scales.mean
                        : std::numeric_limits<double>::infinity();
  }

  /// Gives the best design on the way that passes, or else the last.
  Station descend(Station station, bool kicks) {
    // The errors of many slots add up.
    const double least_reluctance =
        first_reluctance * std::clamp(static_cast<double>(counts_.size()) / 25, 1.0, 10.0);
    AnnealingSettings settings{least_reluctance, kicks, options_.feasibility};
    Station found = kicks || !passes(station.verdict) ? Station{} : station;
    for (int failures = 0;
         failures < (best_.passes ? steps_to_improve : steps_to_pass) && !is_stopped();
         ++failures) {
      const std::optional<Proposal> proposal = anneal(*station.priced, tabu_, settings, random_);
      const double to_beat = found.priced ? found.verdict.objective : worst_of_interest(station);
      if (!proposal || (best_.passes && !proposal->is_feasible) ||
          (!settings.kicks && station.verdict.objective + proposal->cost >= to_beat)) {
        break;
      }
      const Station next = station_at(proposal->choice);
      station = next.priced ? next : station;
      settings.kicks = false;
      if (!passes(next.verdict) || next.verdict.objective >= to_beat) {
        settings.reluctance = std::min(1.0, settings.reluctance * reluctance_growth);
        settings.caution =
            std::min(most_caution, std::max(settings.caution, 3 * settings.reluctance));
        found = passes(next.verdict) && !found.priced ? next : found;
      } else if (found = next; designs_ < budget()) {
        settings.reluctance = least_reluctance;
        settings.caution /= 2;
        failures = 0;
      } else {
        break;
      }
    }
    return found.priced ? found : station;
  }

  [[nodiscard]] double budget() const {
    const double affordable = most_work / problem_.work_of_a_design();
    return std::min(
        {affordable, 1.0 * most_designs, 30.0 * static_cast<double>(1 + counts_.size())});
  }

  /// Dueck's record-to-record travel.
  void explore(Station home) {
    for (int round = 0; std::max(designs_, round) < budget() && !is_stopped(); ++round) {
      const Station found = descend(home, true);
      if (!passes(home.verdict) ||
          (passes(found.verdict) && found.verdict.objective <= worst_of_interest(found))) {
        home = found;
      }
    }
  }

  /// Tells whether a swap was better.
  bool swap_options() {
    if (is_stopped()) {
      return false;
    }
    const Choice centre = best_.choice;
    visit(centre);
    const int before = problem_.analyses();
    const Knapsack knapsack = problem_.approximate(Outlook::hopeful);
    designs_ += problem_.analyses() - before;
    for (std::size_t s = 0; s < centre.size(); ++s) {
      for (const Option option : promising(knapsack, knapsack.slots[s])) {
        Choice choice = best_.choice;
        choice[s] = option;
        if (best_.choice[s] == centre[s] && !tabu_.holds(TabuList::hash_of(choice)) &&
            !is_stopped()) {
          visit(choice);
        }
      }
    }
    return best_.choice != centre && !is_stopped();
  }

  /// The options that may pass and be better; those that gain most come first.
  [[nodiscard]] std::vector<Option> promising(const Knapsack& knapsack,
                                              const Knapsack::Slot& slot) const {
    std::vector<std::pair<double, Option>> found;
    for (std::size_t o = 0; o < slot.options.size(); ++o) {
      bool may_pass = slot.costs[o] < 0;
      for (std::size_t k = 0; k < slot.rows.size() && may_pass; ++k) {
        may_pass = knapsack.values[slot.rows[k]] + slot.changes_of(o)[k] <= options_.feasibility;
      }
      if (may_pass) {
        found.emplace_back(slot.costs[o], slot.options[o]);
      }
    }
    std::ranges::sort(found);
    std::vector<Option> options(found.size());
    std::ranges::transform(found, options.begin(), [](const auto& entry) { return entry.second; });
    return options;
  }

  DiscreteProblem& problem_;
  const Options& options_;
  std::vector<Option> counts_;
  std::mt19937_64 random_;
  TabuList tabu_;
  SearchResult best_;
  int designs_ = 0;
  int records_ = 0;
};

}  // namespace

SearchResult search_choices(DiscreteProblem& problem, const Choice& start, const Options& options) {
  return ChoiceSearch(problem, options).run(start);
}

}  // namespace corbel::detail
