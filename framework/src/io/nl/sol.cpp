#include <fmt/format.h>

#include <ostream>
#include <stdexcept>

#include "corbel/ampl.hpp"
#include "io/nl/nl.hpp"
#include "io/text.hpp"

namespace corbel {
namespace {

/// AMPL's `solve_result_num`: the hundreds give the kind of outcome.
int result_number(Status status) {
  switch (status) {
    case Status::optimal:
      return 0;
    case Status::infeasible:
      return 200;
    case Status::unbounded:
      return 300;
    case Status::iteration_limit:
      return 400;
    case Status::interrupted:
      return 401;
    case Status::stalled:
      // Pyomo loads no point from 500 on, and takes 100 to 199 for an optimum.
      return 402;
    case Status::evaluation_failed:
      break;
  }
  return 501;
}

const detail::NlOrigin& origin_of(const Model& model) {
  for (const std::any& attachment : model.attachments()) {
    if (const auto* origin = std::any_cast<detail::NlOrigin>(&attachment)) {
      return *origin;
    }
  }
  throw std::invalid_argument("a .sol file needs a model that was read from a .nl file");
}

}  // namespace

void write_sol(std::ostream& out, const Model& model, const Result& result) {
  const detail::NlOrigin& origin = origin_of(model);
  std::vector<double> duals(origin.rows);
  for (std::size_t k = 0; k < std::min(origin.sides.size(), result.multipliers.size()); ++k) {
    duals[origin.sides[k].row] += origin.sides[k].sign * result.multipliers[k];
  }

  // An empty line ends the message.
  std::string message = result.message;
  detail::replace_all(message, "\n", " ");
  out << fmt::format("Corbel: {}; objective {}\n", to_string(result.status), result.objective)
      << message << (message.empty() ? "\n" : "\n\n");
  out << fmt::format("Options\n{}\n", origin.options.size());
  for (const int option : origin.options) {
    out << fmt::format("{}\n", option);
  }
  out << fmt::format("{0}\n{0}\n{1}\n{1}\n", duals.size(), result.variables.size());
  for (const std::span<const double> numbers : {{duals}, result.variables.numbers()}) {
    for (const double number : numbers) {
      out << fmt::format("{}\n", number);
    }
  }
  out << fmt::format("objno 0 {}\n", result_number(result.status));
}

}  // namespace corbel
