#pragma once

#include "solvers/newton/scaled_model.hpp"

namespace corbel::detail::newton {

/// Makes a structure that is overloaded heavier, with all its sizes in proportion, which leaves its
/// forces nearly as they are. An interior-point method is far quicker from within its limits.
/// The position must have been analysed last, and so it is afterwards. It costs an analysis or two.
Failure enlarge(ScaledModel& model, const Layout& layout, double push, Position& position);

}  // namespace corbel::detail::newton
