#pragma once

#include <string>
#include <string_view>

#include "io/limits.hpp"

namespace corbel::detail {

inline bool is_ascii(char c) { return static_cast<unsigned char>(c) < 0x80; }
inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
/// Every character beyond ASCII counts as a letter.
inline bool is_letter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || !is_ascii(c);
}
inline bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\n' || c == '\r'; }

std::string_view trimmed(std::string_view text);
std::string lower_case(std::string_view text);
void replace_all(std::string& text, std::string_view from, std::string_view to);
/// A user's text in quotes, on one line and cut short, for a message.
std::string in_quotes(std::string_view text);

}  // namespace corbel::detail
