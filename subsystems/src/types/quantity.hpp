#pragma once

#include <string_view>

#include "corbel/model_file.hpp"

namespace corbel::subsystems::detail {

enum class Sign { any, not_negative, positive };

/// A key that holds numbers or a formula. Throws InputError for a number of the wrong sign; a
/// formula has no value yet.
Expression quantity(const Settings& settings, std::string_view key, Sign sign);

/// Whether a key holds a table. Throws InputError if it is missing.
bool is_table(const Settings& settings, std::string_view key);

}  // namespace corbel::subsystems::detail
