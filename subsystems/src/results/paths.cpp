#include "results/paths.hpp"

#include <algorithm>
#include <charconv>
#include <unordered_map>

#include "structure/attachments.hpp"

namespace corbel::subsystems::detail {
namespace {

SectionValue split_entry(std::size_t position, std::string name) {
  const std::size_t open = name.rfind('[');
  const std::size_t close = name.rfind(']');
  std::size_t number = 0;
  if (open < close && close < name.size() && name.find('.', close) == std::string::npos &&
      std::from_chars(&name[open + 1], &name[close], number).ptr == &name[close] && number > 0) {
    return {position, name.erase(open, close - open + 1), number - 1};
  }
  return {position, std::move(name), std::nullopt};
}

}  // namespace

std::vector<std::size_t> PlacedTruss::find(const Values& values, const std::string& name) const {
  const std::vector<std::size_t> all =
      values.find_all(record->path.empty() ? name : record->path + "." + name);
  const auto share = static_cast<std::ptrdiff_t>(all.size() / copies);
  const auto first = all.begin() + static_cast<std::ptrdiff_t>(copy) * share;
  return {first, first + share};
}

std::vector<PlacedTruss> place_trusses(const Model& model, const Analysis& analysis) {
  const std::string mass = "mass";
  std::vector<PlacedTruss> trusses;
  for (const TrussRecord* record : attached<TrussRecord>(model)) {
    const std::vector<std::size_t> masses = PlacedTruss{record}.find(analysis.outputs, mass);
    for (std::size_t copy = 0; copy < masses.size(); ++copy) {
      const std::string path = analysis.outputs.path(masses[copy]);
      trusses.push_back({record, path.substr(0, path.size() - mass.size()), copy, masses.size()});
    }
  }
  return trusses;
}

std::vector<std::vector<SectionValue>> section_values(const PlacedTruss& truss,
                                                      const Values& values) {
  const std::vector<Structure::Group>& groups = truss.record->structure->groups;
  std::unordered_map<std::string_view, std::size_t> group_named;
  for (const Structure::Group& group : groups) {
    group_named.emplace(group.name, group_named.size());
  }
  const std::vector<std::string>& batches = truss.record->section_names;
  std::vector<std::vector<SectionValue>> found(groups.size());
  for (std::size_t position = 0; position < values.size() && !batches.empty(); ++position) {
    const std::string path = values.path(position);
    const std::size_t open = path.find('[', truss.prefix.size());
    if (!path.starts_with(truss.prefix) || open == std::string::npos ||
        std::ranges::find(batches, path.substr(truss.prefix.size(), open - truss.prefix.size())) ==
            batches.end()) {
      continue;
    }
    // A group's name may itself hold "].".
    const std::string_view rest = std::string_view(path).substr(open + 1);
    for (auto end = rest.find("]."); end != std::string_view::npos;
         end = rest.find("].", end + 1)) {
      if (const auto group = group_named.find(rest.substr(0, end)); group != group_named.end()) {
        found[group->second].push_back(split_entry(position, std::string(rest.substr(end + 2))));
        break;
      }
    }
  }
  return found;
}

}  // namespace corbel::subsystems::detail
