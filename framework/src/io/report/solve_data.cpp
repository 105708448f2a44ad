#include "io/report/solve_data.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <nlohmann/json.hpp>
#include <numeric>
#include <unordered_map>
#include <unordered_set>

#include "io/report/limits.hpp"
#include "io/result/presentation.hpp"
#include "io/rounding.hpp"
#include "problem/names.hpp"

namespace corbel::detail {
namespace {

using nlohmann::json;

/// The copies and entries of one name.
struct Family {
  std::string bare_path;
  std::vector<std::size_t> members{};
};

std::vector<Family> families_of(const Values& values) {
  std::vector<Family> families;
  std::unordered_map<std::string, std::size_t> places;
  for (std::size_t k = 0; k < values.size(); ++k) {
    const auto [place, is_new] =
        places.try_emplace(without_brackets(values.path(k)), families.size());
    if (is_new) {
      families.push_back({place->first});
    }
    families[place->second].members.push_back(k);
  }
  return families;
}

/// At most `max_report_rows` positions. Small families come whole, and large ones thinned evenly.
std::vector<std::size_t> fair_selection(std::vector<Family> families) {
  std::stable_sort(families.begin(), families.end(), [](const Family& a, const Family& b) {
    return a.members.size() < b.members.size();
  });
  std::vector<std::size_t> chosen;
  for (std::size_t k = 0; k < families.size(); ++k) {
    const std::vector<std::size_t>& members = families[k].members;
    const std::size_t families_left = families.size() - k;
    const std::size_t share = (max_report_rows - chosen.size() + families_left - 1) / families_left;
    const std::size_t count = std::min(share, members.size());
    for (std::size_t j = 0; j < count; ++j) {
      chosen.push_back(members[j * members.size() / count]);
    }
  }
  std::sort(chosen.begin(), chosen.end());
  return chosen;
}

std::string_view bound_met(const Analysis& analysis, std::size_t variable) {
  const double value = analysis.variables.numbers()[variable];
  const auto meets = [&](double bound) { return is_at_bound(value, bound); };
  if (meets(analysis.lower[variable])) {
    return meets(analysis.upper[variable]) ? "both" : "lower";
  }
  return meets(analysis.upper[variable]) ? "upper" : "";
}

/// In the order of importance.
enum class LimitState { violated, active, slack };

LimitState state_of(const Result& result, std::size_t constraint) {
  const double utilisation = result.utilisation[constraint];
  if (utilisation > 1 + violation_margin(result)) {
    return LimitState::violated;
  }
  return utilisation >= least_active_utilisation ? LimitState::active : LimitState::slack;
}

/// What the objective gains if a constraint is 1 % looser.
double gain_of(const Result& result, std::size_t constraint) {
  return 0.01 * result.sizes[constraint] * std::abs(result.multipliers[constraint]);
}

/// In how many copies of its subsystem a family has members.
std::size_t copies_behind(const Values& values, const Family& family) {
  const std::string name = family.bare_path.substr(family.bare_path.rfind('.'));
  std::unordered_set<std::string> owners;
  for (const std::size_t member : family.members) {
    const std::string path = values.path(member);
    owners.insert(path.substr(0, path.rfind(name.substr(0, name.find(':')))));
  }
  return owners.size();
}

/// Copies of one subsystem are counted together.
struct SubsystemTally {
  std::size_t copies = 0;
  std::size_t variables = 0;
  std::size_t constraints = 0;
  std::size_t active = 0;
  std::optional<std::size_t> governing{};
};

std::vector<SubsystemTally> tally_subsystems(const Outline& outline, const Result& result) {
  std::unordered_map<std::string_view, std::size_t> places;
  for (std::size_t k = 0; k < outline.subsystems.size(); ++k) {
    places[outline.subsystems[k].path] = k;
  }
  std::vector<SubsystemTally> tallies(outline.subsystems.size());
  const auto tally_of = [&](const Values& values, const Family& family) -> SubsystemTally& {
    const std::string_view path = family.bare_path;
    const auto owner = places.find(path.substr(0, path.rfind('.')));
    if (path.find('.') == path.npos || owner == places.end() || owner->second == 0) {
      return tallies[0];
    }
    SubsystemTally& tally = tallies[owner->second];
    tally.copies = tally.copies > 0 ? tally.copies : copies_behind(values, family);
    return tally;
  };

  for (const Family& family : families_of(result.variables)) {
    tally_of(result.variables, family).variables += family.members.size();
  }
  for (const Family& family : families_of(result.constraints)) {
    SubsystemTally& tally = tally_of(result.constraints, family);
    for (const std::size_t k : family.members) {
      ++tally.constraints;
      tally.active += state_of(result, k) == LimitState::active ? 1 : 0;
      if (!tally.governing || result.utilisation[k] > result.utilisation[*tally.governing]) {
        tally.governing = k;
      }
    }
  }
  return tallies;
}

}  // namespace

double violation_margin(const Result& result) {
  // An optimum has passed the solve's own tolerance, which may be looser than the usual one.
  const double usual = Options().feasibility;
  return result.status == Status::optimal ? std::max(usual, 2 * result.max_violation) : usual;
}

json variables_data(const Result& result) {
  std::size_t at_bound = 0;
  for (std::size_t k = 0; k < result.variables.size(); ++k) {
    at_bound += bound_met(result, k).empty() ? 0 : 1;
  }
  json rows = json::array();
  for (const std::size_t k : fair_selection(families_of(result.variables))) {
    rows.push_back({{"path", result.variables.path(k)},
                    {"value", result.variables.numbers()[k]},
                    {"unit", unit_of(result, result.variables.path(k))},
                    {"lower", result.lower[k]},
                    {"upper", result.upper[k]},
                    {"bound", bound_met(result, k)}});
  }
  return {{"total", result.variables.size()}, {"atBound", at_bound}, {"rows", std::move(rows)}};
}

json constraints_data(const Result& result) {
  const std::size_t total = result.constraints.size();
  const bool has_gains =
      result.status == Status::optimal && !result.stock && result.multipliers.size() == total;
  const auto gain = [&](std::size_t k) { return has_gains ? gain_of(result, k) : 0; };
  const auto importance = [&](std::size_t k) {
    const LimitState state = state_of(result, k);
    // Rounded, so that limits which are equal but for noise stay in the model's order.
    const auto weight = static_cast<float>(state == LimitState::active ? gain(k) : 0);
    return std::tuple(state, -weight, -static_cast<float>(result.utilisation[k]), k);
  };
  std::vector<std::size_t> order(total);
  std::iota(order.begin(), order.end(), 0);
  const auto count = [&](LimitState state) {
    return std::count_if(order.begin(), order.end(),
                         [&](std::size_t k) { return state_of(result, k) == state; });
  };
  const std::size_t listed = std::min(total, max_report_rows);
  std::partial_sort(order.begin(), order.begin() + static_cast<std::ptrdiff_t>(listed), order.end(),
                    [&](std::size_t a, std::size_t b) { return importance(a) < importance(b); });

  json rows = json::array();
  for (const std::size_t k : std::span(order).first(listed)) {
    constexpr std::array names{"violated", "active", "slack"};
    rows.push_back({{"path", result.constraints.path(k)},
                    {"state", names.at(static_cast<std::size_t>(state_of(result, k)))},
                    {"utilisation", result.utilisation[k]},
                    {"multiplier", has_gains ? result.multipliers[k] : 0},
                    {"gain", gain(k)}});
  }
  return {{"total", total},
          {"active", count(LimitState::active)},
          {"violated", count(LimitState::violated)},
          {"rows", std::move(rows)}};
}

json costs_data(const Result& result) {
  json rows = json::array();
  if (result.status != Status::optimal || result.multipliers.size() != result.constraints.size()) {
    return rows;
  }
  std::map<std::string, std::vector<std::size_t>> limits;
  for (const Family& family : families_of(result.constraints)) {
    std::vector<std::size_t>& members =
        limits[family.bare_path.substr(0, family.bare_path.find(':'))];
    members.insert(members.end(), family.members.begin(), family.members.end());
  }
  if (std::ranges::all_of(limits, [](const auto& limit) { return limit.second.size() <= 2; })) {
    return rows;
  }
  for (const auto& [path, members] : limits) {
    double gain = 0;
    for (const std::size_t k : members) {
      gain += gain_of(result, k);
    }
    const std::size_t worst = *std::ranges::max_element(
        members, {}, [&](std::size_t k) { return result.utilisation[k]; });
    rows.push_back({{"path", path},
                    {"count", members.size()},
                    {"gain", gain},
                    {"utilisation", result.utilisation[worst]},
                    {"worst", result.constraints.path(worst)}});
  }
  std::stable_sort(rows.begin(), rows.end(),
                   [](const json& a, const json& b) { return a["gain"] > b["gain"]; });
  rows.erase(rows.begin() + static_cast<std::ptrdiff_t>(std::min(rows.size(), max_report_rows)),
             rows.end());
  return rows;
}

json stock_data(const Result& result) {
  if (!result.stock) {
    return nullptr;
  }
  const StockSearch& stock = *result.stock;
  json rows = json::array();
  for (const auto& [path, choice] :
       std::span(stock.choices).first(std::min(stock.choices.size(), max_report_rows))) {
    rows.push_back(json::array({path, choice}));
  }
  return {{"continuous", stock.continuous_objective},
          {"excess", stock.excess},
          {"isExhaustive", stock.is_exhaustive},
          {"total", stock.choices.size()},
          {"rows", std::move(rows)}};
}

json subsystems_data(const Outline& outline, const Result& result) {
  const std::vector<SubsystemTally> tallies = tally_subsystems(outline, result);
  json subsystems = json::array();
  for (std::size_t k = 0; k < tallies.size(); ++k) {
    const Outline::Subsystem& subsystem = outline.subsystems[k];
    const auto& governing = tallies[k].governing;
    subsystems.push_back(
        {{"path", subsystem.path},
         {"name", k == 0 ? "Whole system" : subsystem.path.substr(subsystem.path.rfind('.') + 1)},
         {"parent", subsystem.parent},
         {"reads", subsystem.reads},
         {"copies", tallies[k].copies},
         {"variables", tallies[k].variables},
         {"constraints", tallies[k].constraints},
         {"active", tallies[k].active},
         {"utilisation", governing ? json(result.utilisation[*governing]) : json()},
         {"governing", governing ? result.constraints.path(*governing) : ""}});
  }
  return subsystems;
}

}  // namespace corbel::detail
