#include <algorithm>
#include <cmath>
#include <limits>

#include "stock/trials.hpp"

namespace corbel::subsystems::detail {
namespace {

/// The lightest sections with at least `scale` times the continuous areas, or else the heaviest.
Choice at_least(const Trials& trials, double scale) {
  const std::vector<StockSection>& catalogue = trials.catalogue();
  Choice choice;
  for (const Slot& slot : trials.slots()) {
    const double area = scale * trials.optimum().variables.numbers()[slot.area];
    const auto enough = std::partition_point(catalogue.begin(), catalogue.end(),
                                             [&](const StockSection& s) { return s.area < area; });
    auto section = trials.fitting(choice.size(), enough - catalogue.begin(), +1);
    section = section ? section : trials.fitting(choice.size(), catalogue.size() - 1, -1);
    choice.push_back(section.value());
  }
  return choice;
}

/// Each group that breaks a limit of its own takes the next section.
Choice relieve_overloaded(const Trials& trials, const Trial& trial) {
  Choice choice = trial.choice;
  const std::vector<double>& utilisation = trial.analysis.utilisation;
  for (std::size_t slot = 0; slot < choice.size() && !utilisation.empty(); ++slot) {
    const std::vector<std::size_t>& rows = trials.slots()[slot].own_limits;
    if (std::any_of(rows.begin(), rows.end(),
                    [&](std::size_t row) { return utilisation[row] > 1 + trials.feasibility(); })) {
      choice[slot] = trials.fitting(slot, choice[slot] + 1, +1).value_or(choice[slot]);
    }
  }
  return choice;
}

}  // namespace

Trial round_up(Trials& trials) {
  // An area that lies on a stock size but for the solver's tolerance takes that size.
  double scale = 1 - 1e-4;
  const Choice heaviest = at_least(trials, std::numeric_limits<double>::infinity());
  Trial trial = trials.run(at_least(trials, scale));
  Trial best = trial;
  while (!trial.passes && trial.choice != heaviest && !trials.should_stop()) {
    Choice next = relieve_overloaded(trials, trial);
    // What no one group answers for, such as a displacement, falls as all areas grow.
    const double growth = 1 + std::clamp(trial.analysis.max_violation / 2, 0.005, 0.5);
    while (next == trial.choice) {
      scale *= std::isnan(growth) ? 2 : growth;
      const Choice grown = at_least(trials, scale);
      std::transform(next.begin(), next.end(), grown.begin(), next.begin(),
                     [](std::size_t a, std::size_t b) { return std::max(a, b); });
    }
    trial = trials.run(next);
    if (trial.beats(best)) {
      best = trial;
    }
  }
  return best;
}

}  // namespace corbel::subsystems::detail
