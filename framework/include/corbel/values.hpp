#pragma once

#include <cstddef>
#include <initializer_list>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace corbel {

namespace detail {
class Names;
struct Access;
}  // namespace detail

/// Numbers by path, such as `A1`, `outer.d` or `segment[3].b`. A path is spelled only when it is
/// asked for, so a million values cost one array.
class Values {
 public:
  using Pair = std::pair<std::string, double>;

  Values() = default;
  Values(std::initializer_list<Pair> pairs);
  explicit Values(const std::vector<Pair>& pairs);

  [[nodiscard]] std::size_t size() const { return numbers_.size(); }
  [[nodiscard]] bool empty() const { return numbers_.empty(); }
  [[nodiscard]] std::span<const double> numbers() const { return numbers_; }
  [[nodiscard]] std::span<double> numbers() { return numbers_; }
  [[nodiscard]] std::string path(std::size_t position) const;
  [[nodiscard]] std::optional<std::size_t> find(std::string_view path) const;

  /// Throws std::out_of_range if there is no such path.
  double operator[](std::string_view path) const;

  /// The positions, in order, of every copy and entry of a path written without its brackets:
  /// `segment.b` finds `segment[1].b`, `segment[2].b` and so on.
  [[nodiscard]] std::vector<std::size_t> find_all(std::string_view bare_path) const;
  /// The numbers at those positions.
  [[nodiscard]] std::vector<double> list(std::string_view bare_path) const;

 private:
  friend struct detail::Access;
  Values(std::shared_ptr<const detail::Names> names, std::vector<double> numbers);

  std::shared_ptr<const detail::Names> names_;
  std::vector<double> numbers_;
};

}  // namespace corbel
