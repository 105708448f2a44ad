#pragma once

#include <optional>

#include "arguments.hpp"

namespace corbel::cli {

/// Understands `corbel STUB -AMPL [name=value]...`, the way AMPL and Pyomo call a solver: it solves
/// STUB.nl and writes STUB.sol. The names are the options of `solve`, and may also stand in the
/// environment's `corbel_options`. Gives nothing for any other command line.
std::optional<Arguments> parse_ampl_arguments(int argc, char** argv);

}  // namespace corbel::cli
