#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "corbel/errors.hpp"

namespace corbel::detail::nl {

/// Reads the items of a `.nl` file, in text or binary. Each fault throws InputError with its place.
class Scanner {
 public:
  /// Starts as text, which the header always is.
  Scanner(std::string_view content, std::string file);
  void switch_to_binary(bool big_endian);

  /// The whole numbers of a header line, of which there must be `least`; absent ones up to the
  /// eighth are 0.
  std::vector<int> header_line(std::size_t least);

  bool at_end();
  char letter();
  int integer();
  /// An integer from 0 up to but not including `end`. `what` names it for the message.
  int index(std::size_t end, const char* what);
  /// A number of things still to come, and so no more than the rest of the file can hold.
  int count();
  /// Finite.
  double number();
  /// A number, or an infinity.
  double bound();
  /// The number after the letter `n`, `l` or `s`.
  double constant(char kind);
  std::string name();

  [[nodiscard]] std::size_t remaining() const { return content_.size() - position_; }
  /// The line; in binary, 0.
  [[nodiscard]] int line() const { return binary_ ? 0 : line_; }
  [[noreturn]] void fail(const std::string& cause) const;
  [[noreturn]] void fail_as_truncated(const std::string& missing) const;

 private:
  void skip_blanks(bool across_lines);
  std::string_view word();
  std::string_view bytes(std::size_t size);
  template <class Number>
  Number read();

  std::string_view content_;
  std::string file_;
  std::size_t position_ = 0;
  int line_ = 1;
  bool binary_ = false;
  bool swapped_ = false;
};

}  // namespace corbel::detail::nl
