#include <cmath>
#include <numbers>

#include "support/command.hpp"
#include "support/testing.hpp"

namespace corbel::testing {
namespace {

double printed_objective(const Finished& finished) {
  INFO(finished.out << finished.err);
  REQUIRE(finished.status == 0);
  const std::string label = "\nObjective ";
  return std::stod(finished.out.substr(("\n" + finished.out).find(label) + label.size()));
}

/// The tip deflection of examples/calculix by beam theory, shear included.
double tapered_deflection(double root, double tip) {
  constexpr double length = 1000, thickness = 10, load = 2000, E = 210000, G = E / 2.6;
  constexpr int slices = 200;
  double total = 0;
  for (int k = 0; k < slices; ++k) {
    const double arm = (k + 0.5) * length / slices;
    const double depth = tip + (root - tip) * arm / length;
    total += 12 * arm * arm / (E * std::pow(depth, 3)) + 1.2 / (G * depth);
  }
  return total * load / thickness * length / slices;
}

}  // namespace

TEST_CASE("the examples reach their known optima") {
  using std::numbers::pi;
  const double wall = 2e-3;
  const double diameter = std::cbrt(8 * 1e5 * 4 / (pi * pi * pi * 2.1e11 * wall));
  const double strut = 7850 * 2 * pi * diameter * wall;
  const auto [name, optimum] = GENERATE_COPY(table<std::string, double>({
      {"strut", strut},
      {"strut.toml", strut},
      {"three_bar", 4.625282974e-3},
      {"three_bar.toml", 4.625282974e-3},
      {"component", 1.339956361},
      {"mast.toml", 366.8183508},
      {"sellar.toml", 3.183393952},
      {"stepped_beam.toml", 65419.659},
      {"many_trusses.toml", 5.017020573e-3},
  }));
  CAPTURE(name);
  const Finished finished = name.ends_with(".toml")
                                ? run_corbel({"solve", source_file("examples/" + name)})
                                : run({built("example_" + name)});
  CHECK_THAT(printed_objective(finished), WithinRel(optimum, 5e-6));
}

TEST_CASE("the CalculiX example agrees with beam theory") {
  if (run({"sh", "-c", "command -v ccx && command -v python3"}).status != 0) {
    WARN("ccx is not installed");
    return;
  }
  double least_depths = HUGE_VAL;
  for (int tip = 20; tip <= 100; ++tip) {
    double root = tip;
    while (tapered_deflection(root, tip) > 4) {
      root += tapered_deflection(root + 5, tip) > 4 ? 5 : 0.25;
    }
    least_depths = std::min(least_depths, root + tip);
  }
  // The system's Python starts several times faster than a version manager's.
  const Finished finished = run({"sh", "-c", R"(PATH=/usr/bin:$PATH "$0" solve "$1")",
                                 built("corbel"), source_file("examples/calculix/model.toml")});
  CHECK_THAT(printed_objective(finished), WithinRel(7.85e-6 * 1000 * 10 * least_depths / 2, 0.01));
}

}  // namespace corbel::testing
