#include "solvers/sqp/sqp.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "solvers/sqp/local_model.hpp"

namespace corbel::detail {
namespace sqp {
namespace {

/// The iterations that may pass without a new low of the residual or of the merit.
constexpr int patience = 12;
constexpr int most_in_attempt = 60;
constexpr double curvature_accuracy = 1e-4;
/// The trust region, in the scaled variables: a radius of 0.7 halves or doubles a size.
constexpr double first_radius = 0.7;
constexpr double largest_radius = 4;
constexpr double shrinking = 0.35;
/// The region grows after a step that gains this part of its promise.
constexpr double good_ratio = 0.4;
/// Every other step may raise the merit, if it is lighter and breaks no limit by more than this.
constexpr double forgivable_violation = 0.1;
/// In the merit, for each variable: the weight of the worst violation.
constexpr double worst_weight = 0.1;

class SequentialQuadratic {
 public:
  SequentialQuadratic(Run& run, bool is_attempt)
      : run_(run),
        is_attempt_(is_attempt),
        model_(run, *run.second_order()),
        local_(run.layout(), model_),
        proposal_{.multipliers = Vector(run.layout().rows())} {}

  Ending solve(std::span<const double> start) {
    if (const Failure failure = model_.start(start, 0, here_)) {
      return {Status::evaluation_failed, *failure};
    }
    for (bool is_first = true; idle_ < patience; is_first = false) {
      if (const Failure failure = build_model()) {
        return {is_first ? Status::evaluation_failed : Status::stalled, *failure};
      }
      if (is_attempt_ &&
          (is_first ? has_inert_variable() : run_.history().back().number >= most_in_attempt)) {
        break;
      }
      // The optimum is far off, or there is none.
      widest_steps_ = length() > 0.99 * largest_radius ? widest_steps_ + 1 : 0;
      if (is_attempt_ && widest_steps_ > 3) {
        break;
      }
      if (const auto ending = test_point()) {
        return *ending;
      }
      if (!take_step()) {
        break;
      }
    }
    return {Status::stalled,
            "Newton's steps stopped making progress before the optimality test passed." +
                (failure_ ? " The last trial point failed: " + *failure_ : "")};
  }

 private:
  /// The Hessian needs multipliers, and the last ones are stale if rows have come and gone, or
  /// modes have turned. Then a first model gives those of the second.
  Failure build_model() {
    if (Failure failure = model_.differentiate(here_, derivatives_)) {
      return failure;
    }
    proposal_.couplings.clear();
    local_.linearize(here_, derivatives_, proposal_.multipliers);
    for (int pass = 0; pass < 2; ++pass) {
      const Proposal estimate = weights();
      model_.weigh(estimate.multipliers, estimate.couplings, derivatives_);
      if (Failure failure =
              model_.add_curvature(here_, estimate.multipliers, curvature_accuracy, derivatives_)) {
        return failure;
      }
      local_.take_hessian(here_, derivatives_, estimate);
      proposal_ = local_.propose(here_, radius_, &derivatives_);
      if (proposal_.keeps_active_set()) {
        break;
      }
    }
    return {};
  }

  [[nodiscard]] bool has_inert_variable() const {
    const std::vector<bool> inert = inert_variables(run_.layout(), here_.point);
    return std::ranges::find(inert, true) != inert.end();
  }

  [[nodiscard]] double length() const { return proposal_.step.lpNorm<Eigen::Infinity>(); }

  [[nodiscard]] bool is_relaxed() const { return proposal_.violation > 1e-6; }

  /// The multipliers of a model that cannot meet its rows are elastic costs. They are scaled down
  /// to where they balance the objective, as true ones do.
  [[nodiscard]] Proposal weights() const {
    Proposal found = proposal_;
    if (is_relaxed()) {
      double total = 0;
      double slopes = 1;
      for (const double multiplier : found.multipliers) {
        total += std::abs(multiplier);
      }
      for (const double slope : derivatives_.gradient) {
        slopes += std::abs(slope);
      }
      for (Vector* list : {&found.multipliers, &found.couplings}) {
        std::ranges::for_each(
            *list, [&](double& multiplier) { multiplier *= std::min(1.0, slopes / total); });
      }
    }
    return found;
  }

  std::optional<Ending> test_point() {
    const Vector multipliers =
        model_.true_multipliers(here_, proposal_.multipliers, proposal_.coupling_forces);
    if (length() < 1e-9 &&
        max_violation(run_.layout(), here_.point) <= run_.options().feasibility &&
        run_.residual(here_.point, multipliers) > run_.tolerance()) {
      run_.probed_residual(here_.point, multipliers);
    }
    auto ending = run_.accept(Method::newton, here_.point, multipliers, proposal_.iterations);
    const double error =
        std::max(run_.history().back().kkt_residual, run_.history().back().max_violation);
    idle_ = error < 0.7 * least_error_ ? 0 : idle_ + 1;
    least_error_ = idle_ == 0 ? error : least_error_;
    return ending;
  }

  /// The exact penalty function, with a weight for each row and one for the worst.
  [[nodiscard]] double penalty(const Position& position) const {
    double total = 0;
    double worst = 0;
    for (std::size_t j = 0; j < position.rows.size(); ++j) {
      const double row = position.rows[j];
      const double violation =
          run_.layout().kinds[j] == RowKind::equality ? std::abs(row) : std::max(row, 0.0);
      total +=
          (is_relaxed() ? proposal_.cost : 1.2 * std::abs(proposal_.multipliers[j])) * violation;
      worst = std::max(worst, violation);
    }
    if (is_relaxed()) {
      return total;
    }
    // The modes of a cluster may change places.
    for (const newton::Cluster& cluster : derivatives_.clusters) {
      double weight = 0;
      double highest = 0;
      for (const Index row : cluster.rows) {
        total -= 1.2 * proposal_.multipliers[row] * std::max(position.rows[row], 0.0);
        weight += 1.2 * proposal_.multipliers[row];
        highest = std::max(highest, position.rows[row]);
      }
      total += weight * highest;
    }
    return total + worst_weight * run_.layout().variables() * worst;
  }

  /// A step must lower the merit below that of this point or of the one before, which lets it
  /// follow curved limits (Grippo, Lampariello and Lucidi's nonmonotone rule).
  bool take_step() {
    for (int trial = 0; trial < 10 && length() > 1e-14; ++trial) {
      trial_.variables = here_.variables;
      Eigen::Map<Eigen::VectorXd>(trial_.variables.data(), proposal_.step.size()) += proposal_.step;
      failure_ = model_.evaluate(trial_);
      if (!failure_ && model_.abandon_unsound_scales(trial_, here_)) {
        model_.rescale(here_);
        model_.rescale(trial_);
        before_.reset();
      }
      if (!failure_ && judge()) {
        before_ = std::exchange(here_, trial_);
        return true;
      }
      radius_ = shrinking * length();
      proposal_ = local_.propose(here_, radius_, nullptr);
    }
    return false;
  }

  bool judge() {
    const double merit = here_.objective + penalty(here_);
    const double reached = trial_.objective + penalty(trial_);
    const double rounding = 1e-11 * (1 + std::abs(merit));
    const double violation = max_violation(run_.layout(), trial_.point);
    const double promised =
        penalty(here_) - proposal_.cost * proposal_.violation - proposal_.change;
    const double ratio = (merit - reached + rounding) / std::max(promised, rounding);
    const bool gains =
        reached <
        std::max(merit, before_ && !is_relaxed() ? before_->objective + penalty(*before_) : merit) +
            rounding;
    const bool is_forgiven = !gains && !is_relaxed() && !was_forgiven_ &&
                             violation < forgivable_violation && trial_.objective < here_.objective;
    if (!gains && !is_forgiven) {
      return false;
    }
    was_forgiven_ = is_forgiven;
    idle_ = merit - reached > 1e-4 * run_.layout().variables() && gains_++ < 300 ? 0 : idle_;
    if (ratio > good_ratio) {
      radius_ = std::min(std::max(radius_, 2 * length()), largest_radius);
    } else if (ratio < 0 && violation > forgivable_violation / 10) {
      radius_ = 0.6 * length();
    }
    return true;
  }

  Run& run_;
  bool is_attempt_;
  newton::ScaledModel model_;
  LocalModel local_;
  Position here_;
  Position trial_;
  std::optional<Position> before_;
  Derivatives derivatives_;
  Proposal proposal_;
  double radius_ = first_radius;
  /// In a row.
  int widest_steps_ = 0;
  bool was_forgiven_ = false;
  double least_error_ = HUGE_VAL;
  int idle_ = 0;
  int gains_ = 0;
  /// Of the last trial point.
  Failure failure_;
};

}  // namespace
}  // namespace sqp

Ending solve_by_sqp(Run& run, std::span<const double> start) {
  return sqp::SequentialQuadratic(run, false).solve(start);
}

Ending try_sqp(Run& run, std::span<const double> start) {
  return sqp::SequentialQuadratic(run, true).solve(start);
}

}  // namespace corbel::detail
