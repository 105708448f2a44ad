#pragma once

#include <functional>
#include <span>
#include <vector>

#include "solvers/newton/scaled_model.hpp"

/// The multipliers of clusters in the interior-point method. They stand in a list by row of the
/// lifted Jacobian: a cluster's matrix Z has its rows' multipliers on the diagonal, and half of its
/// couplings' off it. Its slack is a matrix T too, and the central path has T Z = μ I.
namespace corbel::detail::newton {

/// Modes turn from one design to the next by about the `surprise`, which is how far the last step
/// may have coupled them, over the gap between their rows' `values`. Z must turn with them. This
/// moves it that far towards its least-squares estimate from the residual of ∇L, and keeps it
/// definite. Gives the couplings' part of ∇L.
Vector fit_cluster_multipliers(const Derivatives& derivatives, std::span<const double> values,
                               double surprise, std::span<const double> residual,
                               std::span<double> multipliers);

/// Of the symmetric matrix that `entry` gives by row of the lifted Jacobian, rising.
Vector cluster_eigenvalues(const Cluster& cluster,
                           const std::function<double(Index row, bool is_coupling)>& entry);

}  // namespace corbel::detail::newton
