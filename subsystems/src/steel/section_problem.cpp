#include "steel/section_problem.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "numerics/parallel/chunks.hpp"
#include "steel/reanalysis.hpp"
#include "steel/slope_memory.hpp"

namespace corbel::subsystems::detail {
namespace {

using corbel::detail::Knapsack;
using corbel::detail::Outlook;

/// A group is offered the sections within these multiples of its area, and its nearest few.
constexpr double least_area = 0.55;
constexpr double most_area = 1.6;
constexpr Option nearest_few = 3;
/// A section is not offered if the present forces would use it beyond this.
constexpr double hopeless = 1.4;
constexpr double hopeless_for_a_swap = 3;
/// What a hopeful approximation doubts: of each term, and of how a member's own forces follow its
/// stiffness.
constexpr double doubt_of_terms = 0.3;
constexpr double doubt_of_own_forces = 0.25;

/// A limit with its slopes by one group.
struct Effect {
  corbel::detail::Index row = 0;
  const RetainedLimit* limit = nullptr;
  const std::array<double, 5>* slopes = nullptr;
};

/// One group's slot of the knapsack.
class GroupOffer {
 public:
  GroupOffer(const CheckedStructure& structure, std::size_t group,
             const std::vector<Effect>& effects, const std::array<double, 4>& determinacy,
             Outlook outlook)
      : structure_(structure),
        definition_(*structure.loaded.definition),
        group_(group),
        effects_(effects),
        determinacy_(determinacy),
        is_hopeful_(outlook == Outlook::hopeful),
        present_(structure.analysis.sections()[group]),
        demands_(effects.size()) {
    for (std::size_t k = 0; k < effects.size(); ++k) {
      if (const RetainedLimit& limit = *effects[k].limit; limit.group == group) {
        worst_ = std::max(worst_, limit.utilisation);
        for (const auto [member, situation] : limit.instances) {
          structure.demands.find(member, structure.analysis.response(situation).members[member],
                                 demands_[k].emplace_back());
        }
      }
    }
  }

  Knapsack::Slot slot() && {
    for (const Effect& effect : effects_) {
      slot_.rows.push_back(effect.row);
    }
    const std::vector<corbel::detail::Share>& shares = structure_.blend()[group_];
    for (Option option = 0; option < std::ssize(definition_.groups[group_].offered); ++option) {
      const bool is_used =
          std::ranges::find(shares, option, &corbel::detail::Share::option) != shares.end();
      const double ratio = definition_.section(group_, option).area / present_.area;
      const bool is_near = option >= shares.front().option - nearest_few &&
                           option <= shares.back().option + nearest_few;
      if (is_used || (is_hopeful_ ? ratio < 1
                                  : is_near || (ratio > least_area &&
                                                ratio < most_area * std::max(1.0, worst_)))) {
        offer(option, is_used);
      }
    }
    centre_on(shares);
    return std::move(slot_);
  }

 private:
  /// The intervening variables δ/(1 + κδ), and the change of the weight.
  [[nodiscard]] std::array<double, 5> moves_to(const SteelSection& section, bool for_motion) const {
    const SectionProperties next = SectionProperties::of(section);
    std::array<double, 5> moves{0, 0, 0, 0, next.area / present_.area - 1};
    for (std::size_t k = 0; k < 4; ++k) {
      // Sway strains a group in a more determinate way than gravity, which may have measured κ.
      const double determinacy = for_motion ? (1 + determinacy_[k]) / 2 : determinacy_[k];
      const double change = next.stiffness[k] / present_.stiffness[k] - 1;
      moves[k] = change / (1 + determinacy * change);
    }
    return moves;
  }

  /// Under the present forces. No fall of the forces is likely to bring a section within the rules.
  [[nodiscard]] double utilisation_of(const SteelSection& section, std::size_t k,
                                      bool is_used) const {
    double worst = 0;
    for (std::size_t i = 0; i < demands_[k].size(); ++i) {
      Working working;
      structure_.demands.check(effects_[k].limit->instances[i].item, section, demands_[k][i],
                               working);
      const bool is_covered =
          working.findings()[static_cast<std::size_t>(CheckKind::coverage)].clause == nullptr;
      worst =
          is_covered || is_used || is_hopeful_ ? std::max(worst, working.utilisation()) : HUGE_VAL;
    }
    return worst;
  }

  /// How far the member's own forces could fall, whichever of them the present check feels.
  [[nodiscard]] double own_relief(const std::array<double, 5>& moves) const {
    double relief = 0;
    for (const std::size_t k : {0, 2, 3}) {
      relief = std::max(relief, -(1 - determinacy_[k]) * moves[k]);
    }
    return relief;
  }

  void offer(Option option, bool is_used) {
    const SteelSection& section = definition_.section(group_, option);
    const std::array moves{moves_to(section, false), moves_to(section, true)};
    const std::size_t first = slot_.changes.size();
    for (std::size_t k = 0; k < effects_.size(); ++k) {
      const RetainedLimit& limit = *effects_[k].limit;
      double change = 0;
      for (std::size_t p = 0; p < 5; ++p) {
        const double term = (*effects_[k].slopes)[p] * moves[limit.group ? 0 : 1][p];
        change += term - (is_hopeful_ ? doubt_of_terms * std::abs(term) : 0);
      }
      if (limit.group == group_) {
        const double checked = utilisation_of(section, k, is_used);
        if (!is_used && checked > std::max(worst_, is_hopeful_ ? hopeless_for_a_swap : hopeless)) {
          slot_.changes.resize(first);
          return;
        }
        const double forces = 1 + (limit.utilisation > 0 ? change / limit.utilisation : 0) -
                              (is_hopeful_ ? doubt_of_own_forces * own_relief(moves[0]) : 0);
        change = checked * std::max(forces, 0.2) - limit.utilisation;
      } else if (limit.group) {
        // Whichever section that group takes, its utilisation is to end near 1.
        change /= std::max(limit.utilisation, 0.7);
      }
      slot_.changes.push_back(static_cast<float>(change));
    }
    slot_.options.push_back(option);
    slot_.costs.push_back(structure_.loaded.densities[group_] * structure_.loaded.lengths[group_] *
                          (section.area - present_.area));
  }

  /// Makes the present blend change nothing.
  void centre_on(const std::vector<corbel::detail::Share>& shares) {
    std::vector<double> offsets(effects_.size());
    for (const auto& [option, weight] : shares) {
      const std::span<const float> changes = slot_.changes_of(slot_.position_of(option));
      for (std::size_t k = 0; k < offsets.size(); ++k) {
        offsets[k] += weight * changes[k];
      }
    }
    for (std::size_t k = 0; k < slot_.changes.size(); ++k) {
      slot_.changes[k] -= static_cast<float>(offsets[k % offsets.size()]);
    }
  }

  const CheckedStructure& structure_;
  const SteelDefinition& definition_;
  std::size_t group_;
  const std::vector<Effect>& effects_;
  const std::array<double, 4>& determinacy_;
  bool is_hopeful_;
  const SectionProperties& present_;
  /// By effect: the demands of the group's own limits.
  std::vector<std::vector<Demand>> demands_;
  double worst_ = 0;
  Knapsack::Slot slot_;
};

class SectionProblem final : public corbel::detail::StockProblem {
 public:
  SectionProblem(const std::shared_ptr<const SteelDefinition>& definition, const Analysis& analysis)
      : definition_(*definition),
        structure_(definition, analysis.outputs.list(definition->path_of("given"))),
        screen_(structure_),
        constraints_(analysis.constraints) {}

  [[nodiscard]] std::vector<Option> option_counts() const override {
    std::vector<Option> counts;
    counts.reserve(definition_.groups.size());
    for (const SteelDefinition::Group& group : definition_.groups) {
      counts.push_back(std::ssize(group.offered));
    }
    return counts;
  }

  corbel::detail::Verdict analyze_blend(const Blend& blend) override {
    ++analyses_;
    try {
      structure_.check(blend);
    } catch (const std::domain_error&) {
      return {};
    }
    double worst = 1;
    for (std::size_t member = 0; member < structure_.loaded.members.size(); ++member) {
      worst = std::max(worst, structure_.worst_utilisation(member));
    }
    for (std::size_t rule = 0; rule < definition_.motion_limits.size(); ++rule) {
      for (std::size_t row = 0; row < definition_.motion_limits[rule].rows.size(); ++row) {
        worst = std::max(worst, std::abs(structure_.limited_motion(rule, row)));
      }
    }
    return {structure_.mass(), 1 - 1 / worst};
  }

  Knapsack approximate(Outlook outlook) override {
    const std::size_t groups = definition_.groups.size();
    // Flexibilities blend, which makes κ = 1 exact to first order.
    const bool is_pure = std::ranges::all_of(structure_.blend(),
                                             [](const auto& shares) { return shares.size() == 1; });
    limits_ = screen_.retain(is_pure);
    memory_.differentiate(structure_, limits_, outlook == Outlook::hopeful || !is_pure);
    const auto determinacy = is_pure ? memory_.determinacies_of(structure_)
                                     : std::vector(groups, std::array{1.0, 1.0, 1.0, 1.0});

    Knapsack knapsack{.slots = std::vector<Knapsack::Slot>(groups)};
    std::vector<std::vector<Effect>> effects(groups);
    for (const RetainedLimit& limit : limits_) {
      for (const auto& [group, slopes] : limit.slopes) {
        // The group's own limits come first, which rules out a hopeless section soonest.
        std::vector<Effect>& own = effects[group];
        const auto place =
            limit.group != group ? own.end() : std::ranges::find_if(own, [&](const Effect& other) {
              return other.limit->group != limit.group;
            });
        own.insert(place,
                   {static_cast<corbel::detail::Index>(knapsack.values.size()), &limit, &slopes});
      }
      knapsack.values.push_back(limit.utilisation - 1);
    }
    corbel::detail::parallel_for(groups, [&](std::size_t group) {
      knapsack.slots[group] =
          GroupOffer(structure_, group, effects[group], determinacy[group], outlook).slot();
    });
    if (outlook == Outlook::hopeful) {
      drop_failing_swaps(true, knapsack);
      drop_failing_swaps(false, knapsack);
    }
    return knapsack;
  }

  [[nodiscard]] int analyses() const override { return analyses_; }

  [[nodiscard]] double work_of_a_design() const override {
    const LoadedStructure& loaded = structure_.loaded;
    const corbel::detail::SymbolicFactor& factor = structure_.analysis.matrix().symbolic();
    const auto members = static_cast<double>(loaded.members.size());
    const auto situations = static_cast<double>(loaded.situations.size());
    const auto groups = static_cast<double>(definition_.groups.size());
    const double limits = std::max(static_cast<double>(limits_.size()), groups);
    const double solve = 2 * static_cast<double>(factor.entries) + 150 * members;
    const double check = loaded.structure().is_frame ? 5000 : 500;
    const double second_order = definition_.rules.code.order == 2
                                    ? situations * (factor.flops + 30 * solve + 20000 * members)
                                    : 0;
    return factor.flops / 2 + second_order + (members * situations + 60 * limits) * check +
           limits * solve + 5000 * groups * std::min(limits, 300.0);
  }

  [[nodiscard]] std::vector<std::size_t> constraints_of_rows() const override {
    std::vector<std::size_t> positions;
    for (const RetainedLimit& limit : limits_) {
      const auto [item, within] = limit.instances.front();
      std::string name;
      if (limit.group) {
        name = "strength[" + definition_.structure->members[item].id + "]";
      } else {
        const LimitedMotions& rule = definition_.motion_limits[item];
        name = rule.name + "[" + rule.rows[within].label +
               (structure_.limited_motion(item, within) > 0 ? "]:upper" : "]:lower");
      }
      positions.push_back(constraints_.find(definition_.path_of(name)).value());
    }
    return positions;
  }

  [[nodiscard]] double value_of(std::size_t slot, Option option) const override {
    return definition_.groups[slot].areas[option];
  }
  [[nodiscard]] std::string name_of(std::size_t slot, Option option) const override {
    return definition_.section(slot, option).name;
  }

  [[nodiscard]] std::size_t constraints() const override {
    std::size_t count = structure_.loaded.members.size();
    for (const LimitedMotions& rule : definition_.motion_limits) {
      count += 2 * rule.rows.size();
    }
    return count;
  }

 private:
  /// Of a swap that may pass and is lighter: the limit of its own group, or the other limit, that
  /// it brings nearest to failing.
  [[nodiscard]] const RetainedLimit* weakest_limit(const Knapsack& knapsack, std::size_t group,
                                                   std::size_t position, bool of_own) const {
    const Knapsack::Slot& slot = knapsack.slots[group];
    const RetainedLimit* weakest = nullptr;
    double greatest = -1;
    for (std::size_t k = 0; k < slot.rows.size() && slot.costs[position] < 0; ++k) {
      const double change = slot.changes_of(position)[k];
      const double value = knapsack.values[slot.rows[k]] + change;
      if (value > 0) {
        return nullptr;
      }
      if (const RetainedLimit& limit = limits_[slot.rows[k]];
          (limit.group == group) == of_own && value + std::max(change, 0.0) > greatest) {
        weakest = &limit;
        greatest = value + std::max(change, 0.0);
      }
    }
    return weakest;
  }

  /// A reanalysis of one situation counts as that share of an analysis.
  void drop_failing_swaps(bool by_own_limits, Knapsack& knapsack) {
    std::vector<Swap> swaps;
    for (std::size_t group = 0; group < knapsack.slots.size(); ++group) {
      for (std::size_t position = 0; position < knapsack.slots[group].options.size(); ++position) {
        const RetainedLimit* own = weakest_limit(knapsack, group, position, true);
        const RetainedLimit* limit =
            by_own_limits ? own : weakest_limit(knapsack, group, position, false);
        if (limit != nullptr &&
            (by_own_limits || own == nullptr || own->situation != limit->situation)) {
          swaps.push_back({group, knapsack.slots[group].options[position], limit->situation});
        }
      }
    }
    reanalyze(structure_, limits_, swaps);
    const std::size_t situations = structure_.loaded.situations.size();
    analyses_ += static_cast<int>((swaps.size() + situations - 1) / situations);
    for (const Swap& swap : swaps) {
      if (Knapsack::Slot& slot = knapsack.slots[swap.group]; swap.fails) {
        slot.costs[slot.position_of(swap.option)] = HUGE_VAL;
      }
    }
  }

  const SteelDefinition& definition_;
  CheckedStructure structure_;
  LimitScreen screen_;
  SlopeMemory memory_;
  Values constraints_;
  std::vector<RetainedLimit> limits_;
  int analyses_ = 0;
};

}  // namespace

std::unique_ptr<corbel::detail::StockProblem> section_problem(
    const std::shared_ptr<const SteelDefinition>& definition, const Analysis& analysis) {
  return std::make_unique<SectionProblem>(definition, analysis);
}

}  // namespace corbel::subsystems::detail
