#pragma once

#include <iosfwd>

#include "corbel/model.hpp"
#include "corbel/result.hpp"

namespace corbel {

/// Writes AMPL's `.sol` for a model that `load` read from a `.nl` file: the values, the status, and
/// each constraint's dual, d(objective)/d(bound). Throws std::invalid_argument for any other model.
void write_sol(std::ostream& out, const Model& model, const Result& result);

}  // namespace corbel
