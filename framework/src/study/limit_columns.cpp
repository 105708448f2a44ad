#include "study/limit_columns.hpp"

#include <cmath>
#include <set>

#include "problem/names.hpp"
#include "study/limits.hpp"

namespace corbel::detail {

std::vector<std::string> limits_of(const Values& constraints) {
  std::vector<std::string> limits;
  std::set<std::string> seen;
  for (std::size_t k = 0; k < constraints.size(); ++k) {
    const std::string path = constraints.path(k);
    const std::string limit =
        constraints.size() <= max_default_columns ? path : without_brackets(path);
    if (seen.insert(limit).second) {
      limits.push_back(limit);
    }
  }
  return limits;
}

double utilisation_of(const Analysis& analysis, const std::string& limit) {
  if (const auto position = analysis.constraints.find(limit)) {
    return analysis.utilisation[*position];
  }
  double highest = analysis.message.empty() ? 0 : std::nan("");
  for (const std::size_t position : analysis.constraints.find_all(limit)) {
    highest = std::max(highest, analysis.utilisation[position]);
  }
  return highest;
}

}  // namespace corbel::detail
