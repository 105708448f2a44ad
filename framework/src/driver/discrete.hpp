#pragma once

#include <functional>
#include <span>

#include "corbel/model.hpp"
#include "corbel/result.hpp"
#include "discrete/variable_slot.hpp"

namespace corbel::detail {

struct NewBounds {
  Index variable = 0;
  double lower = 0;
  double upper = 0;
};
/// Solves the model as if all its variables were continuous.
using ContinuousSolve = std::function<Result(const Options&, std::span<const NewBounds>)>;

/// Whether it has variables with `values`, integers, or stock parts.
bool is_discrete(const Model& model);

/// The continuous optimum, and then the discrete search from there.
Result solve_discrete(const Model& model, const Options& options,
                      const ContinuousSolve& solve_within);

/// The discrete search alone, from a continuous optimum at which the other variables stay.
Result search_from(const Model& model, const Result& optimum,
                   const std::vector<VariableSlot>& slots, const Options& options);

}  // namespace corbel::detail
