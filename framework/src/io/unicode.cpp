#include "io/unicode.hpp"

#include "io/compositions.hpp"

namespace corbel::detail {
namespace {

struct Character {
  char32_t code = 0;
  std::size_t bytes = 1;
};

/// No character of four bytes composes. Each of its bytes, like a stray one, has the code 0.
Character first_character(std::string_view text) {
  const auto byte = [&](std::size_t k) -> char32_t {
    return k < text.size() ? static_cast<unsigned char>(text[k]) : 0;
  };
  const auto continues = [&](std::size_t k) { return (byte(k) & 0xC0) == 0x80; };
  if ((byte(0) & 0xE0) == 0xC0 && continues(1)) {
    return {(byte(0) & 0x1F) << 6 | (byte(1) & 0x3F), 2};
  }
  if ((byte(0) & 0xF0) == 0xE0 && continues(1) && continues(2)) {
    return {(byte(0) & 0x0F) << 12 | (byte(1) & 0x3F) << 6 | (byte(2) & 0x3F), 3};
  }
  return {byte(0) < 0x80 ? byte(0) : 0, 1};
}

/// For a code below 0x10000.
std::string encoded(char32_t code) {
  const auto tail = [&](int shift) { return static_cast<char>(0x80 | (code >> shift & 0x3F)); };
  if (code < 0x80) {
    return {static_cast<char>(code)};
  }
  if (code < 0x800) {
    return {static_cast<char>(0xC0 | code >> 6), tail(0)};
  }
  return {static_cast<char>(0xE0 | code >> 12), tail(6), tail(0)};
}

/// The letter that the sign for ohms, kelvins or ångströms stands for; else 0.
char32_t letter_for_sign(char32_t code) {
  return code == 0x2126 ? 0x03A9 : code == 0x212A ? U'K' : code == 0x212B ? 0x00C5 : 0;
}

/// Syllables are numbered by their 19 leading consonants, 21 vowels and 28 endings, the first of
/// which is none (the Unicode Standard, section 3.12). 0 if the two do not join.
char32_t hangul_syllable(char32_t base, char32_t next) {
  const char32_t leading = base - 0x1100;
  const char32_t syllable = base - 0xAC00;
  if (const char32_t vowel = next - 0x1161; leading < 19 && vowel < 21) {
    return 0xAC00 + (leading * 21 + vowel) * 28;
  }
  const char32_t ending = next - 0x11A7;
  const bool is_open = syllable < 19 * 21 * 28 && syllable % 28 == 0;
  return is_open && ending > 0 && ending < 28 ? base + ending : 0;
}

/// 0 if the two do not join.
char32_t joined_letter(char32_t base, char32_t next) {
  if (next < compositions.front().mark) {
    return 0;
  }
  for (const auto& [mark, bases, letters] : compositions) {
    if (mark == next) {
      const std::size_t place = bases.find(base);
      return place != std::u32string_view::npos ? letters[place] : 0;
    }
  }
  return hangul_syllable(base, next);
}

}  // namespace

std::string composed(std::string_view text) {
  std::string result;
  result.reserve(text.size());
  for (Character last; !text.empty();) {
    const Character next = first_character(text);
    const char32_t joined = joined_letter(last.code, next.code);
    if (const char32_t letter = joined != 0 ? joined : letter_for_sign(next.code); letter != 0) {
      const std::string bytes = encoded(letter);
      result.erase(result.size() - (joined != 0 ? last.bytes : 0)).append(bytes);
      last = {letter, bytes.size()};
    } else {
      result.append(text.substr(0, next.bytes));
      last = next;
    }
    text.remove_prefix(next.bytes);
  }
  return result;
}

}  // namespace corbel::detail
