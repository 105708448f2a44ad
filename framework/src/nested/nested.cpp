#include "corbel/nested.hpp"

#include <algorithm>
#include <memory>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "corbel/solve.hpp"
#include "driver/option_checks.hpp"
#include "model/instance.hpp"

namespace corbel {

Nested::Nested(Model child, std::vector<std::string> parameters, Options options)
    : child_(std::move(child)), options_(std::move(options)) {
  options_.sensitivities = std::move(parameters);
  detail::check_options(options_);
  maximizes_ =
      detail::instantiate(child_, options_, detail::Jacobians::formed_if_small)->maximizes();
}

Result Nested::solve(std::span<const double> values) const {
  const std::vector<std::string>& parameters = options_.sensitivities;
  if (values.size() != parameters.size()) {
    throw InputError({}, "the child takes one number for each of its " +
                             std::to_string(parameters.size()) + " fed parameters, and got " +
                             std::to_string(values.size()));
  }
  Options options = options_;
  for (std::size_t k = 0; k < values.size(); ++k) {
    options.parameters[parameters[k]] = {values[k]};
  }
  return corbel::solve(child_, options);
}

ComponentFactory Nested::component() const {
  return [nested = *this] {
    const auto slopes = std::make_shared<Values>();
    Component component{.outputs = {{"optimum"}}};
    component.values = [nested, slopes](Component::Inputs inputs, std::span<double> optimum) {
      const Result result = nested.solve(inputs);
      if (result.status != Status::optimal) {
        throw std::runtime_error("its own solve ended as " + std::string(to_string(result.status)) +
                                 ": " + result.message);
      }
      // The Lagrangian is free, to first order, of the noise that the child's tolerances leave.
      const double slack = std::inner_product(result.multipliers.begin(), result.multipliers.end(),
                                              result.constraints.numbers().begin(), 0.0);
      optimum[0] = result.objective + (nested.maximizes_ ? -slack : slack);
      *slopes = result.sensitivities;
    };
    component.jacobian = [slopes](Component::Inputs /*inputs*/, std::span<double> jacobian) {
      std::copy_n(slopes->numbers().begin(), jacobian.size(), jacobian.begin());
    };
    return component;
  };
}

}  // namespace corbel
