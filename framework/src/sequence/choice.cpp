#include "sequence/choice.hpp"

#include "sequence/convex_sequence.hpp"

namespace corbel::detail {

Ending solve_by_chosen_method(Run& run) {
  const std::vector<double>& start = run.layout().start;
  switch (run.options().method) {
    case Method::ks:
      return solve_by_convex_sequence(run, start, Method::ks);
    default:
      return solve_by_convex_sequence(run, start, Method::dual);
  }
}

}  // namespace corbel::detail
