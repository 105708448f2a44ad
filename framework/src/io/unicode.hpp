#pragma once

#include <string>
#include <string_view>

namespace corbel::detail {

/// UTF-8 with each letter and its separate accents joined, as in Unicode's form NFC, for Latin,
/// Greek, Cyrillic, kana and Hangul. macOS tends to keep them apart, and the two forms look alike.
/// All other bytes stay as they are, valid or not.
std::string composed(std::string_view text);

}  // namespace corbel::detail
