#include "discrete/relaxation.hpp"

#include <algorithm>
#include <map>

namespace corbel::detail {
namespace {

constexpr int most_relaxed_steps = 24;
/// The step is halved when the violation does not fall, which damps oscillations.
constexpr double shortest_step = 0.25;
/// After this much work, any blend that nearly passes will do.
constexpr double relaxing_work = 5e10;
constexpr int relaxing_sweeps = 450;
/// Of the objective, and ten times this of the limits.
constexpr double relaxed_accuracy = 1e-3;
/// Up to this violation, the multipliers tell what the objective would be without it.
constexpr double nearly_passing = 0.08;
constexpr double least_weight = 2e-3;

/// `from`, moved that share of the way to `to`.
Blend between(const Blend& from, const Blend& to, double share) {
  Blend blend(from.size());
  for (std::size_t s = 0; s < from.size(); ++s) {
    std::map<Option, double> weights;
    for (const auto& [option, weight] : from[s]) {
      weights[option] += (1 - share) * weight;
    }
    for (const auto& [option, weight] : to[s]) {
      weights[option] += share * weight;
    }
    std::erase_if(weights, [](const auto& entry) { return entry.second < least_weight; });
    double total = 0;
    for (const auto& entry : weights) {
      total += entry.second;
    }
    for (const auto& [option, weight] : weights) {
      blend[s].push_back({option, weight / total});
    }
  }
  return blend;
}

Choice heaviest_shares(const Blend& blend) {
  Choice choice;
  for (const std::vector<Share>& shares : blend) {
    choice.push_back(std::ranges::max_element(shares, {}, &Share::weight)->option);
  }
  return choice;
}

struct RelaxedStep {
  Blend target{};
  /// The predicted change of the objective.
  double cost = 0;
  std::vector<double> multipliers{};
};

RelaxedStep step_from(const Blend& blend, const Knapsack& knapsack) {
  std::vector<std::vector<double>> weights;
  for (std::size_t s = 0; s < blend.size(); ++s) {
    weights.emplace_back(knapsack.slots[s].options.size());
    for (const auto& [option, weight] : blend[s]) {
      weights[s][knapsack.slots[s].position_of(option)] = weight;
    }
  }
  KnapsackRelaxation relaxed =
      relax_knapsack(knapsack, KnapsackScales(knapsack), std::move(weights), relaxing_sweeps);
  RelaxedStep step{Blend(blend.size()), 0, std::move(relaxed.multipliers)};
  for (std::size_t s = 0; s < blend.size(); ++s) {
    for (std::size_t o = 0; o < relaxed.weights[s].size(); ++o) {
      if (const double weight = relaxed.weights[s][o]; weight > 0) {
        step.target[s].push_back({knapsack.slots[s].options[o], weight});
        step.cost += weight * knapsack.slots[s].costs[o];
      }
    }
  }
  return step;
}

}  // namespace

Blend blend_of(const Choice& choice) {
  Blend blend;
  for (const Option option : choice) {
    blend.push_back({{option}});
  }
  return blend;
}

RelaxedOptimum relax(BlendableProblem& problem, const Choice& start, const Options& options) {
  RelaxedOptimum optimum{.rounded = start};
  Blend blend = blend_of(start);
  Blend last_with_value;
  int iterates = 0;
  double share = 1;
  double last_violation = 0;
  for (int k = 0; k < most_relaxed_steps && !(options.should_stop && options.should_stop()); ++k) {
    const Verdict verdict = problem.analyze_blend(blend);
    if (!verdict.has_value()) {
      if (last_with_value.empty()) {
        break;
      }
      blend = between(last_with_value, blend, 0.5);
      continue;
    }
    const RelaxedStep step = step_from(blend, problem.approximate(Outlook::likely));
    const double gain = std::abs(step.cost / verdict.objective);
    if (options.observer) {
      options.observer({.number = iterates++,
                        .analyses = problem.analyses(),
                        .objective = verdict.objective,
                        .max_violation = verdict.violation,
                        .kkt_residual = gain,
                        .subproblem_solver = "relaxed"});
    }
    optimum.rounded = heaviest_shares(blend);
    if (verdict.violation <= nearly_passing) {
      optimum.objective = verdict.objective + step.cost;
      optimum.multipliers.clear();
      for (const std::size_t constraint : problem.constraints_of_rows()) {
        optimum.multipliers.emplace_back(constraint, step.multipliers[optimum.multipliers.size()]);
      }
    }
    const bool is_costly = k * problem.work_of_a_design() > relaxing_work;
    if (is_costly ? verdict.violation <= nearly_passing
                  : gain <= relaxed_accuracy && verdict.violation <= 10 * relaxed_accuracy) {
      break;
    }
    const bool oscillates =
        gain < 0.02 && verdict.violation > std::max(0.8 * last_violation, 10 * relaxed_accuracy);
    share = std::clamp(share * (oscillates ? 0.5 : 1.3), shortest_step, 1.0);
    last_violation = verdict.violation;
    last_with_value = blend;
    blend = between(blend, step.target, share);
  }
  return optimum;
}

}  // namespace corbel::detail
