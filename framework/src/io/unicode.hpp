#pragma once

#include <string>
#include <string_view>

namespace corbel::detail {

/// Unicode's form NFC, in which each letter and its separate accents are joined. macOS tends to
/// keep them apart, and the two forms look alike. Text that is not UTF-8 stays as it is.
std::string composed(std::string_view text);

/// Composed text with its full-width and half-width forms in their usual width, for comparing names
/// and reading numbers. Unlike NFKC, this keeps `a²` apart from `a2`.
std::string in_usual_width(std::string_view text);

}  // namespace corbel::detail
