#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <vector>

#include "corbel/errors.hpp"
#include "io/limits.hpp"

namespace corbel::detail {

/// A file as it is stored. Throws InputError if it is unreadable or longer than `limit`.
std::string read_bytes(const std::filesystem::path& file, std::size_t limit = max_file_bytes);

/// What `read_text` makes of a file's bytes. `file` is for messages.
std::string decode_text(std::string bytes, const std::string& file);

/// The message for a file whose format has another version than the `known` one.
std::string unknown_format(int known);

/// While it lives, it lists the files that this thread reads, and what had to be guessed about
/// them.
class InputLog {
 public:
  InputLog();
  InputLog(const InputLog&) = delete;
  InputLog& operator=(const InputLog&) = delete;
  ~InputLog();

  /// Each of these adds to all of this thread's logs.
  static void record(const std::filesystem::path& file);
  static void remark(const Diagnostic& note);

  [[nodiscard]] const std::vector<std::filesystem::path>& files() const { return files_; }
  [[nodiscard]] const std::vector<Diagnostic>& notes() const { return notes_; }

 private:
  InputLog* outer_;
  std::vector<std::filesystem::path> files_;
  std::vector<Diagnostic> notes_;
};

}  // namespace corbel::detail
