#include "discrete/model_choices.hpp"

#include <algorithm>
#include <numeric>

#include "problem/optimality.hpp"
#include "problem/row_sizes.hpp"

namespace corbel::detail {
namespace {

/// How many options on each side of its own a slot is offered, and how many for a swap.
constexpr Option usual_reach = 10;
constexpr Option swapping_reach = 200;
/// Up to this many slots, a nonlinear objective gets its curvature measured.
constexpr std::size_t few_slots = 60;
/// A slot's effect on a row is left out below this share of the greatest on that row.
constexpr double negligible_effect = 1e-3;
/// The share of a predicted change that a hopeful approximation doubts.
constexpr double doubt = 0.15;
constexpr double deciding_share = 0.85;
constexpr std::size_t rows_at_once = 256;

bool differs(double a, double b) {
  return std::abs(a - b) > 1e-9 * std::max(std::abs(a), std::abs(b));
}

}  // namespace

ModelChoices::ModelChoices(Problem& problem, std::vector<VariableSlot> slots, std::vector<double> x,
                           InnerSolve inner)
    : problem_(problem),
      layout_(problem.layout()),
      slots_(std::move(slots)),
      slot_of_(x.size(), -1),
      first_x_(std::move(x)),
      inner_(std::move(inner)),
      point_{.x = first_x_},
      first_gradient_(first_x_.size()) {
  for (Index s = 0; s < std::ssize(slots_); ++s) {
    for (const Index variable : slots_[s].variables) {
      slot_of_[variable] = s;
    }
  }
  find_own_rows();
  const Index objective = layout_.rows();
  ++analyses_;
  if (!problem_.evaluate(point_) && !problem_.differentiate(point_)) {
    watch_sides();
    is_linear_ = !problem_.complete_gradients(point_, {&objective, 1}, first_gradient_) && !inner_;
  }
}

std::vector<Option> ModelChoices::option_counts() const {
  std::vector<Option> counts(slots_.size());
  std::ranges::transform(slots_, counts.begin(), &VariableSlot::options);
  return counts;
}

double ModelChoices::work_of_a_design() const {
  const auto slots = static_cast<double>(slots_.size());
  const double rows = layout_.rows();
  const double retained = std::min(rows, 8 * slots);
  const double analysis = 2000 * (rows + layout_.variables());
  return analysis * analyses_ / std::max(designs_, 1) + 50 * retained * rows +
         2e4 * slots * std::min(retained, 300.0);
}

std::vector<double> ModelChoices::variables_of(const Choice& choice) const {
  if (const auto known = inner_optima_.find(choice); known != inner_optima_.end()) {
    return known->second;
  }
  std::vector<double> x = first_x_;
  for (std::size_t s = 0; s < slots_.size(); ++s) {
    for (std::size_t k = 0; k < slots_[s].variables.size(); ++k) {
      x[slots_[s].variables[k]] = slots_[s].value(choice[s], k);
    }
  }
  return x;
}

Verdict ModelChoices::analyze(const Choice& choice) {
  choice_ = choice;
  point_ = {.x = variables_of(choice)};
  ++designs_;
  if (inner_) {
    InnerOptimum optimum = inner_(point_.x);
    point_.x = inner_optima_.try_emplace(choice, std::move(optimum.x)).first->second;
    multipliers_ = std::move(optimum.multipliers);
    analyses_ += optimum.analyses;
  }
  ++analyses_;
  if (problem_.evaluate(point_)) {
    return {};
  }
  RowSizes(layout_).estimate(point_);
  watch_sides();
  remember_own_rows();
  return {point_.objective, max_violation(layout_, point_)};
}

void ModelChoices::find_own_rows() {
  own_rows_.resize(slots_.size());
  seen_.resize(slots_.size());
  for (Index row = 0; row < layout_.rows() && !inner_; ++row) {
    const std::span<const Index> read = layout_.pattern.row(row);
    const Index slot = read.empty() ? -1 : slot_of_[read[0]];
    if (slot >= 0 && layout_.kinds[row] == RowKind::inequality &&
        std::ranges::all_of(read, [&](Index i) { return slot_of_[i] == slot; })) {
      own_rows_[slot].push_back(row);
    }
  }
}

void ModelChoices::remember_own_rows() {
  for (std::size_t s = 0; s < slots_.size(); ++s) {
    std::vector<double>& values = seen_[s][choice_[s]];
    values.resize(own_rows_[s].size());
    std::ranges::transform(own_rows_[s], values.begin(),
                           [&](Index row) { return value_scale({row}) * point_.rows[row]; });
  }
}

std::optional<double> ModelChoices::remembered(Index row, std::size_t slot, Option option) const {
  const auto values = seen_[slot].find(option);
  const auto place = std::ranges::lower_bound(own_rows_[slot], row);
  if (values == seen_[slot].end() || place == own_rows_[slot].end() || *place != row) {
    return std::nullopt;
  }
  return values->second[place - own_rows_[slot].begin()];
}

void ModelChoices::watch_sides() {
  varies_.resize(layout_.rows());
  for (std::size_t row = 0; row < varies_.size(); ++row) {
    const double greater = point_.sizes[row] - std::max(point_.rows[row], 0.0);
    const std::array sides{greater + point_.rows[row], greater};
    if (row == first_sides_.size()) {
      first_sides_.push_back(sides);
    }
    for (std::size_t side = 0; side < 2; ++side) {
      varies_[row][side] = varies_[row][side] || differs(sides[side], first_sides_[row][side]);
    }
  }
}

double ModelChoices::value_scale(const Row& row) const {
  const double size = point_.sizes[row.row];
  const double capacity = size - std::max(row.sign * point_.rows[row.row], 0.0);
  return row.sign / (capacity > 0.1 * size ? capacity : size);
}

/// A change of the capacity counts in proportion to the utilisation.
double ModelChoices::slope_scale(const Row& row) const {
  const double utilisation = 1 + value_scale(row) * point_.rows[row.row];
  const auto [demand_varies, capacity_varies] = varies_[row.row];
  if (layout_.linear[row.row] || !capacity_varies || utilisation <= 0) {
    return value_scale(row);
  }
  return value_scale(row) * (demand_varies ? (1 + utilisation) / 2 : utilisation);
}

/// Rows are of one kind if their sparse slopes are by the same variables, with the same signs. The
/// most utilised of each kind are kept, and of those that are equal, one. A few suffice: one that a
/// proposal violates is kept next time.
std::vector<ModelChoices::Row> ModelChoices::retain_rows() const {
  const std::size_t most_of_a_kind = std::clamp<std::size_t>(120 / slots_.size(), 2, 40);
  std::map<std::vector<Index>, std::vector<std::pair<double, Index>>> kinds;
  std::vector<Row> rows;
  for (Index row = 0; row < layout_.rows(); ++row) {
    if (layout_.kinds[row] == RowKind::equality) {
      rows.insert(rows.end(), {{row, 1}, {row, -1}});
      continue;
    }
    std::vector<Index> kind;
    for (Index k = layout_.pattern.begin(row); k < layout_.pattern.end(row); ++k) {
      if (point_.jacobian[k] != 0) {
        kind.push_back(2 * layout_.pattern.columns[k] + (point_.jacobian[k] > 0 ? 1 : 0));
      }
    }
    const bool is_priced = !multipliers_.empty() && multipliers_[row] > 0;
    kinds[kind].emplace_back(is_priced ? -HUGE_VAL : -point_.rows[row] / point_.sizes[row], row);
  }
  for (auto& [kind, ranked] : kinds) {
    std::ranges::sort(ranked);
    const std::size_t most = kind.empty() ? 100 : kind.size() > 3 ? 40 : most_of_a_kind;
    for (std::size_t k = 0, kept = 0; k < ranked.size() && kept < most; ++k) {
      if (const double slack = ranked[k].first; k == 0 || std::isinf(slack) ||
                                                layout_.linear[ranked[k].second] ||
                                                differs(slack, ranked[k - 1].first)) {
        rows.push_back({ranked[k].second});
        kept += std::isinf(slack) ? 0 : 1;
      }
    }
  }
  return rows;
}

std::vector<ModelChoices::Slopes> ModelChoices::find_slopes(const std::vector<Row>& rows,
                                                            std::vector<double>& costs) {
  const std::size_t n = point_.x.size();
  std::vector<Slopes> slopes(slots_.size());
  std::vector<double> gradients;
  std::vector<double> effects(slots_.size());
  for (std::size_t r = 0; r < rows.size(); ++r) {
    if (r % rows_at_once == 0) {
      std::vector<Index> batch(std::min(rows_at_once, rows.size() - r));
      std::ranges::transform(std::span(rows).subspan(r, batch.size()), batch.begin(), &Row::row);
      gradients.resize(batch.size() * n);
      if (problem_.complete_gradients(point_, batch, gradients)) {
        std::ranges::fill(gradients, 0.0);
      }
    }
    const double* gradient = &gradients[r % rows_at_once * n];
    std::ranges::fill(effects, 0.0);
    bool is_relieved = false;
    for (std::size_t i = 0; i < n; ++i) {
      if (const Index s = slot_of_[i]; s >= 0) {
        effects[s] += std::abs(gradient[i]) * (point_.x[i] != 0 ? std::abs(point_.x[i]) : 1);
      } else {
        is_relieved = is_relieved || (gradient[i] != 0 && layout_.lower[i] < layout_.upper[i]);
      }
    }
    if (is_relieved && !multipliers_.empty()) {
      for (std::size_t i = 0; i < n && rows[r].sign > 0; ++i) {
        costs[i] += multipliers_[rows[r].row] * gradient[i];
      }
      continue;
    }
    const double least =
        layout_.linear[rows[r].row] ? 0 : negligible_effect * *std::ranges::max_element(effects);
    const double total = std::accumulate(effects.begin(), effects.end(), 0.0);
    for (std::size_t s = 0; s < slots_.size(); ++s) {
      if (effects[s] > least) {
        slopes[s].decides.push_back(effects[s] >= deciding_share * total);
        slopes[s].rows.push_back(static_cast<Index>(r));
        for (const Index variable : slots_[s].variables) {
          slopes[s].values.push_back(slope_scale(rows[r]) * gradient[variable]);
        }
      }
    }
  }
  return slopes;
}

/// Once, by a neighbour of each slot. It leaves the model at the centre again.
void ModelChoices::measure_curvature(const std::vector<double>& costs) {
  const Choice centre = choice_;
  const double objective = point_.objective;
  curvature_.assign(slots_.size(), 0);
  for (std::size_t s = 0; s < slots_.size(); ++s) {
    if (const VariableSlot& slot = slots_[s]; slot.variables.size() == 1 && slot.options() > 1) {
      Choice choice = centre;
      choice[s] += centre[s] + 1 < slot.options() ? 1 : -1;
      const double step = slot.value(choice[s], 0) - slot.value(centre[s], 0);
      const double excess = analyze(choice).objective - objective - costs[slot.variables[0]] * step;
      curvature_[s] = excess > 0 ? 2 * excess / (step * step) : 0;
    }
  }
  analyze(centre);
}

std::vector<Option> ModelChoices::offer(std::size_t slot, Outlook outlook) const {
  Option reach = outlook == Outlook::hopeful ? swapping_reach : usual_reach;
  if (!is_linear_) {
    reach = slots_.size() <= few_slots ? usual_reach : 1;
  }
  const Option first = std::max<Option>(choice_[slot] - reach, 0);
  std::vector<Option> options(std::min(choice_[slot] + reach + 1, slots_[slot].options()) - first);
  std::iota(options.begin(), options.end(), first);
  return options;
}

double ModelChoices::change_of(std::size_t slot, Option option, const double* slopes,
                               const Row& row, double utilisation, Outlook outlook) const {
  double linear = 0;
  double logarithmic = 0;
  double doubted = 0;
  double steepest = 0;
  bool is_positive = true;
  for (std::size_t k = 0; k < slots_[slot].variables.size(); ++k) {
    const double from = slots_[slot].value(choice_[slot], k);
    const double to = slots_[slot].value(option, k);
    is_positive = is_positive && from > 0 && to > 0;
    linear += slopes[k] * (to - from);
    doubted += doubt * std::abs(slopes[k] * (to - from));
    logarithmic += is_positive ? slopes[k] * from * std::log(to / from) : 0;
    steepest = std::max(steepest, std::abs(slopes[k] * from));
  }
  if (layout_.linear[row.row]) {
    return linear;
  }
  // No exponent is beyond 4, and no factor beyond e⁵.
  const double term = std::clamp(utilisation, steepest / 4, steepest);
  const double likely = is_positive && term > 0 && layout_.kinds[row.row] == RowKind::inequality
                            ? term * std::expm1(std::min(logarithmic / term, 5.0))
                            : linear;
  return outlook == Outlook::likely ? likely : std::min(likely, (likely + linear) / 2) - doubted;
}

Knapsack ModelChoices::approximate(Outlook outlook) {
  const Index objective = layout_.rows();
  std::vector<double> costs(point_.x.size());
  if (problem_.differentiate(point_) ||
      problem_.complete_gradients(point_, {&objective, 1}, costs)) {
    point_.jacobian.assign(layout_.pattern.entries(), 0);
    std::ranges::fill(costs, 0.0);
    is_linear_ = false;
  }
  is_linear_ = is_linear_ && std::ranges::equal(costs, first_gradient_, std::not_fn(differs));
  const std::vector<Row> rows = retain_rows();
  const std::vector<Slopes> slopes = find_slopes(rows, costs);
  Knapsack knapsack;
  for (const Row& row : rows) {
    knapsack.values.push_back(value_scale(row) * point_.rows[row.row]);
  }
  if (!is_linear_ && curvature_.empty() && slots_.size() <= few_slots) {
    measure_curvature(costs);
  }
  for (std::size_t s = 0; s < slots_.size(); ++s) {
    const VariableSlot& given = slots_[s];
    Knapsack::Slot slot{.options = offer(s, outlook), .rows = slopes[s].rows};
    for (const Option option : slot.options) {
      double cost = 0;
      for (std::size_t k = 0; k < given.variables.size(); ++k) {
        const double step = given.value(option, k) - given.value(choice_[s], k);
        cost += step *
                (costs[given.variables[k]] + (curvature_.empty() ? 0 : curvature_[s] * step / 2));
      }
      // No slope can rule out that a nonlinear objective gains from a neighbour.
      const bool may_gain =
          outlook == Outlook::hopeful && !is_linear_ && std::abs(option - choice_[s]) == 1;
      slot.costs.push_back(may_gain ? std::min(cost, -std::numeric_limits<double>::min()) : cost);
      for (std::size_t k = 0; k < slot.rows.size(); ++k) {
        const Index r = slot.rows[k];
        const auto seen = outlook == Outlook::likely && slopes[s].decides[k]
                              ? remembered(rows[r].row, s, option)
                              : std::nullopt;
        const double* own = &slopes[s].values[k * given.variables.size()];
        slot.changes.push_back(static_cast<float>(
            seen ? *seen - knapsack.values[r]
                 : change_of(s, option, own, rows[r], 1 + knapsack.values[r], outlook)));
      }
    }
    knapsack.slots.push_back(std::move(slot));
  }
  return knapsack;
}

}  // namespace corbel::detail
