#include "io/unicode.hpp"

#include <utf8proc.h>

#include <algorithm>
#include <cstdlib>
#include <memory>

#include "io/text.hpp"

namespace corbel::detail {
namespace {

/// No letter has more accents, by Unicode's stream-safe text format. Ordering them takes quadratic
/// time, so a longer run of them is composed in pieces.
constexpr std::size_t most_marks = 30;

utf8proc_int32_t usual_form(utf8proc_int32_t code, void* /*unused*/) {
  const auto type = utf8proc_get_property(code)->decomp_type;
  utf8proc_int32_t usual = code;
  const bool is_variant = type == UTF8PROC_DECOMP_TYPE_WIDE || type == UTF8PROC_DECOMP_TYPE_NARROW;
  const auto options = static_cast<utf8proc_option_t>(UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT);
  return is_variant && utf8proc_decompose_char(code, &usual, 1, options, nullptr) == 1 ? usual
                                                                                       : code;
}

const utf8proc_uint8_t* bytes_of(std::string_view text) {
  return reinterpret_cast<const utf8proc_uint8_t*>(text.data());
}

/// The bytes up to a line's end, or up to too many marks in a row.
std::size_t first_piece(std::string_view text) {
  std::size_t size = 0;
  for (std::size_t marks = 0; size < text.size() && marks < most_marks;) {
    utf8proc_int32_t code = 0;
    size += std::max<utf8proc_ssize_t>(
        1, utf8proc_iterate(bytes_of(text) + size, std::ssize(text.substr(size)), &code));
    if (code == '\n') {
      break;
    }
    const bool is_mark = code > 0x7F && utf8proc_category(code) == UTF8PROC_CATEGORY_MN;
    marks = is_mark || utf8proc_get_property(code)->combining_class > 0 ? marks + 1 : 0;
  }
  return size;
}

std::string normalized_text(std::string_view text, utf8proc_custom_func replace) {
  const auto options = static_cast<utf8proc_option_t>(UTF8PROC_STABLE | UTF8PROC_COMPOSE);
  std::string result;
  while (!text.empty()) {
    const std::string_view piece = text.substr(0, first_piece(text));
    text.remove_prefix(piece.size());
    utf8proc_uint8_t* bytes = nullptr;
    const utf8proc_ssize_t size = std::ranges::all_of(piece, is_ascii)
                                      ? -1
                                      : utf8proc_map_custom(bytes_of(piece), std::ssize(piece),
                                                            &bytes, options, replace, nullptr);
    const std::unique_ptr<utf8proc_uint8_t, void (*)(void*)> owner(bytes, std::free);
    result += size < 0 ? piece : std::string_view(reinterpret_cast<const char*>(bytes), size);
  }
  return result;
}

}  // namespace

std::string composed(std::string_view text) { return normalized_text(text, nullptr); }

std::string in_usual_width(std::string_view text) {
  return std::ranges::all_of(text, is_ascii) ? std::string(text)
                                             : normalized_text(text, usual_form);
}

}  // namespace corbel::detail
