#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace corbel::testing {

/// A new empty folder, removed with all that it holds at the end of its scope.
class Scratch {
 public:
  Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  std::filesystem::path operator/(const std::string& name) const { return path_ / name; }
  /// Writes those bytes, making folders as needed, and gives the file's path.
  std::filesystem::path write(const std::string& name, std::string_view bytes) const;

 private:
  std::filesystem::path path_;
};

/// A file's bytes. Throws if it cannot be read.
std::string contents(const std::filesystem::path& file);

/// A file of the source tree, such as "examples/three_bar.toml".
std::filesystem::path source_file(const std::string& name);

}  // namespace corbel::testing
