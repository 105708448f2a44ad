#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "corbel/errors.hpp"
#include "io/limits.hpp"

namespace corbel::detail {

/// A file as it is stored. Throws InputError if it is unreadable or longer than `limit`.
std::string read_bytes(const std::filesystem::path& file, std::size_t limit = max_file_bytes);

/// What `read_text` makes of a file's bytes. `file` is for messages.
std::string decode_text(std::string bytes, const std::string& file);

/// While it lives, it lists the files that this thread reads.
class InputLog {
 public:
  InputLog();
  InputLog(const InputLog&) = delete;
  InputLog& operator=(const InputLog&) = delete;
  ~InputLog();

  /// Adds a file to each of this thread's logs.
  static void record(const std::filesystem::path& file);
  [[nodiscard]] const std::vector<std::filesystem::path>& files() const { return files_; }
  /// Adds a guess about a file to this thread's innermost log, if it has one.
  static void remark(Diagnostic note);
  [[nodiscard]] const std::vector<Diagnostic>& notes() const { return notes_; }

 private:
  InputLog* outer_;
  std::vector<std::filesystem::path> files_;
  std::vector<Diagnostic> notes_;
};

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
/// Every character beyond ASCII counts as a letter.
inline bool is_letter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || static_cast<unsigned char>(c) >= 0x80;
}
inline bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\n' || c == '\r'; }

std::string_view trimmed(std::string_view text);
std::string lower_case(std::string_view text);
void replace_all(std::string& text, std::string_view from, std::string_view to);
/// A user's text in quotes, on one line and cut short, for a message.
std::string in_quotes(std::string_view text);

}  // namespace corbel::detail
