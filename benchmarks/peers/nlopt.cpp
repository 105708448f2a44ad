#include <nlopt.h>

#include <cmath>

#include "solvers.hpp"

namespace corbel::bench {
namespace {

/// NLopt wants dense gradients, and each side of a range as a row of its own that is at most 0.
class NloptProblem {
 public:
  NloptProblem(Problem& problem, nlopt_opt optimizer, double objective_weight)
      : problem_(problem), optimizer_(optimizer), objective_weight_(objective_weight) {
    for (int row = 1; row < static_cast<int>(problem.ranges.size()); ++row) {
      const auto [lower, upper] = problem.ranges[row];
      for (const Side& side : {Side{row, 1, upper}, Side{row, -1, lower}}) {
        if (std::isfinite(side.limit)) {
          sides_.push_back(side);
        }
      }
    }
    const std::vector<double> tolerances(sides_.size(), 1e-6);
    nlopt_set_lower_bounds(optimizer, problem.lower.data());
    nlopt_set_upper_bounds(optimizer, problem.upper.data());
    nlopt_set_min_objective(optimizer, objective, this);
    nlopt_add_inequality_mconstraint(optimizer, sides_.size(), constraints, this,
                                     tolerances.data());
  }

 private:
  struct Side {
    int row;
    double sign;
    double limit;
  };

  /// Writes `factor` times the row's gradient. `entry` walks the Jacobian, never backwards.
  void write_gradient(int row, double factor, std::size_t& entry, std::span<double> gradient) {
    const SparseSum& jacobian = problem_.jacobian();
    while (jacobian.places[entry].first < row) {
      ++entry;
    }
    std::fill(gradient.begin(), gradient.end(), 0);
    for (auto k = entry; k < jacobian.places.size() && jacobian.places[k].first == row; ++k) {
      gradient[jacobian.places[k].second] = factor * jacobian.values[k];
    }
  }

  static double objective(unsigned n, const double* x, double* gradient, void* data) {
    auto& self = *static_cast<NloptProblem*>(data);
    self.problem_.move_to(x);
    if (self.problem_.is_on_target()) {
      nlopt_force_stop(self.optimizer_);
    }
    if (std::size_t entry = 0; gradient != nullptr) {
      self.write_gradient(0, self.objective_weight_, entry, {gradient, n});
    }
    return self.objective_weight_ * self.problem_.rows[0];
  }

  static void constraints(unsigned m, double* values, unsigned n, const double* x,
                          double* gradients, void* data) {
    auto& self = *static_cast<NloptProblem*>(data);
    self.problem_.move_to(x);
    for (std::size_t k = 0, entry = 0; k < m; ++k) {
      const Side& side = self.sides_[k];
      values[k] = side.sign * (self.problem_.rows[side.row] - side.limit);
      if (gradients != nullptr) {
        self.write_gradient(side.row, side.sign, entry, {gradients + k * n, n});
      }
    }
  }

  Problem& problem_;
  nlopt_opt optimizer_;
  double objective_weight_;
  std::vector<Side> sides_;
};

}  // namespace

std::string solve_by_nlopt(Problem& problem, const std::string& algorithm, Arguments options) {
  const std::unique_ptr<nlopt_opt_s, void (*)(nlopt_opt)> optimizer(
      nlopt_create(algorithm == "mma" ? NLOPT_LD_MMA : NLOPT_LD_SLSQP, problem.start.size()),
      nlopt_destroy);
  NloptProblem adapter(problem, optimizer.get(), std::stod(take(options, "objective_weight", "1")));
  nlopt_set_ftol_rel(optimizer.get(), std::stod(take(options, "ftol_rel", "1e-12")));
  for (const auto& [name, value] : options) {
    nlopt_set_param(optimizer.get(), name.c_str(), std::stod(value));
  }
  std::vector<double> x = problem.start;
  double objective = 0;
  const nlopt_result status = nlopt_optimize(optimizer.get(), x.data(), &objective);
  if (!problem.is_on_target()) {
    const int analyses = problem.analyses;
    problem.move_to(x.data());  // The best point, which was analysed earlier.
    problem.analyses = analyses;
  }
  return "NLopt status " + std::to_string(status);
}

}  // namespace corbel::bench
