#include <algorithm>
#include <optional>

#include "corbel/errors.hpp"
#include "io/model_file/document.hpp"
#include "io/number.hpp"
#include "io/text.hpp"

namespace corbel::detail {
namespace {

/// Whether each backslash starts one of TOML's escapes.
bool has_only_escapes(std::string_view text) {
  for (std::size_t at = text.find('\\'); at != std::string_view::npos;
       at = text.find('\\', at + 2)) {
    const std::string_view escape = text.substr(at + 1, 9);
    const std::size_t digits = escape.starts_with('u') ? 4 : escape.starts_with('U') ? 8 : 0;
    const bool is_known = digits > 0
                              ? escape.find_first_not_of("0123456789abcdefABCDEF", 1) > digits
                              : escape.find_first_of("btnfr\"\\") == 0;
    if (!is_known) {
      return false;
    }
  }
  return true;
}

/// Copies TOML token by token. It knows only strings, comments, words and brackets.
class TomlRepair {
 public:
  TomlRepair(std::string_view text, const std::string& file) : rest_(text), file_(file) {}

  std::string run() {
    while (!rest_.empty()) {
      if (rest_.front() == '#') {
        copy(rest_.find('\n'));
      } else if (rest_.front() == '"' || rest_.front() == '\'') {
        straight_string();
      } else if (rest_.starts_with("“") || rest_.starts_with("„")) {
        curly_string();
      } else if (is_word_character(rest_.front())) {
        word();
      } else {
        punctuation();
      }
    }
    if (has_decimal_commas_ && doubt_) {
      throw InputError(doubt_->where, "this file has decimal commas, so " + doubt_->message +
                                          " is ambiguous; write decimals with a point");
    }
    return std::move(repaired_);
  }

 private:
  static bool is_word_character(char c) {
    return is_letter(c) || is_digit(c) || c == '_' || c == '-';
  }

  [[nodiscard]] std::size_t string_length() const {
    const char quote = rest_.front();
    const std::string triple(3, quote);
    const bool multiline = rest_.starts_with(triple);
    const std::string_view closing(triple.data(), multiline ? 3 : 1);
    std::size_t end = closing.size();
    while (end < rest_.size() && !rest_.substr(end).starts_with(closing) &&
           (multiline || rest_[end] != '\n')) {
      end += quote == '"' && rest_[end] == '\\' ? 2 : 1;
    }
    return multiline ? rest_.find_first_not_of(quote, end) : end + 1;
  }

  /// A string with a backslash that starts no escape is a Windows path, and is meant as it stands.
  void straight_string() {
    const std::string_view token = rest_.substr(0, string_length());
    if (token.front() != '"' || token.starts_with(R"(""")") || has_only_escapes(token)) {
      copy(token.size());
      return;
    }
    for (std::size_t k = 0; k < token.size(); ++k) {
      repaired_ += token[k] == '\\' && !token.substr(k + 1).starts_with('"') ? "\\" : "";
      copy(1);
    }
  }

  void curly_string() {
    const std::size_t mark = std::string_view("“").size();
    std::size_t end = mark;
    const auto closes = [&] {
      return rest_.substr(end).starts_with("”") || rest_.substr(end).starts_with("“");
    };
    while (end < rest_.size() && rest_[end] != '\n' && rest_[end] != '"' && !closes()) {
      ++end;
    }
    if (!closes()) {
      fail("a curly quote is not closed; use straight quotes");
    }
    repaired_.append("\"").append(rest_.substr(mark, end - mark)).append("\"");
    rest_.remove_prefix(end + mark);
  }

  void word() {
    const auto length =
        std::find_if_not(rest_.begin(), rest_.end(), is_word_character) - rest_.begin();
    const std::string_view text = rest_.substr(0, length);
    const bool accented = !std::all_of(text.begin(), text.end(), is_ascii);
    const char* quote = accented ? "\"" : "";
    if (rest_.size() > text.size() + 1 && is_digit(text.back()) && is_digit(rest_[length + 1])) {
      check_mark(text.size());
    }
    repaired_.append(quote).append(text).append(quote);
    rest_.remove_prefix(length);
    if (rest_.size() > 1 && rest_[0] == ',' && is_digit(rest_[1]) && is_digit(text.back()) &&
        !brackets_.ends_with('[')) {
      has_decimal_commas_ = true;
      repaired_ += '.';
      rest_.remove_prefix(1);
    } else if (ends_in_bare_point(text)) {
      repaired_ += ".0";
      rest_.remove_prefix(1);
    }
  }

  /// As `.5` does.
  [[nodiscard]] bool starts_with_bare_point() const {
    return in_value_ && rest_.size() > 1 && rest_[0] == '.' && is_digit(rest_[1]) &&
           !is_digit(repaired_.back()) && !is_letter(repaired_.back());
  }

  /// `2.` or `2.e5`, as Fortran writes them, and not the start of a dotted key.
  [[nodiscard]] bool ends_in_bare_point(std::string_view before) const {
    return rest_.starts_with('.') && in_value_ && is_digit(before.back()) &&
           before.find_first_not_of("-0123456789") == std::string_view::npos &&
           (rest_.size() == 1 || !is_digit(rest_[1]));
  }

  /// For a point or comma between digits, at that place in the text to come.
  void check_mark(std::size_t place) {
    const char mark = rest_[place];
    if (mark != '.' && mark != ',') {
      return;
    }
    constexpr std::size_t longest_fraction = 32;
    const std::string_view near = rest_.substr(0, place + longest_fraction);
    const std::string_view number = near.substr(0, near.find_first_of(" \t\n,}]#", place + 1));
    if (mark == '.') {
      if (could_be_thousands(number)) {
        doubt(in_quotes(number));
      }
    } else if (!brackets_.ends_with('[')) {
      if (could_be_thousands(number)) {
        fail(ambiguous_number(number));
      }
    } else if (is_spaced_like_one_entry(number.size()) && parse_number(number, ',')) {
      fail(in_quotes(number) +
           " is ambiguous in this list; write decimals with a point and no thousands separator, "
           "and a space after each comma between entries");
    } else {
      doubt("a comma between digits in a list");
    }
  }

  /// As `-9,81` is in `[0, -9,81]`, and `1,5` in `[1,5, 2]`.
  [[nodiscard]] bool is_spaced_like_one_entry(std::size_t length) const {
    const std::string_view after = rest_.substr(length);
    const char before = repaired_[repaired_.find_last_not_of(" \t\n")];
    const bool gap_before = before == ',' && is_blank(repaired_.back());
    const bool gap_after = after.size() > 1 && after[0] == ',' && is_blank(after[1]);
    return gap_after ? gap_before || before == '[' : gap_before && !after.starts_with(',');
  }

  void doubt(std::string subject) {
    if (!doubt_) {
      doubt_ = {{file_, line_}, std::move(subject)};
    }
  }

  void punctuation() {
    const char c = rest_.front();
    if (c == '[' || c == '{') {
      brackets_ += c;
    } else if ((c == ']' || c == '}') && !brackets_.empty()) {
      brackets_.pop_back();
    }
    if (c == '=' || c == '}') {
      in_value_ = true;
    } else if (c == '{' || (c == ',' && brackets_.ends_with('{')) ||
               (c == '\n' && brackets_.empty())) {
      in_value_ = false;
    } else if (starts_with_bare_point()) {
      repaired_ += '0';
    }
    if (c != ' ' && c != '\t') {
      dots_ = c == '.' ? dots_ + 1 : 0;
    }
    if (brackets_.size() > max_toml_brackets) {
      fail("brackets are nested deeper than the limit of " + std::to_string(max_toml_brackets));
    }
    if (dots_ >= max_toml_key_parts) {
      fail("a key has more parts than the limit of " + std::to_string(max_toml_key_parts));
    }
    copy(1);
  }

  void copy(std::size_t length) {
    const std::string_view token = rest_.substr(0, length);
    repaired_ += token;
    line_ += static_cast<int>(std::count(token.begin(), token.end(), '\n'));
    rest_.remove_prefix(token.size());
  }

  [[noreturn]] void fail(const std::string& message) const {
    throw InputError({file_, line_}, message);
  }

  std::string_view rest_;
  const std::string& file_;
  std::string repaired_;
  int line_ = 1;
  std::string brackets_;
  std::size_t dots_ = 0;
  /// Past a key's `=`.
  bool in_value_ = false;
  bool has_decimal_commas_ = false;
  /// The first thing that has two readings if the file turns out to have decimal commas.
  std::optional<Diagnostic> doubt_;
};

}  // namespace

std::string repair_toml(std::string_view text, const std::string& file) {
  return TomlRepair(text, file).run();
}

}  // namespace corbel::detail
