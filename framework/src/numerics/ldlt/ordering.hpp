#pragma once

#include <vector>

#include "numerics/pattern.hpp"

namespace corbel::detail {

/// Fill-reducing orders of elimination for a graph, whose rows list each vertex's neighbours.
/// Each gives the vertices in the order of their elimination.

/// Approximate minimum degree (Amestoy, Davis and Duff), by Eigen.
std::vector<Index> minimum_degree_order(const Pattern& graph);

/// Multilevel nested dissection (Karypis and Kumar), by METIS, with a weight for each vertex.
std::vector<Index> nested_dissection_order(const Pattern& graph, const std::vector<Index>& weights);

}  // namespace corbel::detail
