#pragma once

#include <string>
#include <vector>

#include "corbel/result.hpp"

namespace corbel::detail {

/// The limits that a study of analyses follows: each constraint, or where there are many, each name
/// with all its copies and entries.
std::vector<std::string> limits_of(const Values& constraints);

/// Of a constraint, or the highest among the copies of a name. NaN if the model has no value.
double utilisation_of(const Analysis& analysis, const std::string& limit);

}  // namespace corbel::detail
