#include "solvers/qp/plan.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace corbel::detail {

Plan::Plan(const StandardForm& program, std::vector<double> point, const QuadraticSupport& sets)
    : form(program), support(program, sets), x(std::move(point)) {
  for (Index j = 0; j < form.size(); ++j) {
    x[j] = std::clamp(x[j], form.lower[j], form.upper[j]);
  }
  support.complete(x);
}

void Plan::estimate() {
  estimates = form.cost;
  negligible.resize(x.size());
  std::transform(form.cost.begin(), form.cost.end(), negligible.begin(),
                 [](double cost) { return std::abs(cost); });
  for (Index j = 0; j < form.hessian.columns(); ++j) {
    for (const auto& [i, value] : form.hessian[j]) {
      estimates[i] += value * x[j];
      negligible[i] += std::abs(value * x[j]);
    }
  }
  support.reduce(estimates);

  largest_term = max_norm(negligible);
  for (Index j = 0; j < form.size(); ++j) {
    // A slack's estimate is minus its row's potential.
    for (const auto& [i, value] : form.matrix[j]) {
      negligible[j] += std::abs(value * estimates[form.first_slack() + i]);
    }
    negligible[j] = leniency * (1e-11 * negligible[j] + 1e-13 * largest_term);
  }
}

double Plan::room_downhill(Index j) const {
  return std::max(0.0, estimates[j] > 0 ? x[j] - form.lower[j] : form.upper[j] - x[j]);
}

double Plan::suboptimality() const {
  double beta = 0;
  for (Index j = 0; j < form.size(); ++j) {
    if (std::abs(estimates[j]) > negligible[j]) {
      beta += std::abs(estimates[j]) * room_downhill(j);
    }
  }
  return beta;
}

void Plan::agree() {
  estimate();
  std::vector<double> direction;
  std::vector<double> rates;
  for (bool blocked = true; blocked && !support.of_objective().empty();) {
    direction.assign(x.size(), 0);
    support.cancel(estimates, direction);
    const RatioTest::Block block = first_bound(direction);
    add(x, block.limit < 1 ? block.step : 1, direction);
    blocked = block.limit < 1 && release(block.variable, rates);
    estimate();
  }
}

RatioTest::Block Plan::first_bound(std::span<const double> direction) {
  const double noise = 1e-12 * max_norm(direction);
  const double overshoot = 1e-11 + 1e-15 * max_norm(x);
  for (Index j = 0; j < form.size(); ++j) {
    if (std::abs(direction[j]) > noise && support.role(j) != Support::Role::outside) {
      const double gap = direction[j] > 0 ? form.upper[j] - x[j] : x[j] - form.lower[j];
      ratio_test.add(j, gap, overshoot, std::abs(direction[j]));
    }
  }
  return ratio_test.finish();
}

bool Plan::release(Index j, std::vector<double>& rates) {
  if (support.role(j) == Support::Role::constraints) {
    support.dependence(j, rates);
    const std::vector<Index>& candidates = support.of_objective();
    const auto best = std::max_element(candidates.begin(), candidates.end(), [&](Index a, Index b) {
      return std::abs(rates[a]) < std::abs(rates[b]);
    });
    if (best == candidates.end() || std::abs(rates[*best]) <= 1e-9 * max_norm(rates)) {
      return false;
    }
    support.exchange(j, *best, rates);
  }
  support.leave(j);
  x[j] = x[j] - form.lower[j] < form.upper[j] - x[j] ? form.lower[j] : form.upper[j];
  return true;
}

}  // namespace corbel::detail
