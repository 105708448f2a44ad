#include "solvers/reduced_gradient/descent.hpp"

#include <random>
#include <utility>

#include "solvers/reduced_gradient/line_search.hpp"

namespace corbel::detail::reduced {
namespace {

class MinorIterations {
 public:
  MinorIterations(Partition& partition, Objective& objective, const Box& region, const Run& run,
                  Descent start)
      : partition_(partition),
        objective_(objective),
        region_(region),
        run_(run),
        state_(std::move(start)) {}

  Descent iterate() {
    constexpr double reduction = 1e-2;
    constexpr int most_edges = 20;
    const int most_steps = 50 + std::min(partition_.size(), 1000);
    double target = 0;
    for (; state_.steps < most_steps && edges_ <= most_edges && !run_.should_stop();
         ++state_.steps) {
      reduced_ = partition_.reduced_gradient(state_.gradient);
      const double within = largest_gain(Role::superbasic);
      const double beyond = largest_gain(Role::nonbasic);
      // A degenerate vertex shows gains that are not there, so the target waits for a real step.
      if (!has_moved_) {
        target = std::max(reduction * std::max(within, beyond), 1e-15 * max_norm(state_.gradient));
      }
      if (std::max(within, beyond) <= target) {
        break;
      }
      if (within <= beyond / 2) {
        release_variables(beyond);
      }
      if (is_worth_measuring()) {
        measure_hessian();
        continue;
      }
      if (!take_step()) {
        if (partition_.hessian().is_blank()) {
          break;
        }
        partition_.hessian().reset();
      }
    }
    return std::move(state_);
  }

 private:
  /// What moving variable i downhill could gain, to first order.
  double gain(Index i) {
    const double room = region_.room(i, partition_.z()[i], -reduced_[i]);
    if (room > 0 && leverages_[i] == 0) {
      leverages_[i] = partition_.leverage(i);
    }
    return room > 0 ? std::abs(reduced_[i]) * std::min(room, 1 / leverages_[i]) : 0;
  }

  double largest_gain(Role role) {
    double largest = 0;
    for (Index i = 0; i < partition_.size(); ++i) {
      largest = partition_.role(i) == role ? std::max(largest, gain(i)) : largest;
    }
    return largest;
  }

  /// Step 5. At a degenerate vertex that will not yield, one variable at random breaks the cycle.
  void release_variables(double largest) {
    constexpr int patience = 20;
    const bool is_stuck = idle_steps_ > patience;
    std::vector<Index> chosen;
    for (Index i = 0; i < partition_.size(); ++i) {
      if (partition_.role(i) == Role::nonbasic && gain(i) >= largest * (is_stuck ? 0.01 : 0.5)) {
        chosen.push_back(i);
      }
    }
    if (is_stuck) {
      chosen = {chosen[jitter_() % chosen.size()]};
    }
    chosen.resize(std::min(chosen.size(), Partition::most_superbasics / 2));
    while (partition_.superbasics().size() + chosen.size() > Partition::most_superbasics) {
      partition_.hold(partition_.superbasics().back());
    }
    for (const Index i : chosen) {
      partition_.release(i);
    }
    for (const Index i : chosen) {
      if (leverages_[i] > 10 && idle_steps_ == 0 && partition_.improve_basis_with(i)) {
        leverages_[i] = 0;
        reduced_ = partition_.reduced_gradient(state_.gradient);
      }
    }
  }

  [[nodiscard]] Vector superbasic_part(View whole) const {
    Vector part;
    part.reserve(partition_.superbasics().size());
    for (const Index i : partition_.superbasics()) {
      part.push_back(whole[i]);
    }
    return part;
  }

  /// Measuring takes a gradient for each superbasic variable, so it waits until updates have cost
  /// about as much without finishing the job. Differences of differences would be noise.
  [[nodiscard]] bool is_worth_measuring() const {
    const std::size_t size = partition_.superbasics().size();
    return run_.layout().derivative_error == 0 && partition_.hessian().age() > 20 + size / 2;
  }

  /// ZᵀGZ from differences of the gradient, as in (29) and (30).
  void measure_hessian() {
    partition_.improve_basis();
    std::fill(leverages_.begin(), leverages_.end(), 0);
    const std::size_t size = partition_.superbasics().size();
    std::vector<Vector> measured;
    for (std::size_t k = 0; k < size && !run_.should_stop(); ++k) {
      Vector unit(size);
      unit[k] = 1;
      const Vector direction = partition_.extend(unit);
      double step = 1e-7 / max_norm(direction);
      step *= partition_.first_obstacle(direction, partition_.bounds()).step > step ? 1 : -1;
      std::optional<Vector> change = objective_.value(partition_.point_along(direction, step))
                                         ? objective_.gradient()
                                         : std::nullopt;
      if (!change) {
        break;
      }
      add(*change, -1, state_.gradient);
      scale(*change, 1 / step);
      measured.push_back(superbasic_part(partition_.reduced_gradient(*change)));
    }
    if (measured.size() < size) {
      measured.clear();
    }
    partition_.hessian().assign(measured);
  }

  /// Steps 6 to 13. False if the direction leads nowhere.
  bool take_step() {
    const Vector before = superbasic_part(reduced_);
    Vector step = partition_.hessian().direction(before);
    const double slope = dot(before, step);
    if (!(slope < 0) || !std::isfinite(slope)) {
      return false;
    }
    const Vector direction = partition_.extend(step);
    const RatioTest::Block obstacle = partition_.first_obstacle(direction, region_);
    const std::optional<double> length =
        obstacle.step > 0 ? move_along(direction, slope, obstacle.step) : 0.0;
    if (!length) {
      return false;
    }
    const double distance = *length * max_norm(direction);
    const bool is_blocked = *length >= obstacle.step;
    has_moved_ = has_moved_ || !is_blocked || distance > 1e-9;
    idle_steps_ = distance > 1e-12 ? 0 : idle_steps_ + 1;
    if (idle_steps_ == 0) {
      Vector change = superbasic_part(partition_.reduced_gradient(state_.gradient));
      add(change, -1, before);
      scale(step, *length);
      // Where it bends down the update lengthens the next step, which a blocked one does not need.
      if (*length >= 1 || dot(step, change) > 0) {
        partition_.hessian().update(step, change);
      }
    }
    if (is_blocked) {
      partition_.hold(obstacle.variable);
      leverages_[obstacle.variable] = 0;
      edges_ += partition_.is_on_bound(obstacle.variable) ? 0 : 1;
      state_.at_edge = edges_ > 0;
    }
    return is_blocked || distance > 1e-15;
  }

  /// Steps 8 to 10: the line search, and the move to where it ends.
  std::optional<double> move_along(View direction, double slope, double longest) {
    constexpr double blind_step = 0.3;
    const double speed = max_norm(direction);
    Vector z;
    std::optional<double> value;
    std::optional<Vector> gradient;
    const auto value_at = [&](double step) {
      z = partition_.point_along(direction, step);
      return value = objective_.value(z);
    };
    // As the reduced slope plus a change, it suffers no cancellation from the multipliers.
    const auto slope_there = [&]() -> std::optional<double> {
      gradient = objective_.gradient();
      if (!gradient) {
        return {};
      }
      Vector change = *gradient;
      add(change, -1, state_.gradient);
      return slope + dot(change, direction);
    };
    const Line line{.value = value_at,
                    .slope = slope_there,
                    .first_value = state_.value,
                    .first_slope = slope,
                    .guess = partition_.hessian().is_blank() ? blind_step / speed : 1,
                    .longest = longest,
                    .value_noise = 1e-13 * (std::abs(state_.value) + max_norm(state_.gradient)),
                    .step_noise = 1e-8 / speed};
    const std::optional<double> step = search(line, run_.options().reduced_gradient.search);
    if (step) {
      partition_.move_to(std::move(z));
      state_.value = *value;
      state_.gradient = std::move(*gradient);
    }
    return step;
  }

  Partition& partition_;
  Objective& objective_;
  const Box& region_;
  const Run& run_;
  Descent state_;
  Vector reduced_;
  /// Of each variable, when it was first priced or last met a bound; 0 until it is needed.
  Vector leverages_ = Vector(partition_.size());
  bool has_moved_ = false;
  int edges_ = 0;
  int idle_steps_ = 0;
  std::minstd_rand jitter_;
};

}  // namespace

std::optional<Descent> descend(Partition& partition, Objective& objective, const Box& region,
                               const Run& run) {
  const std::optional<double> value = objective.value(partition.z());
  std::optional<Vector> gradient = value ? objective.gradient() : std::nullopt;
  if (!gradient) {
    return {};
  }
  return MinorIterations(partition, objective, region, run, {*value, std::move(*gradient)})
      .iterate();
}

}  // namespace corbel::detail::reduced
