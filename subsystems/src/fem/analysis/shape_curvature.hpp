#pragma once

#include <functional>
#include <vector>

#include "fem/analysis/statics.hpp"

namespace corbel::subsystems::fem {

using corbel::detail::Triplet;

/// An element's share of a weighted sum of outputs, as a function of its arguments alone. Past its
/// own arguments stand the changes of its resultants.
using ElementFunction = std::function<Dual(Index element, Dual* arguments)>;

/// Appends the second derivatives of Σ function by the coordinates that are inputs, and by any
/// input, as differences of exact first derivatives. See `section_curvature` for those by two
/// properties. With `resultants`, they are by a coordinate and a resultant too, which counts on
/// from the inputs.
void add_shape_curvature(const Statics& statics, const ElementFunction& function, bool resultants,
                         std::vector<Triplet>& entries);

/// wᵀ (R B u) − λᵀ K u of an element, for vectors by its freedoms and `weights` by resultant.
Dual elastic_work(const Element& element, const Dual* arguments, const double* motion,
                  const double* adjoint, const double* weights);

}  // namespace corbel::subsystems::fem
