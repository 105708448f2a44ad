#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "nastran/deck.hpp"

namespace corbel::subsystems::detail {
namespace {

[[noreturn]] void refuse_field(const Card& card, std::size_t field, std::string_view wanted) {
  const std::string line = field < 8 ? "" : fmt::format(" of continuation {}", field / 8);
  const std::string found = card.blank(field) ? "blank" : fmt::format("'{}'", card.text(field));
  card.refuse(fmt::format("field {}{} must be {}, but is {}", field % 8 + 2, line, wanted, found));
}

}  // namespace

std::string_view trimmed(std::string_view text) {
  const std::size_t first = text.find_first_not_of(" \t");
  return first == std::string_view::npos
             ? std::string_view()
             : text.substr(first, text.find_last_not_of(" \t") - first + 1);
}

std::string statement(std::string_view line) {
  std::string plain;
  if (line.starts_with('#') || line.starts_with("//")) {
    return plain;
  }
  for (const char c : line.substr(0, line.find('$'))) {
    if (c == '\t') {
      plain.append(8 - plain.size() % 8, ' ');
    } else if ((c & 0x80) != 0) {
      // One column for each character, however many bytes it has.
      plain.append((c & 0x40) != 0 ? 1 : 0, '?');
    } else {
      plain += c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
    }
  }
  plain.erase(plain.find_last_not_of(" \x1A") + 1);
  return plain;
}

std::optional<double> parse_real(std::string_view text) {
  std::string plain(text.starts_with('+') ? text.substr(1) : text);
  std::replace(plain.begin(), plain.end(), 'D', 'E');
  const std::size_t sign = plain.find_first_of("+-", 1);
  if (sign != std::string::npos && plain[sign - 1] != 'E') {
    plain.insert(sign, "E");
  }
  double value = 0;
  const char* end = plain.data() + plain.size();
  const auto read = std::from_chars(plain.data(), end, value);
  const bool whole = read.ec == std::errc() && read.ptr == end && std::isfinite(value);
  return whole ? std::optional(value) : std::nullopt;
}

std::optional<int> parse_integer(std::string_view text) {
  const char* const end = text.data() + text.size();
  if (int plain = 0;
      text.size() < 10 && !text.empty() && std::from_chars(text.data(), end, plain).ptr == end) {
    return plain;
  }
  const std::optional<double> value = parse_real(text);
  const bool whole = value && std::abs(*value) < 2e9 && *value == std::trunc(*value);
  return whole ? std::optional(static_cast<int>(*value)) : std::nullopt;
}

std::string format_real(double value) {
  for (int digits = 15;; --digits) {
    if (std::string text = fmt::format("{:#.{}G}", value, digits); text.size() < 16) {
      return text;
    }
  }
}

bool is_among(std::string_view word, std::string_view words) {
  for (std::size_t first = 0; first < words.size();) {
    const std::size_t end = std::min(words.find(' ', first), words.size());
    if (words.substr(first, end - first) == word) {
      return true;
    }
    first = end + 1;
  }
  return false;
}

int Card::integer(std::size_t field) const {
  const std::optional<int> value = parse_integer(text(field));
  if (!value) {
    refuse_field(*this, field, "a whole number");
  }
  return *value;
}

int Card::integer(std::size_t field, int if_blank) const {
  return blank(field) ? if_blank : integer(field);
}

double Card::real(std::size_t field) const {
  const std::optional<double> value = parse_real(text(field));
  if (!value) {
    refuse_field(*this, field, "a number");
  }
  return *value;
}

double Card::real(std::size_t field, double if_blank) const {
  return blank(field) ? if_blank : real(field);
}

std::vector<std::size_t> Card::components(std::size_t field) const {
  // Old decks leave a gap for a component that is not named.
  std::string digits(text(field));
  std::erase(digits, ' ');
  digits = std::to_string(digits.empty() ? 0 : parse_integer(digits).value_or(-1));
  if (digits != "0" && digits.find_first_not_of("123456") != std::string::npos) {
    refuse_field(*this, field, "digits from 1 to 6");
  }
  std::vector<std::size_t> found;
  for (std::size_t component = 0; component < 6; ++component) {
    if (digits.find("123456"[component]) != std::string::npos) {
      found.push_back(component);
    }
  }
  return found;
}

std::size_t Card::component(std::size_t field) const {
  if (integer(field, 0) < 1 || integer(field) > 6) {
    refuse_field(*this, field, "a component from 1 to 6");
  }
  return integer(field) - 1;
}

std::vector<std::size_t> Card::translations(std::size_t field) const {
  std::vector<std::size_t> found = components(field);
  std::erase_if(found, [](std::size_t component) { return component >= 3; });
  return found;
}

void Card::refuse(const std::string& problem) const {
  throw InputError(where, fmt::format("{}{}{}: {}", name, blank(0) ? "" : " ", text(0), problem));
}

}  // namespace corbel::subsystems::detail
