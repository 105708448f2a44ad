#include "driver/restoration.hpp"

#include <algorithm>
#include <cmath>

#include "driver/feasibility_problem.hpp"

namespace corbel::detail {
namespace {

/// The sizes of the rows are taken afresh in each round.
constexpr int most_rounds = 8;
constexpr int most_iterations = 200;

std::vector<Index> conflict_at(const Run& run, const Point& point, std::span<const double> weights,
                               std::span<const Index> suspected) {
  std::vector<double> shares(weights.size());
  for (std::size_t j = 0; j < shares.size(); ++j) {
    shares[j] = weights[j] * point.rows[j];
  }
  const double least = 1e-4 * *std::max_element(shares.begin(), shares.end());
  for (const Index j : suspected) {
    shares[j] = HUGE_VAL;
  }
  std::vector<Index> conflict;
  for (Index j = 0; j < run.layout().rows(); ++j) {
    const double value = point.rows[j];
    const double excess = run.layout().kinds[j] == RowKind::equality ? std::abs(value) : value;
    if (shares[j] > least && excess > run.options().feasibility * point.sizes[j]) {
      conflict.push_back(j);
    }
  }
  return conflict;
}

Options search_options(const Run& run) {
  const double allowed = run.options().feasibility;
  return {.tolerance = std::min(0.1 * allowed, run.options().tolerance),
          .feasibility = 0.1 * allowed,
          .max_iterations = std::min(most_iterations, run.options().max_iterations),
          .should_stop = run.options().should_stop};
}

/// Rows that merely suffer from a conflict share in the least violation too. They are left out if
/// the suspected rows cannot hold even by themselves.
std::vector<Index> narrowed(Run& run, const Point& point, const Solver& solver,
                            std::vector<Index> conflict, std::span<const Index> suspected) {
  std::vector<Index> core = conflict;
  std::erase_if(core,
                [&](Index row) { return std::ranges::find(suspected, row) == suspected.end(); });
  if (core.empty() || core.size() == conflict.size()) {
    return conflict;
  }
  FeasibilityProblem problem(run, point, core);
  const Options options = search_options(run);
  Run search(problem, options);
  const bool is_proved = solver(search, problem.layout().start).status == Status::optimal &&
                         search.best().point.objective > 1 + 2 * run.options().feasibility;
  return is_proved ? core : conflict;
}

}  // namespace

Restoration restore_feasibility(Run& run, std::vector<double> start, const Solver& solver,
                                std::span<const Index> suspected) {
  const double allowed = run.options().feasibility;
  Point point{.x = std::move(start)};
  if (run.analyze(point)) {
    return {};
  }
  for (int round = 0; round < most_rounds; ++round) {
    FeasibilityProblem problem(run, point);
    Restoration found;
    Options options = search_options(run);
    options.should_stop = [&] {
      const Point& last = problem.original();
      if (found.feasible.empty() && !last.rows.empty() &&
          max_violation(run.layout(), last) <= allowed) {
        found.feasible = last.x;
      }
      return !found.feasible.empty() || run.should_stop();
    };
    Run search(problem, options);
    const Status status = solver(search, problem.layout().start).status;
    if (options.should_stop()) {
      found.ending = found.feasible.empty() ? std::optional(interruption()) : std::nullopt;
      return found;
    }
    if (search.best().point.x.empty()) {
      break;
    }
    const double before = max_violation(run.layout(), point);
    point.x.assign(search.best().point.x.begin(), search.best().point.x.end() - 1);
    if (run.analyze(point)) {
      break;
    }
    const double violation = max_violation(run.layout(), point);
    if (violation <= allowed) {
      return {.feasible = point.x};
    }
    const double least = search.best().point.objective - 1;
    if (status == Status::optimal && least > std::max(2 * allowed, 0.01 * violation)) {
      const std::vector<double> weights = problem.original_weights(search.best().multipliers);
      run.set_best({point, std::vector<double>(weights.size()), violation, 1});
      return {.ending =
                  Ending{Status::infeasible, "No design near this one meets all the constraints.",
                         narrowed(run, point, solver, conflict_at(run, point, weights, suspected),
                                  suspected)}};
    }
    if (status != Status::optimal && least > 0.5 * before) {
      break;
    }
  }
  return {};
}

}  // namespace corbel::detail
