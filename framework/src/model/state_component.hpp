#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <vector>

#include "corbel/model.hpp"
#include "numerics/state_system.hpp"

namespace corbel::detail {

/// Makes one instance for each solve. It may be called from several threads at once.
using StateSystemFactory = std::function<std::unique_ptr<StateSystem>()>;

/// Runs a state system as a component of `subsystem`, on the inputs joined into one list.
/// Gives the list of its outputs, which has no name and so is in no result.
Expression state_component(Subsystem& subsystem, const std::vector<Expression>& inputs,
                           std::size_t outputs, StateSystemFactory factory, const Location& where);

}  // namespace corbel::detail
