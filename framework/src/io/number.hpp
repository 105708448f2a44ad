#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace corbel::detail {

/// A finite number as people write it, in any locale: with a sign or a dash, a Fortran exponent,
/// and thousands set off in threes by spaces, apostrophes or the mark that is not `decimal_mark`.
std::optional<double> parse_number(std::string_view text, char decimal_mark = '.');

/// Whether the text is like `1,000` or `1.000`, whose value depends on the decimal mark.
bool could_be_thousands(std::string_view text);

/// The message for such a text, where nothing tells the decimal mark.
std::string ambiguous_number(std::string_view text);

}  // namespace corbel::detail
