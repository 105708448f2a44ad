#include "solvers/qp/sweep.hpp"

#include <algorithm>
#include <cmath>
#include <random>

namespace corbel::detail {

Sweep::Sweep(Plan& plan, double perturbation, double reach)
    : plan_(plan), signs_(plan.x.size()), nudges_(plan.x.size()), direction_(plan.x.size()) {
  const StandardForm& form = plan.form;
  std::minstd_rand random;
  for (Index j = 0; j < form.size(); ++j) {
    nudges_[j] = (0.01 * plan.negligible[j] + perturbation * plan.largest_term) *
                 (1 + static_cast<double>(random()) / std::minstd_rand::modulus);
    double& estimate = plan.estimates[j];
    const double room = plan.room_downhill(j);
    if (plan.support.role(j) != Support::Role::outside) {
      estimate = 0;
    } else if (std::abs(estimate) > plan.negligible[j] && room > 0) {
      signs_[j] = estimate > 0 ? 1 : -1;
      direction_[j] = -signs_[j] * std::min(room, reach);
      is_ray_ = is_ray_ && std::isinf(room);
    } else if (form.lower[j] < form.upper[j]) {
      signs_[j] = plan.x[j] <= form.lower[j] ? 1 : plan.x[j] >= form.upper[j] ? -1 : 0;
      estimate = signs_[j] * std::max(signs_[j] * estimate, nudges_[j]);
    }
  }
}

Sweep::State Sweep::step() {
  find_direction();
  const RatioTest::Block bound = plan_.first_bound(direction_);
  const RatioTest::Block turn =
      first_sign_change(drift_, 1e-13 * plan_.form.curvature * max_norm(direction_));

  if (remaining_ <= std::min(bound.limit, turn.limit)) {
    if (is_ray_ && bound.variable < 0 && turn.variable < 0 && descends()) {
      return State::unbounded;
    }
    arrive();
    return State::ended;
  }

  const double step = std::min(bound.step, turn.step);
  add(plan_.x, step, direction_);
  move_estimates(drift_, step);
  remaining_ -= step;
  if (turn.step < bound.step) {
    plan_.support.enter(turn.variable, true);
  } else if (!retire(bound.variable)) {
    return State::ended;
  }
  return plan_.support.refresh() ? State::under_way : State::ended;
}

/// (2.2.31) and (2.2.32): the support follows the other variables, so that E(J_S) stays 0.
void Sweep::find_direction() {
  const auto find_drift = [&] {
    plan_.form.apply_hessian(direction_, drift_);
    if (plan_.form.curvature > 0) {
      plan_.support.reduce(drift_);
    }
  };
  for (const Index j : plan_.support.of_objective()) {
    direction_[j] = 0;
  }
  plan_.support.complete(direction_);
  find_drift();
  if (!plan_.support.of_objective().empty()) {
    plan_.support.cancel(drift_, direction_);
    find_drift();
  }
}

RatioTest::Block Sweep::first_sign_change(const std::vector<double>& rates, double noise) {
  const StandardForm& form = plan_.form;
  for (Index j = 0; j < form.size(); ++j) {
    if (std::abs(rates[j]) > noise && signs_[j] * rates[j] <= 0 && form.lower[j] < form.upper[j] &&
        plan_.support.role(j) == Support::Role::outside) {
      plan_.ratio_test.add(j, std::abs(plan_.estimates[j]), nudges_[j], std::abs(rates[j]));
    }
  }
  return plan_.ratio_test.finish();
}

void Sweep::move_estimates(const std::vector<double>& rates, double step) {
  for (Index j = 0; j < plan_.form.size(); ++j) {
    double& estimate = plan_.estimates[j];
    if (plan_.support.role(j) != Support::Role::outside) {
      estimate = 0;
    } else if (rates[j] != 0) {
      estimate += step * rates[j];
      estimate = signs_[j] * estimate > 0 ? estimate : signs_[j] * nudges_[j];
    }
  }
}

bool Sweep::retire(Index j) {
  const std::int8_t sign = direction_[j] < 0 ? 1 : -1;
  double estimate = 0;
  if (!plan_.release(j, rates_)) {
    // The dual step: E_j grows from 0, and the first estimate that this brings to 0 joins J_B.
    for (double& rate : rates_) {
      rate *= -sign;
    }
    const RatioTest::Block first = first_sign_change(rates_, 1e-11 * max_norm(rates_));
    if (first.variable < 0) {
      return false;
    }
    move_estimates(rates_, first.step);
    plan_.support.exchange(j, first.variable, rates_);
    plan_.x[j] = sign > 0 ? plan_.form.lower[j] : plan_.form.upper[j];
    estimate = first.step;
  }
  signs_[j] = sign;
  direction_[j] = 0;
  plan_.estimates[j] = sign * std::max(estimate, nudges_[j]);
  return true;
}

void Sweep::arrive() {
  const StandardForm& form = plan_.form;
  add(plan_.x, remaining_, direction_);
  for (Index j = 0; j < form.size(); ++j) {
    const double bound = direction_[j] < 0 ? form.lower[j] : form.upper[j];
    if (std::abs(plan_.x[j] - bound) < 1e-12 * (std::abs(direction_[j]) + std::abs(plan_.x[j]))) {
      plan_.x[j] = bound;
    }
  }
}

/// Along a direction with no curvature, the true costs alone decide.
bool Sweep::descends() const {
  const double slope = dot(plan_.form.cost, direction_);
  return slope < -1e-11 * max_norm(plan_.form.cost) * max_norm(direction_);
}

}  // namespace corbel::detail
