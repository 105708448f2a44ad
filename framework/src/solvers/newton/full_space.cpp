#include "solvers/newton/full_space.hpp"

#include <numeric>
#include <utility>

namespace corbel::detail::newton {
namespace {

/// Of the diagonal of K. GMRES takes out the error that this makes.
constexpr double static_pivot = 1e-8;

/// The ratio of λ to u, which is that of the objective's scale to the strain energy, as the
/// pseudo-loads A would store it in the diagonal of K.
double adjoint_scale(const SparseRows& residuals, std::span<const double> stiffness,
                     std::span<const double> metric) {
  double energy = 0;
  for (Index state = 0; state < residuals.rows(); ++state) {
    residuals.for_each_entry(state, [&](Index column, double load) {
      energy += column < std::ssize(metric) ? load * load / stiffness[state] : 0;
    });
  }
  return energy > 0 ? std::accumulate(metric.begin(), metric.end(), 0.0) / energy : 1;
}

}  // namespace

FullSpace::FullSpace(const Derivatives& derivatives, std::span<const double> metric) {
  const LiftedDerivatives& lifted = derivatives.lifted;
  StateEquations equations{.first_state = lifted.variables};
  lifted.state->append_equations(equations);
  states = equations.states;
  const Index primal = lifted.variables + states;
  const auto gathered = [&](std::vector<Triplet>& entries, Index rows) {
    return from_triplets(std::exchange(entries, {}), rows, primal);
  };
  const SparseRows outputs = gathered(equations.outputs, lifted.outputs);
  const SparseRows residuals = gathered(equations.residuals, states);
  const SparseRows of_analyses = gathered(equations.curvature, primal);
  lifting = identity(lifted.variables);
  for (Index row = 0; row < outputs.rows(); ++row) {
    lifting.copy_row(outputs, row);
  }
  const SparseRows of_formulas = product(derivatives.hessian, lifting, primal);

  Vector stiffness(states);
  for (Index state = 0; state < states; ++state) {
    residuals.for_each_entry(state, [&](Index column, double value) {
      stiffness[state] += column == lifted.variables + state ? value : 0;
    });
  }
  const double scale = adjoint_scale(residuals, stiffness, metric);

  const SparseRows lifted_by = transposed(lifting, primal);
  const SparseRows residuals_by = transposed(residuals, primal);
  RowAccumulator sum(matrix, primal + states);
  for (Index i = 0; i < primal; ++i) {
    sum.add(i, i < lifted.variables ? 0 : static_pivot * scale * stiffness[i - lifted.variables]);
    const auto add_upper = [&](const SparseRows& from, Index row, double factor) {
      from.for_each_entry(row, [&](Index column, double value) {
        if (column >= i) {
          sum.add(column, factor * value);
        }
      });
    };
    // A row that joins the working set should add no entry to the pattern. It reads an element's
    // states, and perhaps a size that is tied to the element's but is no input of the analysis.
    const auto reserve = [&](std::span<const Index> columns) {
      for (const Index column : columns) {
        sum.add(std::max(column, i), 0);
      }
    };
    if (i >= lifted.variables) {
      reserve(residuals.pattern.row(i - lifted.variables));
    } else if (residuals_by.pattern.row(i).empty()) {
      for (const Index other : of_formulas.pattern.row(i)) {
        reserve(other < lifted.variables ? of_analyses.pattern.row(other) : std::span<Index>());
      }
    }
    lifted_by.for_each_entry(i, [&](Index row, double by) { add_upper(of_formulas, row, by); });
    add_upper(of_analyses, i, 1);
    residuals_by.for_each_entry(i,
                                [&](Index state, double value) { sum.add(primal + state, value); });
    sum.end_row();
  }
  for (Index state = 0; state < states; ++state) {
    sum.add(primal + state, -static_pivot * stiffness[state] / scale);
    sum.end_row();
  }
}

}  // namespace corbel::detail::newton
