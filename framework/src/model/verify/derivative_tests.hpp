#pragma once

#include <vector>

#include "corbel/check.hpp"
#include "model/run/evaluator.hpp"

namespace corbel::detail::engine {

/// Compares the derivatives that components give with differences, input by input, at the inputs
/// that the machine holds. Of many copies or inputs it takes a sample.
std::vector<Findings::DerivativeTest> test_components(Machine& machine);

/// Compares the gradient and Jacobian of a point that was differentiated last with differences
/// along one pseudo-random direction.
Findings::DerivativeTest test_model(Evaluator& evaluator, const Layout& layout, const Point& point);

}  // namespace corbel::detail::engine
