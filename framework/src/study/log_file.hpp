#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

namespace corbel::detail {

/// A file of lines that only ever grows, locked against a second writer for as long as this object
/// or its process lives. Every failure throws an InputError that names the file.
class LogFile {
 public:
  /// The bytes from `begin` up to, and without, `end`.
  struct Extent {
    std::uint64_t begin = 0;
    std::uint64_t end = 0;
  };

  /// Creates the file if there is none.
  explicit LogFile(std::filesystem::path path);
  LogFile(const LogFile&) = delete;
  LogFile& operator=(const LogFile&) = delete;
  ~LogFile();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] std::uint64_t size() const { return size_; }
  [[nodiscard]] std::string read(Extent extent) const;
  /// Visits each line that ends within the extent, with its offset. A line of a megabyte or more
  /// arrives in part or not at all.
  void for_each_line(Extent extent,
                     const std::function<void(std::string_view, std::uint64_t)>& visit) const;

  /// Once this returns, the bytes outlive the process.
  void append(std::string_view bytes);
  /// Once this returns, they outlive the machine too. It may run beside `append`.
  void sync() const;

 private:
  [[noreturn]] void fail(std::string_view action, int error) const;

  std::filesystem::path path_;
  int descriptor_;
  std::uint64_t size_ = 0;
};

}  // namespace corbel::detail
