// Steers a triple integrator from the best of its admissible initial states (Medjdoub 2012).
#include <corbel/subsystems/terminal_control.hpp>
#include <iostream>

int main() {
  const corbel::subsystems::TerminalControl problem{.A = {{0, 1, 0}, {0, 0, 1}, {0, 0, 0}},
                                                    .b = {0, 0, 1},
                                                    .duration = 3,
                                                    .Q = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
                                                    .c = {1, 0, 0},
                                                    .H = {{0, 1, 0}},
                                                    .g = {1.5},
                                                    .G = {{1, -1, 1}},
                                                    .gamma = {3},
                                                    .lower = {-2, -1, -2},
                                                    .upper = {2, 1, 2}};
  const corbel::subsystems::OptimalControl best = solve(problem);

  std::cout << "cost " << best.cost << '\n';
  for (const auto& arc : best.control) {
    std::cout << "u = " << arc.value << " until t = " << arc.end << '\n';
  }
  return best.status == corbel::Status::optimal ? 0 : 1;
}
