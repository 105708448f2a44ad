#include "problem/suggestion.hpp"

#include <algorithm>
#include <cctype>
#include <limits>

namespace corbel::detail {
namespace {

/// Levenshtein's distance over the first 64 characters. Another letter case counts half.
int edit_distance(std::string_view a, std::string_view b) {
  a = a.substr(0, 64);
  b = b.substr(0, 64);
  const auto folded = [](char c) { return std::tolower(static_cast<unsigned char>(c)); };
  std::vector<int> row(b.size() + 1);
  std::generate(row.begin(), row.end(), [cost = -2]() mutable { return cost += 2; });
  for (const char letter : a) {
    int diagonal = row[0];
    row[0] += 2;
    for (std::size_t k = 0; k < b.size(); ++k) {
      const int change =
          static_cast<int>(letter != b[k]) + static_cast<int>(folded(letter) != folded(b[k]));
      const int cost = std::min({diagonal + change, row[k] + 2, row[k + 1] + 2});
      diagonal = row[k + 1];
      row[k + 1] = cost;
    }
  }
  return row.back();
}

}  // namespace

std::string did_you_mean(std::string_view unknown, const std::vector<std::string>& known) {
  const std::string* nearest = nullptr;
  int least = std::numeric_limits<int>::max();
  for (const std::string& name : known) {
    if (const int distance = edit_distance(unknown, name); distance < least) {
      least = distance;
      nearest = &name;
    }
  }
  return nearest != nullptr ? "; did you mean '" + *nearest + "'?" : "";
}

}  // namespace corbel::detail
