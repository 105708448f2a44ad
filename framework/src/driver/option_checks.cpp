#include "driver/option_checks.hpp"

#include <fmt/core.h>

#include <cmath>

#include "corbel/errors.hpp"

namespace corbel::detail {

void check_options(const Options& options) {
  std::vector<Diagnostic> faults;
  const auto require = [&](bool holds, const char* field, auto value, const char* rule) {
    if (!holds) {
      faults.push_back(
          {{}, fmt::format("the option {} is {}, but must be {}", field, value, rule)});
    }
  };
  const auto fraction = [&](const char* field, double value) {
    require(value > 0 && value < 1, field, value, "above 0 and below 1");
  };
  const auto positive = [&](const char* field, double value) {
    require(value > 0 && std::isfinite(value), field, value, "above 0");
  };
  fraction("tolerance", options.tolerance);
  fraction("feasibility", options.feasibility);
  require(options.max_iterations >= 0, "max_iterations", options.max_iterations, "0 or more");
  require(options.threads >= 0 && options.threads <= 4096, "threads", options.threads,
          "from 0 to 4096");
  require(options.starts >= 1 && options.starts <= 100'000, "starts", options.starts,
          "from 1 to 100000");
  positive("ks.rho", options.ks.rho);
  positive("ks.move_limit", options.ks.move_limit);
  require(options.ks.parent == Method::dual || options.ks.parent == Method::reduced_gradient,
          "ks.parent", to_string(options.ks.parent), "dual or reduced-gradient");
  require(options.differences.step >= 0 && std::isfinite(options.differences.step),
          "differences.step", options.differences.step, "0 or more");
  if (!faults.empty()) {
    throw InputError(std::move(faults));
  }
}

}  // namespace corbel::detail
