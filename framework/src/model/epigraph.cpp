#include "model/epigraph.hpp"

#include "problem/optimality.hpp"

namespace corbel::detail::engine {

Epigraph::Epigraph(std::shared_ptr<const Program> program, const Parameters& parameters,
                   const Layout& model, const DifferenceOptions& differences)
    : ProgramProblem(std::move(program), differences),
      own_variables_(model.variables()),
      own_rows_(model.rows()),
      modes_(program_->kink_lanes, -1),
      released_(modes_.size()) {
  for (auto* array : {&layout_.lower, &layout_.upper, &layout_.start}) {
    array->resize(own_variables_ + modes_.size());
  }
  evaluator_.set_up(parameters, layout_);
  std::ranges::copy(model.lower, layout_.lower.begin());
  std::ranges::copy(model.upper, layout_.upper.begin());
  evaluator_.machine().describe_derivatives(layout_);
  // A structure has a kink for every stress, of which few matter.
  anticipates_ = !layout_.has_state;
  kink_log_.excuse(modes_);
}

/// Calls use(kink, its lane, that lane's number among all).
template <class Use>
void Epigraph::for_each_lane(Use&& use) const {
  for (const Kink& kink : program_->kinks) {
    for (Index lane = 0; lane < program_->graph.domains.lanes(kink.domain); ++lane) {
      use(kink, lane, kink.first + lane);
    }
  }
}

void Epigraph::apply_modes() {
  std::ranges::copy(modes_, evaluator_.machine().slots_of(program_->modes).begin());
  for (Index k = 0; k < count_of(modes_); ++k) {
    const bool is_held = modes_[k] > 0;
    layout_.start[own_variables_ + k] = is_held ? kink_log_.envelope(k) : 0;
    layout_.lower[own_variables_ + k] = is_held ? -HUGE_VAL : 0;
    layout_.upper[own_variables_ + k] = is_held ? HUGE_VAL : 0;
  }
}

std::vector<double> Epigraph::weights_at_start(std::span<const double> multipliers) {
  std::vector<double> weights(layout_.rows());
  std::copy_n(multipliers.begin(), own_rows_, weights.begin());
  Point point{.x = layout_.start};
  std::vector<double> slopes;
  if (evaluate(point) || differentiate(point)) {
    return {};
  }
  lagrangian_gradient(layout_, point, weights, slopes);
  return add_remainder(1, weights, slopes)
             ? std::vector<double>()
             : std::vector(slopes.begin() + own_variables_, slopes.end());
}

bool Epigraph::hold(const KinkLog& seen, std::span<const double> x,
                    std::span<const double> multipliers) {
  std::vector<char> is_wanted(modes_.size());
  for_each_lane([&](const Kink& kink, Index lane, Index k) {
    const Index knot = seen.crossed(kink, lane);
    is_wanted[k] = static_cast<char>(knot > 0 || modes_[k] > 0);
    modes_[k] = knot > 0 ? -knot : -std::abs(modes_[k]);
  });
  std::copy_n(x.begin(), own_variables_, layout_.start.begin());
  apply_modes();
  const std::vector<double> weights = weights_at_start(multipliers);
  bool holds = false;
  for_each_lane([&](const Kink& kink, Index /*lane*/, Index k) {
    if (!weights.empty() && weights[k] >= 0 && released_[k] != -modes_[k] &&
        (is_wanted[k] != 0 || (anticipates_ && !kink.is_table))) {
      modes_[k] = -modes_[k];
      holds = true;
    }
  });
  apply_modes();
  start_ = layout_.start;
  size_variables();
  return holds;
}

/// A solver takes a variable's size from the layout's start. That of t may be 0, as at the kink of
/// abs(), so the layout gets the largest term x ∂a/∂x of its sides instead.
void Epigraph::size_variables() {
  Point point{.x = start_};
  if (evaluate(point) || differentiate(point)) {
    return;
  }
  const Pattern& pattern = layout_.pattern;
  for (Index row = own_rows_; row < layout_.rows(); ++row) {
    // An outer kink comes after those that it reads.
    const auto columns = pattern.row(row);
    const Index t = *std::max_element(columns.begin(), columns.end());
    for (Index k = pattern.begin(row); k < pattern.end(row); ++k) {
      layout_.start[t] = std::max(std::abs(layout_.start[t]),
                                  std::abs(point.jacobian[k] * start_[pattern.columns[k]]));
    }
  }
}

bool Epigraph::release_loose(std::span<const double> x) {
  constexpr double rounding = 1e-4;
  Point point{.x = {x.begin(), x.end()}};
  if (evaluate(point)) {
    return false;
  }
  bool found = false;
  for (Index k = 0; k < count_of(modes_); ++k) {
    const double t = x[own_variables_ + k];
    const double size = std::max(std::abs(t), std::abs(layout_.start[own_variables_ + k]));
    if (modes_[k] > 0 && t - kink_log_.envelope(k) > rounding * size) {
      released_[k] = anticipates_ ? 0 : modes_[k];
      modes_[k] = -modes_[k];
      found = true;
    }
  }
  anticipates_ = anticipates_ && !found;
  return found;
}

}  // namespace corbel::detail::engine
