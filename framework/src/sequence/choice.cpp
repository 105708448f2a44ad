#include "sequence/choice.hpp"

#include "sequence/convex_sequence.hpp"
#include "solvers/interpolation/solve_by_interpolation.hpp"
#include "solvers/qp/solve_by_qp.hpp"

namespace corbel::detail {

Ending solve_by_chosen_method(Run& run) {
  const std::vector<double>& start = run.layout().start;
  switch (run.options().method) {
    case Method::ks:
      return solve_by_convex_sequence(run, start, Method::ks);
    case Method::interpolation:
      return solve_by_interpolation(run, start);
    case Method::qp:
      return solve_by_qp(run, start);
    default:
      return solve_by_convex_sequence(run, start, Method::dual);
  }
}

}  // namespace corbel::detail
