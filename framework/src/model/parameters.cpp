#include "model/parameters.hpp"

#include <charconv>
#include <cmath>

#include "problem/suggestion.hpp"

namespace corbel::detail::engine {

Index position_from(std::string_view digits, Index count) {
  Index number = 0;
  const char* end = digits.data() + digits.size();
  const bool whole = std::from_chars(digits.data(), end, number).ptr == end;
  return whole && number >= 1 && number <= count ? number - 1 : -1;
}

Parameters::Parameters(const Tree& tree, const std::map<std::string, std::vector<double>>& changes,
                       std::vector<Diagnostic>& faults)
    : tree_(tree) {
  // In the map's order, a whole list is set before its entries.
  for (const auto& [path, numbers] : changes) {
    const auto selection = select(path, faults);
    if (!selection) {
      continue;
    }
    const Index id = selection->declaration;
    if (numbers.empty() ||
        std::any_of(numbers.begin(), numbers.end(), [](double x) { return std::isnan(x); })) {
      faults.push_back({{}, "the new value of parameter '" + path + "' is not a number"});
    } else if (!selection->entry) {
      changed_[id] = numbers;
    } else if (numbers.size() == 1) {
      changed_.try_emplace(id, tree.declarations[id].numbers).first->second[*selection->entry] =
          numbers[0];
    } else {
      faults.push_back({{}, "'" + path + "' is one entry of a list, and takes one number"});
    }
  }
}

std::span<const double> Parameters::operator[](Index declaration) const {
  const auto found = changed_.find(declaration);
  return found != changed_.end() ? found->second : tree_.declarations[declaration].numbers;
}

bool Parameters::is_list(Index declaration) const {
  return tree_.declarations[declaration].is_list || (*this)[declaration].size() != 1;
}

std::optional<Parameters::Selection> Parameters::select(const std::string& path,
                                                        std::vector<Diagnostic>& faults) const {
  const auto parameter_at = [&](std::string_view bare) {
    const Index id = tree_.find_value(0, bare);
    return id >= 0 && tree_.declarations[id].kind == Declaration::Kind::parameter ? id : -1;
  };
  if (const Index id = parameter_at(path); id >= 0) {
    return Selection{id};
  }
  const Location model{tree_.scopes[0].where.file};
  const std::size_t bracket = path.rfind('[');
  if (const Index id = path.ends_with(']') ? parameter_at(path.substr(0, bracket)) : -1; id >= 0) {
    const Index count = count_of((*this)[id]);
    if (const Index entry =
            position_from(path.substr(bracket + 1, path.size() - bracket - 2), count);
        entry >= 0) {
      return Selection{id, entry};
    }
    faults.push_back({model, "there is no '" + path + "': the entries are numbered 1 to " +
                                 std::to_string(count)});
  } else if (const Index other = tree_.find_value(0, path); other >= 0) {
    faults.push_back({model, tree_.called(other) + " is not a parameter"});
  } else {
    faults.push_back({model, "unknown parameter '" + path + "'" +
                                 did_you_mean(path, tree_.paths_of(Declaration::Kind::parameter))});
  }
  return std::nullopt;
}

}  // namespace corbel::detail::engine
