#include "corbel/quadratic.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "solvers/algebra/vectors.hpp"
#include "solvers/qp/adapted.hpp"
#include "solvers/qp/convexity.hpp"

namespace corbel {
namespace {

using detail::unlimited;

bool all_finite(const std::vector<double>& values) {
  return std::all_of(values.begin(), values.end(), [](double v) { return std::isfinite(v); });
}

bool entries_fit(const std::vector<QuadraticProgram::Entry>& entries, std::size_t rows,
                 std::size_t columns) {
  return std::all_of(entries.begin(), entries.end(), [&](const auto& entry) {
    return entry.row < rows && entry.column < columns && std::isfinite(entry.value);
  });
}

bool bounds_fit(std::vector<double> lower, std::vector<double> upper, std::size_t size) {
  lower.resize(lower.empty() ? size : lower.size(), -unlimited);
  upper.resize(upper.empty() ? size : upper.size(), unlimited);
  return lower.size() == size &&
         std::equal(lower.begin(), lower.end(), upper.begin(), upper.end(),
                    [](double a, double b) { return a <= b && a < unlimited && b > -unlimited; });
}

void validate(const QuadraticProgram& program, const QuadraticOptions& options) {
  const std::size_t n = program.cost.size();
  const std::size_t m = program.row_lower.size();
  std::vector<Diagnostic> faults;
  const auto require = [&](bool holds, const char* rule) {
    if (!holds) {
      faults.push_back({{}, rule});
    }
  };
  require(all_finite(program.cost), "cost must be finite");
  require(entries_fit(program.hessian, n, n),
          "each entry of hessian must be finite, with its row and column below the size of cost");
  require(entries_fit(program.matrix, m, n),
          "each entry of matrix must be finite, with its row below the size of row_lower and its "
          "column below the size of cost");
  require(bounds_fit(program.lower, program.upper, n),
          "lower and upper must each be empty or as long as cost, with lower <= upper");
  require(program.row_upper.size() == m && bounds_fit(program.row_lower, program.row_upper, m),
          "row_lower and row_upper must be equally long, with row_lower <= row_upper");
  require(options.epsilon >= 0, "epsilon must be at least 0");
  require((options.start.empty() || options.start.size() == n) && all_finite(options.start),
          "start must be empty, or finite and as long as cost");
  std::set<std::size_t> support(options.support.constraints.begin(),
                                options.support.constraints.end());
  support.insert(options.support.objective.begin(), options.support.objective.end());
  require(support.size() == options.support.constraints.size() + options.support.objective.size() &&
              support.lower_bound(n + m) == support.end(),
          "support must hold different variables and slacks of this program");
  if (!faults.empty()) {
    throw InputError(faults);
  }
}

/// Drops each row of a conflict without which the others still cannot hold.
void prune(std::vector<std::size_t>& conflict, detail::StandardForm form,
           const QuadraticOptions& options) {
  constexpr std::size_t most_worth_pruning = 100;
  if (conflict.size() > most_worth_pruning) {
    return;
  }
  form.hessian = detail::Columns();
  form.curvature = 0;
  std::fill(form.cost.begin(), form.cost.end(), 0);
  const auto drop = [](detail::StandardForm& from, std::size_t row) {
    from.lower[from.first_slack() + row] = -unlimited;
    from.upper[from.first_slack() + row] = unlimited;
  };
  for (detail::Index row = 0; row < form.rows(); ++row) {
    if (std::find(conflict.begin(), conflict.end(), row) == conflict.end()) {
      drop(form, row);
    }
  }
  std::erase_if(conflict, [&](std::size_t row) {
    detail::StandardForm without = form;
    drop(without, row);
    if (solve_adapted(without, {.should_stop = options.should_stop}).status != Status::infeasible) {
      return false;
    }
    form = std::move(without);
    return true;
  });
}

const char* explanation(Status status) {
  switch (status) {
    case Status::optimal:
      return "";
    case Status::infeasible:
      return "No point within the bounds meets all the constraints.";
    case Status::unbounded:
      return "The objective improves without end along a direction that meets every constraint.";
    case Status::iteration_limit:
      return "The steps were used up.";
    case Status::interrupted:
      return "The solve was interrupted.";
    default:
      return "Rounding errors keep the adapted method from making progress.";
  }
}

}  // namespace

QuadraticResult solve(const QuadraticProgram& program, const QuadraticOptions& options) {
  validate(program, options);
  const detail::StandardForm form = detail::to_standard_form(program);
  if (!is_convex(form)) {
    throw InputError({},
                     "the qp method needs a convex objective (or a concave one to maximize), "
                     "and this one is not; reduced-gradient finds a local optimum");
  }
  QuadraticResult result = solve_adapted(form, options);
  if (result.status == Status::infeasible) {
    prune(result.conflict, form, options);
  }
  result.message = explanation(result.status);
  return result;
}

}  // namespace corbel
