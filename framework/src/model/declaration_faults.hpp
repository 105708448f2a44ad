#pragma once

#include <string>
#include <vector>

#include "model/tree.hpp"

namespace corbel::detail::engine {

/// What is wrong with a declaration in itself. Each fault is worded to follow its name.
std::vector<std::string> faults_of(const Declaration& declared, const Scope& scope);

}  // namespace corbel::detail::engine
