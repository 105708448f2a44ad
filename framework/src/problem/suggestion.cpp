#include "problem/suggestion.hpp"

#include <algorithm>
#include <cctype>
#include <utility>

namespace corbel::detail {
namespace {

constexpr std::size_t most_listed = 16;

/// Levenshtein's distance over the first 64 characters: 2 for an edit, 1 for another letter case.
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
  std::vector<std::pair<std::size_t, const std::string*>> ranked;
  ranked.reserve(known.size());
  for (const std::string& name : known) {
    ranked.emplace_back(edit_distance(unknown, name), &name);
  }
  std::sort(ranked.begin(), ranked.end());
  ranked.resize(std::min(ranked.size(), most_listed));
  std::string list;
  for (const auto& [distance, name] : ranked) {
    // At most half of the letters differ.
    if (distance <= std::max(unknown.size(), name->size())) {
      return "; did you mean '" + *name + "'?";
    }
    list += (list.empty() ? "; known here: " : ", ") + *name;
  }
  return list + (known.size() > most_listed ? ", ..." : "");
}

}  // namespace corbel::detail
