#pragma once

#include <functional>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "corbel/team.hpp"
#include "corbel/values.hpp"

namespace corbel {

enum class Method { automatic, dual, ks, reduced_gradient, interpolation, qp, newton };

/// The name on the command line: "auto", "dual", "ks", "reduced-gradient", "interpolation", "qp",
/// "newton".
std::string_view to_string(Method method);
std::span<const Method> all_methods();

/// One line of the iteration table. Iteration 0 is the start.
struct Iteration {
  int number = 0;
  Method method = Method::automatic;
  int analyses = 0;
  double objective = 0;
  double max_violation = 0;
  double kkt_residual = 0;
  /// The largest change of a variable, relative to its size.
  double step = 0;
  /// Newton steps on the subproblem, cycles of KS decomposition, or another method's minor steps.
  int inner_steps = 0;
  /// In the convex sequence, what solved the subproblem: "dual", "interior-point" or "ks".
  std::string_view subproblem_solver{};
};

/// The convex sequence, which `dual` and `ks` share.
struct SequenceOptions {
  /// Convex linearization as printed in 1987, with no fitted curvature and no safeguard.
  /// It needs positive lower bounds, and may oscillate for ever.
  bool printed = false;
};

struct KsOptions {
  /// Unweighted KS with one cut a child, as printed in 1987. It ends up to ln(m)/rho too heavy.
  bool printed = false;
  double rho = 50;
  /// How far the parent's variables may move in one cycle, relative to their size.
  double move_limit = 1;
  /// What solves the parent's problem: `dual` or `reduced_gradient`.
  Method parent = Method::dual;
};

struct ReducedGradientOptions {
  enum class Search { interpolating, golden_section };
  Search search = Search::interpolating;
};

/// How a component that has no derivatives is differenced.
struct DifferenceOptions {
  /// Forward schemes cost one run for each input and are of first order; central ones cost two and
  /// are of second order. The increment is `step`, or in a relative scheme `step` times the input.
  enum class Scheme { forward, forward_relative, central, central_relative };
  Scheme scheme = Scheme::central_relative;
  /// 0 balances truncation against the rounding of double precision.
  double step = 0;
};

struct InterpolationOptions {
  enum class Variant { full, partial, mixed };
  Variant variant = Variant::mixed;
};

struct Options {
  Method method = Method::automatic;
  /// On the Kuhn-Tucker residual, which has no units.
  double tolerance = 1e-6;
  /// On each constraint's violation, relative to the larger of its two sides.
  double feasibility = 1e-6;
  int max_iterations = 1000;
  /// 0 uses the calling thread's oneTBB arena: by default, every core.
  int threads = 0;

  /// New values for parameters, by path.
  std::map<std::string, std::vector<double>> parameters{};
  /// Start values for some or all variables, such as an earlier result's.
  Values start{};
  /// The parameters for which the result gives d(objective)/d(parameter).
  std::vector<std::string> sensitivities{};

  /// Called after each iteration, on the thread that called `solve`.
  std::function<void(const Iteration&)> observer{};
  /// Polled on that thread too. Once it is true, the solve returns its best point as `interrupted`.
  std::function<bool()> should_stop{};

  SequenceOptions sequence{};
  KsOptions ks{};
  ReducedGradientOptions reduced_gradient{};
  InterpolationOptions interpolation{};
  DifferenceOptions differences{};

  /// Called like the observer, with the variables of the design that was just accepted.
  std::function<void(const Values&)> checkpoint{};
  /// The processes that share the solve. Either all or none of them must have a `should_stop`.
  std::shared_ptr<Team> team{};

  /// With more than 1, the solve runs from further starts too, in parallel, and gives the best.
  /// The observer and the checkpoint then follow the first start alone.
  int starts = 1;
};

}  // namespace corbel
