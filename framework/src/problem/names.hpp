#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace corbel::detail {

/// The paths behind a `Values`.
class Names {
 public:
  virtual ~Names() = default;

  [[nodiscard]] virtual std::string path(std::size_t position) const = 0;
  [[nodiscard]] virtual std::optional<std::size_t> find(std::string_view path) const = 0;
  /// Every position whose path, without its brackets, is `bare_path`.
  [[nodiscard]] virtual std::vector<std::size_t> find_all(std::string_view bare_path) const = 0;
};

/// `segment.b` for `segment[3].b`.
std::string without_brackets(std::string_view path);

}  // namespace corbel::detail
