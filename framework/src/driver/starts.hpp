#pragma once

#include <functional>

#include "corbel/model.hpp"
#include "corbel/result.hpp"

namespace corbel::detail {

/// Solves from `options.starts` starts, each by `solve_once`, and gives the best with the distinct
/// optima. The first start is the model's own, and the others are random.
///
/// A structure's member that has shrunk to its lower bound carries no force, so no gradient shows
/// that it would pay at a larger size. From the best optimum, such members are therefore brought
/// back.
Result solve_from_many_starts(const Model& model, const Options& options,
                              const std::function<Result(const Options&)>& solve_once);

}  // namespace corbel::detail
