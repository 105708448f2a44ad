#include "solvers/reduced_gradient/reduced_gradient.hpp"

#include <utility>

#include "solvers/reduced_gradient/first_order_traps.hpp"
#include "solvers/reduced_gradient/restoration.hpp"
#include "solvers/reduced_gradient/trust_region.hpp"

namespace corbel::detail {
namespace reduced {
namespace {

/// Counts the iterations since any measure of the point last reached a new low.
class Progress {
 public:
  [[nodiscard]] bool has_ceased() const { return idle_ >= 10; }

  /// The next iteration from the same point would hardly do better.
  void note_standstill() { idle_ += 4; }

  void note_feasible(double objective, double residual) {
    note(lowers(feasible_objective_, objective, 1e-12), lowers(residual_, residual, 0.5));
  }

  /// The objective counts only while the linearized constraints can be met.
  void note_infeasible(double objective, double violation, bool is_consistent) {
    note(lowers(violation_, violation, 0.1), is_consistent && lowers(objective_, objective, 1e-6));
  }

 private:
  static bool lowers(double& record, double value, double fraction) {
    const bool is_lower = value + fraction * std::abs(value) < record;
    record = is_lower ? value : record;
    return is_lower;
  }

  void note(bool one, bool other) { idle_ = one || other ? 0 : idle_ + 1; }

  double feasible_objective_ = unlimited;
  double residual_ = unlimited;
  double objective_ = unlimited;
  double violation_ = unlimited;
  int idle_ = 0;
};

class MajorIterations {
 public:
  explicit MajorIterations(Run& run) : run_(run), problem_(run) {}

  Ending solve(View start) {
    if (!problem_.visit(start)) {
      std::string cause = problem_.failure().value_or("");
      if (!problem_.visit(problem_.shaken({start.begin(), start.end()}, 1e-2))) {
        return {Status::evaluation_failed, std::move(cause)};
      }
    }
    std::optional<Ending> ending = restart_at(off_saddle(problem_, problem_.point()));
    while (!ending) {
      ending = region_.radius() < 1e-10 || progress_.has_ceased() ? recover() : iterate();
    }
    return *ending;
  }

 private:
  std::optional<Ending> iterate() {
    Proposal proposal = propose(problem_, here_, region_.radius(), region_.penalty_ratio());
    if (!region_.admits(problem_, here_.point, proposal)) {
      return run_.should_stop() ? record(proposal.steps) : std::nullopt;
    }
    here_ = std::move(proposal.position);
    const bool has_moved = proposal.length > 1e-12;
    if (!has_moved) {
      progress_.note_standstill();
    } else if (is_feasible()) {
      progress_.note_feasible(here_.point.objective, residual());
    } else {
      const double violation = total_violation(problem_, here_.point);
      progress_.note_infeasible(here_.point.objective, violation,
                                proposal.promised_violation < 1e-3 * violation);
    }
    relinearize(problem_, here_);
    return has_moved && deserves_second_look(proposal.length) ? std::nullopt
                                                              : record(proposal.steps);
  }

  /// Whether the point would pass the optimality test, though it has not come to rest.
  bool deserves_second_look(double step) {
    constexpr int most_looks = 20;
    const bool passes = residual() <= run_.tolerance() && is_feasible();
    const bool is_balanced =
        balance_.is_balanced(run_.layout(), here_.point, here_.multipliers, run_.lagrangian());
    return passes && (step > 0.01 || !is_balanced) && !run_.should_stop() &&
           ++second_looks_ <= most_looks;
  }

  /// When the iterations are stuck: seeks feasibility alone, or else starts afresh nearby.
  std::optional<Ending> recover() {
    constexpr int most_shakes = 3;
    if (is_feasible()) {
      run_.probed_residual(here_.point, here_.multipliers);
    }
    if (auto ending = record(0)) {
      return ending;
    }
    Point point = here_.point;
    const double feasible = run_.options().feasibility;
    if (!is_feasible() && restored_to_ > feasible) {
      const double violation = max_violation(run_.layout(), point);
      restored_to_ = std::max(std::min(restored_to_, violation) / 10, feasible);
      std::optional<Ending> ending = restore_feasibility(problem_, point, restored_to_);
      return ending ? ending : restart_at(std::move(point));
    }
    while (++shakes_ <= most_shakes) {
      if (problem_.visit(problem_.shaken(point.x, 1e-4 * std::pow(10, shakes_)))) {
        return restart_at(problem_.point());
      }
    }
    return Ending{Status::stalled, "No step improves the design, yet the optimality test fails."};
  }

  std::optional<Ending> restart_at(Point point) {
    here_ = {std::move(point), Vector(problem_.rows())};
    region_ = {};
    progress_ = {};
    relinearize(problem_, here_);
    return deserves_second_look(0) ? std::nullopt : record(0);
  }

  [[nodiscard]] bool is_feasible() const {
    return max_violation(run_.layout(), here_.point) <= run_.options().feasibility;
  }

  double residual() { return run_.residual(here_.point, here_.multipliers); }

  std::optional<Ending> record(int steps) {
    return run_.accept(Method::reduced_gradient, here_.point, here_.multipliers, steps);
  }

  Run& run_;
  ScaledProblem problem_;
  Position here_;
  TrustRegion region_;
  Progress progress_;
  BalanceCheck balance_;
  double restored_to_ = unlimited;
  int second_looks_ = 0;
  int shakes_ = 0;
};

}  // namespace
}  // namespace reduced

Ending solve_by_reduced_gradient(Run& run, std::span<const double> start) {
  return reduced::MajorIterations(run).solve(start);
}

}  // namespace corbel::detail
