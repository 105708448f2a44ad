#pragma once

#include <memory>
#include <vector>

#include "model/compile/program.hpp"
#include "model/description.hpp"

namespace corbel::detail::engine {

/// The model's resolution, which is worked out on first use.
std::shared_ptr<const Resolution> resolution_of(Description& description);

/// The program for these parameters. They give the variant its shapes. It is compiled unless a
/// recent one fits.
std::shared_ptr<const Program> program_for(Description& description, const Parameters& parameters,
                                           Variant variant);

}  // namespace corbel::detail::engine
