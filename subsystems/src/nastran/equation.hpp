#pragma once

#include <span>

#include "nastran/value.hpp"

namespace corbel::subsystems::detail {

/// The value of a DEQATN for these arguments: that of its last statement. Blanks mean nothing, as
/// in Fortran. Throws InputError for bad syntax, and for another number of arguments.
Value evaluate_equation(const Card& card, std::span<const Value> arguments);

/// Applies one of DEQATN's functions, such as SQRT, MAX or RSS. Nothing, if there is none of that
/// name for so many arguments.
std::optional<Value> apply_function(std::string_view name, std::span<const Value> arguments);

}  // namespace corbel::subsystems::detail
