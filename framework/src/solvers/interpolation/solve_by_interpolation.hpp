#pragma once

#include <span>

#include "problem/run.hpp"

namespace corbel::detail {

/// The stencil grows with the square of their number. Fixed variables do not count.
inline constexpr Index max_interpolated_variables = 200;

/// Minimizes by quadratic interpolation, from the problem's values alone.
/// Throws InputError if it has too many variables.
Ending solve_by_interpolation(Run& run, std::span<const double> start);

}  // namespace corbel::detail
