#include "io/number.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "io/text.hpp"

namespace corbel::detail {
namespace {

std::optional<double> plain_number(std::string_view text) {
  double number = 0;
  const auto [end, fault] = std::from_chars(text.data(), text.data() + text.size(), number);
  const bool whole_text = fault == std::errc() && end == text.data() + text.size();
  return whole_text && std::isfinite(number) ? std::optional(number) : std::nullopt;
}

/// Moves the digits before the decimal mark from `text` to `plain`, without their separators.
void take_whole_part(std::string_view& text, char decimal_mark, std::string& plain) {
  const auto take_digits = [&] {
    const auto count = std::find_if_not(text.begin(), text.end(), is_digit) - text.begin();
    plain += text.substr(0, count);
    text.remove_prefix(count);
    return count;
  };
  const bool leading_zero = text.starts_with('0');
  if (const auto first = take_digits(); first == 0 || first > 3 || leading_zero) {
    return;
  }
  for (const std::string_view separator : {decimal_mark == '.' ? "," : ".", " ", "'", "’"}) {
    const std::size_t end = separator.size() + 3;
    while (text.starts_with(separator) && text.size() >= end &&
           std::all_of(text.begin() + separator.size(), text.begin() + end, is_digit) &&
           (text.size() == end || !is_digit(text[end]))) {
      text.remove_prefix(separator.size());
      take_digits();
    }
  }
}

}  // namespace

std::optional<double> parse_number(std::string_view text, char decimal_mark) {
  if (decimal_mark == '.') {
    if (const auto number = plain_number(text)) {
      return number;
    }
  }
  std::string plain;
  for (const std::string_view sign : {"+", "-", "−", "–"}) {
    if (text.starts_with(sign)) {
      plain = sign == "+" ? "" : "-";
      text.remove_prefix(sign.size());
      break;
    }
  }
  if (text.starts_with('-')) {
    return {};
  }
  take_whole_part(text, decimal_mark, plain);
  for (const char c : text) {
    if (c == '.' && decimal_mark != '.') {
      return {};
    }
    plain += c == decimal_mark ? '.' : c == 'd' || c == 'D' ? 'e' : c;
  }
  return plain_number(plain);
}

bool could_be_thousands(std::string_view text) {
  if (text.size() < 5 || (text[text.size() - 4] != '.' && text[text.size() - 4] != ',')) {
    return false;
  }
  const auto with_point = parse_number(text, '.');
  const auto with_comma = parse_number(text, ',');
  return with_point && with_comma && *with_point != *with_comma;
}

std::string ambiguous_number(std::string_view text) {
  return in_quotes(text) +
         " is ambiguous: its mark may set off thousands or decimals; write it without a "
         "thousands separator, or with a fourth decimal";
}

}  // namespace corbel::detail
