#include "corbel/values.hpp"

#include <map>
#include <stdexcept>

#include "problem/names.hpp"

namespace corbel {

std::string detail::without_brackets(std::string_view path) {
  std::string bare;
  bool inside = false;
  for (const char c : path) {
    inside = inside || c == '[';
    if (!inside) {
      bare += c;
    }
    inside = inside && c != ']';
  }
  return bare;
}

namespace {

class ListedNames final : public detail::Names {
 public:
  explicit ListedNames(const std::vector<Values::Pair>& pairs) {
    for (const auto& pair : pairs) {
      positions_[pair.first] = paths_.size();
      paths_.push_back(pair.first);
    }
  }

  [[nodiscard]] std::string path(std::size_t position) const override { return paths_[position]; }

  [[nodiscard]] std::optional<std::size_t> find(std::string_view path) const override {
    const auto found = positions_.find(path);
    return found == positions_.end() ? std::nullopt : std::optional(found->second);
  }

  [[nodiscard]] std::vector<std::size_t> find_all(std::string_view bare_path) const override {
    std::vector<std::size_t> found;
    for (std::size_t k = 0; k < paths_.size(); ++k) {
      if (detail::without_brackets(paths_[k]) == bare_path) {
        found.push_back(k);
      }
    }
    return found;
  }

 private:
  std::vector<std::string> paths_;
  std::map<std::string, std::size_t, std::less<>> positions_;
};

}  // namespace

Values::Values(std::initializer_list<Pair> pairs) : Values(std::vector<Pair>(pairs)) {}

Values::Values(const std::vector<Pair>& pairs) : names_(std::make_shared<ListedNames>(pairs)) {
  for (const Pair& pair : pairs) {
    numbers_.push_back(pair.second);
  }
}

Values::Values(std::shared_ptr<const detail::Names> names, std::vector<double> numbers)
    : names_(std::move(names)), numbers_(std::move(numbers)) {}

std::string Values::path(std::size_t position) const {
  if (position >= size()) {
    throw std::out_of_range("no value at position " + std::to_string(position));
  }
  return names_->path(position);
}

std::optional<std::size_t> Values::find(std::string_view path) const {
  return empty() ? std::nullopt : names_->find(path);
}

double Values::operator[](std::string_view path) const {
  if (const auto position = find(path)) {
    return numbers_[*position];
  }
  throw std::out_of_range("no value at the path '" + std::string(path) + "'");
}

std::vector<std::size_t> Values::find_all(std::string_view bare_path) const {
  return empty() ? std::vector<std::size_t>{} : names_->find_all(bare_path);
}

std::vector<double> Values::list(std::string_view bare_path) const {
  std::vector<double> found;
  for (const std::size_t position : find_all(bare_path)) {
    found.push_back(numbers_[position]);
  }
  return found;
}

}  // namespace corbel
