#include "io/nl/scanner.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <type_traits>
#include <utility>

#include "io/text.hpp"

namespace corbel::detail::nl {

Scanner::Scanner(std::string_view content, std::string file)
    : content_(content), file_(std::move(file)) {}

void Scanner::switch_to_binary(bool big_endian) {
  binary_ = true;
  swapped_ = big_endian != (std::endian::native == std::endian::big);
}

void Scanner::fail(const std::string& cause) const {
  const std::string place = binary_ ? "at byte " + std::to_string(position_) + ": " : "";
  throw InputError(Location{file_, line()}, place + cause);
}

void Scanner::fail_as_truncated(const std::string& missing) const {
  fail("the file is truncated: it ends without " + missing);
}

void Scanner::skip_blanks(bool across_lines) {
  while (!binary_ && remaining() > 0) {
    const char c = content_[position_];
    if (c == '#') {
      position_ = std::min(content_.find('\n', position_), content_.size());
    } else if (is_blank(c) && (across_lines || c != '\n')) {
      line_ += static_cast<int>(c == '\n');
      ++position_;
    } else {
      return;
    }
  }
}

std::string_view Scanner::bytes(std::size_t size) {
  if (size > remaining()) {
    fail_as_truncated("the rest of a segment");
  }
  position_ += size;
  return content_.substr(position_ - size, size);
}

std::string_view Scanner::word() {
  skip_blanks(true);
  const std::size_t end = content_.find_first_of(" \t\r\n#", position_);
  if (end == std::string_view::npos) {
    // Without its line end, a last number may have lost digits.
    fail_as_truncated(remaining() > 0 ? "a line end" : "the rest of a segment");
  }
  return bytes(end - position_);
}

template <class Number>
Number Scanner::read() {
  if (binary_) {
    std::array<char, sizeof(Number)> stored{};
    bytes(stored.size()).copy(stored.data(), stored.size());
    if (swapped_) {
      std::reverse(stored.begin(), stored.end());
    }
    return std::bit_cast<Number>(stored);
  }
  const std::string_view text = word();
  const char* last = text.data() + text.size();
  Number value = 0;
  const auto [end, error] = std::from_chars(text.data() + (text[0] == '+' ? 1 : 0), last, value);
  if (error != std::errc() || end != last) {
    fail(in_quotes(text) + (std::is_integral_v<Number> ? " is no whole number" : " is no number"));
  }
  return value;
}

std::vector<int> Scanner::header_line(std::size_t least) {
  std::vector<int> numbers;
  for (skip_blanks(false); remaining() > 0 && content_[position_] != '\n'; skip_blanks(false)) {
    const double value = number();
    if (value < 0 || value > INT32_MAX) {
      fail("a count in the header is out of range");
    }
    numbers.push_back(static_cast<int>(value));
  }
  if (remaining() == 0) {
    fail_as_truncated("the rest of its header");
  }
  if (numbers.size() < least) {
    fail("this line of the header needs " + std::to_string(least) + " numbers");
  }
  ++position_;
  ++line_;
  numbers.resize(std::max<std::size_t>(numbers.size(), 8));
  return numbers;
}

bool Scanner::at_end() {
  skip_blanks(true);
  return remaining() == 0;
}

char Scanner::letter() {
  skip_blanks(true);
  return bytes(1).front();
}

int Scanner::integer() { return read<std::int32_t>(); }

int Scanner::index(std::size_t end, const char* what) {
  const int value = integer();
  if (value < 0 || static_cast<std::size_t>(value) >= end) {
    fail(std::string("there is no ") + what + " " + std::to_string(value));
  }
  return value;
}

int Scanner::count() {
  const int value = integer();
  if (value < 0) {
    fail("a count is negative");
  }
  if (static_cast<std::size_t>(value) > remaining()) {
    fail_as_truncated("the " + std::to_string(value) + " items announced here");
  }
  return value;
}

double Scanner::bound() {
  const auto value = read<double>();
  if (std::isnan(value)) {
    fail("a number is NaN");
  }
  return value;
}

double Scanner::number() {
  const double value = bound();
  if (std::isinf(value)) {
    fail("a number is infinite");
  }
  return value;
}

double Scanner::constant(char kind) {
  if (!binary_ || kind == 'n') {
    return number();
  }
  return kind == 's' ? read<std::int16_t>() : integer();
}

std::string Scanner::name() { return std::string(binary_ ? bytes(count()) : word()); }

}  // namespace corbel::detail::nl
