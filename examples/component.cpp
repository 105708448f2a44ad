// A user's own analysis as a component: Svanberg's cantilever of five hollow square segments.
#include <cmath>
#include <corbel/corbel.hpp>
#include <iostream>

namespace {

/// What a segment of this width adds to the deflection of the tip. Segment 0 is at the tip.
double deflection_from(std::size_t segment, double width) {
  const auto arm = static_cast<double>(segment);
  return (std::pow(arm + 1, 3) - std::pow(arm, 3)) / std::pow(width, 3);
}

corbel::Component cantilever() {
  corbel::Component beam;
  beam.outputs = {{"deflection"}};
  beam.values = [](std::span<const double> widths, std::span<double> deflection) {
    deflection[0] = 0;
    for (std::size_t k = 0; k < widths.size(); ++k) {
      deflection[0] += deflection_from(k, widths[k]);
    }
  };
  // Without this, Corbel takes differences.
  beam.jacobian = [](std::span<const double> widths, std::span<double> slopes) {
    for (std::size_t k = 0; k < widths.size(); ++k) {
      slopes[k] = -3 * deflection_from(k, widths[k]) / widths[k];
    }
  };
  return beam;
}

}  // namespace

int main() {
  corbel::Model model;
  auto widths = model.variables("width", {"tip", "2", "3", "4", "wall"},
                                {.lower = 1, .upper = 10, .start = 5});
  model.minimize(0.0624 * sum(widths));

  auto beam = model.subsystem("beam");
  auto deflection = beam.component({widths}, cantilever())[0];
  beam.require("stiffness", deflection <= 1);

  const corbel::Result result = corbel::solve(model);
  std::cout << result;
  return result.status == corbel::Status::optimal ? 0 : 1;
}
