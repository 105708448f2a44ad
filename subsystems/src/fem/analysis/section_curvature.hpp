#pragma once

#include <functional>
#include <span>

#include "fem/analysis/statics.hpp"

namespace corbel::subsystems::fem {

/// Adds the slopes of a weighted sum of outputs by the entries of an element's k and then R.
/// Any number of threads may call it at once.
using ElasticityWeights = std::function<void(Index element, std::span<double> slopes)>;

/// What that sum's second derivatives along the directions gain from elements whose k and R are
/// not linear in their properties, as differences of exact first derivatives. The like part of a
/// thermal load is left out.
SparseRows section_curvature(const Statics& statics, const ElasticityWeights& weights,
                             const SparseRows& directions);

}  // namespace corbel::subsystems::fem
