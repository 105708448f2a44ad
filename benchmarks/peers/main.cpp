// bench_peer problem=NAME [input=SIZE|FILE] solver=ipopt|slsqp|mma [target=OBJECTIVE] [repeats=N]
//            [out=FILE] [OPTION=VALUE]...
#include "problems.hpp"
#include "solvers.hpp"

namespace corbel::bench {
namespace {

Problem problem_named(const std::string& name, const std::string& input) {
  if (name == "beam") {
    return stepped_beam(std::stoi(input));
  }
  if (name == "many_trusses") {
    return many_trusses(std::stoi(input));
  }
  if (name == "three_bar") {
    return three_bar();
  }
  if (name == "nested") {
    return nested_truss(input);
  }
  if (name == "simultaneous") {
    return simultaneous_truss(input);
  }
  throw std::invalid_argument("no problem is named '" + name + "'");
}

/// Stating the problem is not timed: code written for one problem would not need that step.
Trial run(Arguments& arguments, int repeats) {
  Problem problem = problem_named(take(arguments, "problem"), take(arguments, "input"));
  problem.finish();
  problem.target = std::stod(take(arguments, "target", "-inf"));
  const std::string solver = take(arguments, "solver");
  std::string status;
  const Times times = timed(repeats, [&] {
    problem.analyses = 0;
    status = solver == "ipopt" ? solve_by_ipopt(problem, arguments)
                               : solve_by_nlopt(problem, solver, arguments);
  });
  return {{problem.is_on_target() ? "on target" : status, problem.analyses, problem.design()},
          times};
}

}  // namespace
}  // namespace corbel::bench

int main(int argc, char** argv) {
  return corbel::bench::trial_main(argc, argv, corbel::bench::run);
}
