#include "subproblem/coordination/price_coordination.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "numerics/parallel/loops.hpp"
#include "subproblem/coordination/saddle_function.hpp"
#include "subproblem/slope_search.hpp"

namespace corbel::detail {
namespace {

constexpr int most_stages = 60;
constexpr int most_newton_steps = 40;
constexpr int most_cycles = 1000;
/// Cycles in which a child finds no answer. Each costs as much as dozens of others.
constexpr int most_failures = 10;
constexpr double highest_rho = 1e6;
/// Each stage has a level: the error that it aims at. The first is a share of the start's misfit,
/// and each later one a share of the last stage's error.
constexpr double opening_share = 0.3;
constexpr double error_share = 0.05;
/// From stage to stage: of the level, and of ρ.
constexpr double fastest_fall = 0.02;
constexpr double fastest_growth = 8;
/// Shares of the level: the barrier's gap, the proximal weight and the children's tolerance.
constexpr double barrier_share = 0.3;
constexpr double proximal_share = 0.1;
constexpr double child_share = 0.1;
/// A few bounds would cut every step short. So a step goes this much further, and holds them
/// singly.
constexpr double overshoot = 2;
/// A step keeps this part of each distance to a bound, and of each bound's multiplier.
constexpr double least_kept = 0.01;

/// How far the start is from the optimum, in units of the scaled objective.
double misfit_of(const Subproblem& problem, const Step& start) {
  const Subproblem::Terms lagrangian = problem.lagrangian(start.multipliers);
  const double stationarity = sum_over_indices(problem.variables(), [&](Index i) {
    const double t = start.t[i];
    const double slope =
        lagrangian.slopes[i] + lagrangian.curvatures[i] * ConlinTerm(t, problem.beta[i]).slope;
    return std::abs(slope) * std::min(1.0, slope > 0 ? t - problem.lower[i] : problem.upper[i] - t);
  });
  ChildErrors rows = sum_over_indices<ChildErrors>(problem.rows(), [&](Index j) {
    const double value = problem.row_at(j, start.t);
    return ChildErrors{.gap = std::abs(start.multipliers[j] * value),
                       .violation = problem.kinds[j] == RowKind::equality ? std::abs(value) : value,
                       .multipliers = std::abs(start.multipliers[j])};
  });
  return std::max(std::max(stationarity, rows.gap) / (1 + 0.01 * rows.multipliers), rows.violation);
}

/// One of an unknown's bounds, with its multiplier. `side` is 1 for a lower one.
struct Bound {
  Index unknown;
  double side;
  double at;
  double multiplier = 0;

  [[nodiscard]] double room(std::span<const double> v) const { return side * (v[unknown] - at); }
};

/// The coordinator's unknowns v solve a monotone problem in a box: F(v) is the saddle function's
/// gradient in the variables, and minus that in the prices.
class Coordinator {
 public:
  Coordinator(const Subproblem& problem, SaddleFunction& function,
              const std::function<bool()>& should_stop)
      : problem_(problem),
        function_(function),
        layout_(function.layout()),
        should_stop_(should_stop),
        variables_(static_cast<Index>(layout_.variables.size())),
        typical_(1.0 / std::max(problem.variables(), 1)),
        v_(layout_.unknowns()),
        field_(v_.size()) {}

  void solve(double first_rho, double accuracy, Step& step) {
    level_ = std::clamp(opening_share * misfit_of(problem_, step), accuracy, 1.0);
    double rho = std::max(first_rho, 1 / std::sqrt(level_));
    place(step);
    function_.load(problem_, step);
    double least = HUGE_VAL;
    double error = HUGE_VAL;
    for (int stage = 0, stalls = 0; stage < most_stages && error > accuracy; ++stage) {
      function_.begin_stage({.rho = rho,
                             .proximity = std::max(proximal_share * level_, 1e-6) * typical_,
                             .least_multiplier = level_ * typical_,
                             .tolerance = child_share * level_,
                             .typical = typical_});
      evaluate();
      const bool is_centred = centre();
      error = overall_error();
      stalls = error < 0.9 * least ? 0 : stalls + 1;
      least = std::min(least, error);
      if (must_end_ || !std::isfinite(error) ||
          (stalls > 2 && (error < rounding_level || !is_centred))) {
        break;
      }
      level_ = std::max(std::clamp(error_share * error, fastest_fall * level_, 0.5 * level_),
                        0.3 * accuracy);
      // A violated row's multiplier is about to grow by exp(ρ g).
      rho =
          std::min(std::clamp(3 / children_.violation, 2 * rho, fastest_growth * rho), highest_rho);
    }
    store(step);
    step.converged = error <= std::max(accuracy, 10 * rounding_level) && children_.failed == 0;
  }

 private:
  [[nodiscard]] bool is_price(Index k) const { return k >= variables_; }
  [[nodiscard]] Index row_of(Index k) const { return layout_.priced_rows[k - variables_]; }
  /// What the gap is relative to. It exceeds 1 only with elastic multipliers.
  [[nodiscard]] double scale() const { return 1 + 0.01 * (prices_ + children_.multipliers); }
  /// The product of each bound's distance and its multiplier that the stage aims at.
  [[nodiscard]] double barrier() const {
    return barrier_share * level_ * scale() / static_cast<double>(bounds_.size() + 1);
  }

  /// Goes to the start, a little inside the bounds.
  void place(const Step& start) {
    for (Index k = 0; k < variables_; ++k) {
      const Index i = layout_.variables[k];
      const double margin = std::min(0.1 * level_, 0.1 * (problem_.upper[i] - problem_.lower[i]));
      v_[k] = std::clamp(start.t[i], problem_.lower[i] + margin, problem_.upper[i] - margin);
      bounds_.insert(bounds_.end(), {{k, 1, problem_.lower[i]}, {k, -1, problem_.upper[i]}});
    }
    for (Index k = variables_; k < layout_.unknowns(); ++k) {
      v_[k] = start.multipliers[row_of(k)];
      if (problem_.kinds[row_of(k)] == RowKind::inequality) {
        bounds_.push_back({k, 1, 0});
      }
    }
    const double mu = barrier();
    for (Bound& bound : bounds_) {
      if (is_price(bound.unknown)) {
        const double slack = std::max(-problem_.row_at(row_of(bound.unknown), start.t), 0.0);
        v_[bound.unknown] = std::max(v_[bound.unknown], mu / (slack + std::sqrt(level_)));
      }
      bound.multiplier = mu / bound.room(v_);
    }
  }

  [[nodiscard]] double elastic_of(Index k) const {
    const double cost = problem_.elastic_cost;
    return std::copysign(std::max(std::abs(v_[k]) - cost, 0.0) / (2 * cost), v_[k]);
  }

  void evaluate() {
    children_ = function_.evaluate(v_, field_);
    prices_ = 0;
    for (Index k = variables_; k < layout_.unknowns(); ++k) {
      field_[k] = elastic_of(k) - field_[k];
      prices_ += std::abs(v_[k]);
    }
    failures_ += children_.failed > 0 ? 1 : 0;
    must_end_ = ++cycles_ >= most_cycles || failures_ > most_failures || should_stop_();
  }

  /// Of F = Σ side · multiplier: the sum over the variables, or the largest over the prices.
  [[nodiscard]] double residual() const {
    std::vector<double> rest = field_;
    for (const Bound& bound : bounds_) {
      rest[bound.unknown] -= bound.side * bound.multiplier;
    }
    const auto prices = std::span(rest).subspan(variables_);
    return std::max(largest_of(prices), sum_over_indices(variables_, [&](Index k) {
                                          return std::abs(rest[k]);
                                        }) / scale());
  }

  [[nodiscard]] double gap() const {
    return sum_over_indices(bounds_.size(),
                            [&](Index k) { return bounds_[k].room(v_) * bounds_[k].multiplier; });
  }

  [[nodiscard]] double overall_error() const {
    const double sums = std::max(gap() + children_.gap, children_.stationarity) / scale();
    return std::isfinite(sums) ? std::max({sums, residual(), children_.violation}) : HUGE_VAL;
  }

  /// Newton's method on the stage's saddle function. Returns whether it converged.
  bool centre() {
    for (int count = 0; count < most_newton_steps && !must_end_; ++count) {
      if (residual() <= level_ && gap() <= level_ * scale()) {
        return true;
      }
      if (!take_newton_step()) {
        break;
      }
    }
    return false;
  }

  /// The step is primal-dual in the bounds. Its length is found from the slope of the monotone
  /// field along it, which is a true line search where there are only variables or only prices.
  bool take_newton_step() {
    const double mu = barrier();
    std::vector<double> push(v_.size());
    std::vector<double> diagonal(v_.size());
    for (const Bound& bound : bounds_) {
      push[bound.unknown] += bound.side * mu / bound.room(v_);
      diagonal[bound.unknown] += bound.multiplier / bound.room(v_);
    }
    const std::vector<double> direction = newton_direction(push, diagonal);
    const std::vector<double> origin = v_;
    const auto slope = [&](const auto& move) {
      return sum_over_indices(v_.size(), [&](Index k) {
        return move(k) * (field_[k] - push[k] + diagonal[k] * (v_[k] - origin[k]));
      });
    };
    const double first_slope = slope([&](Index k) { return direction[k]; });
    if (!(first_slope < 0)) {
      return false;
    }

    double reach = 1;
    for (const Bound& bound : bounds_) {
      reach = std::max(reach, -bound.side * direction[bound.unknown] / bound.room(origin));
    }
    const double length =
        search_by_slope(first_slope, std::min(1.0, overshoot / reach), [&](double part) {
          for (std::size_t k = 0; k < v_.size(); ++k) {
            v_[k] = origin[k] + part * direction[k];
          }
          for (const Bound& bound : bounds_) {
            if (const double least = least_kept * bound.room(origin); bound.room(v_) < least) {
              v_[bound.unknown] = bound.at + bound.side * least;
            }
          }
          evaluate();
          return must_end_ ? 0 : slope([&](Index k) { return (v_[k] - origin[k]) / part; });
        });
    for (Bound& bound : bounds_) {
      const double old = bound.multiplier;
      const double aim = (mu - old * bound.side * direction[bound.unknown]) / bound.room(origin);
      bound.multiplier = std::max(old + length * (aim - old), least_kept * old);
    }
    return v_ != origin;
  }

  /// Where no child responds to a price, the Hessian is singular. So a price's step is damped in
  /// proportion to its row's residual, after Levenberg and Marquardt.
  std::vector<double> newton_direction(std::span<const double> push,
                                       std::span<const double> barrier_diagonal) {
    std::vector<double> direction(v_.size());
    std::vector<double> diagonal(barrier_diagonal.begin(), barrier_diagonal.end());
    for (Index k = 0; k < layout_.unknowns(); ++k) {
      direction[k] = push[k] - field_[k];
      if (is_price(k)) {
        const double elastic = elastic_of(k) != 0 ? 1 / (2 * problem_.elastic_cost) : 0;
        const double damping = (0.01 * std::abs(direction[k]) + 1e-13) / (1 + std::abs(v_[k]));
        diagonal[k] = -(diagonal[k] + elastic + damping);
        direction[k] = -direction[k];
      }
    }
    function_.solve(v_, diagonal, direction);
    return direction;
  }

  void store(Step& step) {
    function_.store(step);
    for (const Bound& bound : bounds_) {
      const double room = bound.room(v_);
      const bool binds = is_price(bound.unknown) ? room < 1e-3 * typical_ * bound.multiplier
                                                 : room < std::min(bound.multiplier, 5e-9);
      v_[bound.unknown] = binds ? bound.at : v_[bound.unknown];
    }
    step.relaxed = children_.relaxed > 0;
    for (Index k = 0; k < layout_.unknowns(); ++k) {
      (is_price(k) ? step.multipliers[row_of(k)] : step.t[layout_.variables[k]]) = v_[k];
      step.relaxed = step.relaxed || std::abs(v_[k]) > 0.99 * problem_.elastic_cost;
    }
    step.effort = cycles_;
  }

  const Subproblem& problem_;
  SaddleFunction& function_;
  const ChildLayout& layout_;
  const std::function<bool()>& should_stop_;
  Index variables_;
  double typical_;
  /// The error that the stage aims at.
  double level_ = 0;
  std::vector<double> v_;
  std::vector<double> field_;
  std::vector<Bound> bounds_;
  ChildErrors children_;
  double prices_ = 0;
  int cycles_ = 0;
  int failures_ = 0;
  bool must_end_ = false;
};

}  // namespace

PriceCoordination::PriceCoordination(double first_rho, std::function<bool()> should_stop)
    : first_rho_(first_rho), should_stop_(std::move(should_stop)) {}

PriceCoordination::~PriceCoordination() = default;

void PriceCoordination::solve(const Subproblem& problem, const std::function<Blocks()>& blocks,
                              double accuracy, Step& step) {
  if (!function_ || !function_->fits(problem)) {
    function_.reset();
    function_ = std::make_unique<SaddleFunction>(problem, blocks());
  }
  Coordinator(problem, *function_, should_stop_).solve(first_rho_, accuracy, step);
}

}  // namespace corbel::detail
