#include "truss/groups.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <map>
#include <numeric>
#include <unordered_map>

#include "structure/faults.hpp"

namespace corbel::subsystems::detail {
namespace {

using Group = TrussDesign::Group;

void check_group(const Group& group, const Location& where, Faults& faults) {
  const auto refuse = [&](std::string_view problem) {
    faults.add(where, fmt::format("group {}: {}", group.name, problem));
  };
  const std::pair<const char*, std::optional<double>> positive[] = {
      {"area_max", group.area_max}, {"area_start", group.area_start}, {"modulus", group.modulus}};
  for (const auto& [name, value] : positive) {
    if (value && !(*value > 0)) {
      refuse(fmt::format("{} must be positive", name));
    }
  }
  if (group.area_min.value_or(0) < 0) {
    refuse("area_min must not be negative");
  }
  if (group.tension_limit.value_or(0) < 0 || group.density.value_or(0) < 0) {
    refuse("tension_limit and density must not be negative");
  }
  if (group.area_min && group.area_max && *group.area_min > *group.area_max) {
    refuse("area_min is above area_max");
  }
}

}  // namespace

GroupSettings::GroupSettings(const Structure& structure, const TrussDesign& design,
                             const std::vector<GroupDefaults>& defaults)
    : design_(design), where_(structure.where), own_(structure.groups.size()) {
  std::unordered_map<std::string_view, std::size_t> positions;
  for (std::size_t g = 0; g < own_.size(); ++g) {
    own_[g].name = structure.groups[g].name;
    positions.emplace(structure.groups[g].name, g);
  }
  Faults faults;
  std::vector<bool> given(own_.size());
  for (const Group& group : design.groups) {
    const Location& where = group.where.file.empty() ? where_ : group.where;
    const auto found = positions.find(group.name);
    if (found == positions.end()) {
      faults.add(where, fmt::format("group {} is missing from the members", group.name));
    } else if (given[found->second]) {
      faults.add(where, fmt::format("duplicate group {}", group.name));
    } else {
      check_group(group, where, faults);
      own_[found->second] = group;
      given[found->second] = true;
    }
  }
  take_defaults(defaults);
  const auto require = [&](std::string_view what, const auto& is_given) {
    std::vector<std::string> lacking;
    for (const Group& group : own_) {
      if (!is_given(group)) {
        lacking.push_back(group.name);
      }
    }
    if (!lacking.empty()) {
      faults.add(where_, fmt::format("the {} needs {} for group {}", structure.noun(), what,
                                     listed(lacking)));
    }
  };
  require("a modulus", [&](const Group& group) { return group.modulus || design.modulus; });
  require("a density", [&](const Group& group) { return group.density || design.density; });
  require("a start or a bound of the area", [&](const Group& group) {
    return structure.is_frame || group.area_start || group.area_min > 0.0 || group.area_max ||
           design.area.start || design.area.lower || design.area.upper ||
           !design.area.values.empty();
  });
  faults.throw_if_any();
}

void GroupSettings::take_defaults(const std::vector<GroupDefaults>& defaults) {
  for (std::size_t g = 0; g < defaults.size(); ++g) {
    const auto fill = [&](std::optional<double>& own, bool given_for_all, double value) {
      own = own || given_for_all ? own : value;
    };
    fill(own_[g].area_start, design_.area.start.has_value(), defaults[g].area_start);
    fill(own_[g].modulus, design_.modulus.has_value(), defaults[g].modulus);
    fill(own_[g].density, design_.density.has_value(), defaults[g].density);
  }
}

Expression GroupSettings::values(const std::vector<std::size_t>& groups, Key key,
                                 const Expression& otherwise) const {
  std::vector<double> own;
  std::vector<std::size_t> positions;
  for (const std::size_t group : groups) {
    if (has(group, key)) {
      own.push_back(*(own_[group].*key));
    }
    positions.push_back(has(group, key) ? own.size() : 0);
  }
  return own.empty() ? otherwise : take(concat({otherwise, own}), positions);
}

Range GroupSettings::area_range() const {
  constexpr double unbounded = std::numeric_limits<double>::infinity();
  std::vector<std::size_t> all(own_.size());
  std::iota(all.begin(), all.end(), 0);
  Range given = design_.area;
  if (!given.values.empty()) {
    given.lower = given.lower.value_or(*std::ranges::min_element(given.values));
    given.upper = given.upper.value_or(*std::ranges::max_element(given.values));
  }
  const Expression lower = values(all, &Group::area_min, given.lower.value_or(0.0));
  const Expression upper = values(all, &Group::area_max, given.upper.value_or(unbounded));
  const Expression wanted = values(all, &Group::area_start, given.start.value_or(0.0));
  const Expression middle = if_else(lower > 0, sqrt(lower * upper), upper / 10);
  const Expression start =
      if_else(wanted > 0, wanted, if_else(upper < unbounded, middle, 10 * lower));
  return {.lower = if_else(lower > 0, lower, 1e-6 * start),
          .upper = upper,
          .start = start,
          .values = given.values,
          .integer = given.integer};
}

Materials GroupSettings::assign_materials(Structure& structure) const {
  Materials materials;
  std::map<std::pair<std::optional<double>, std::optional<double>>, std::size_t> known;
  for (std::size_t g = 0; g < own_.size(); ++g) {
    const Group& own = own_[g];
    const auto [entry, is_new] = known.emplace(std::pair(own.modulus, own.density), known.size());
    if (is_new) {
      materials.moduli.push_back(own.modulus ? *own.modulus : design_.modulus.value_or(0.0));
      materials.densities.push_back(own.density ? *own.density : design_.density.value_or(0.0));
    }
    structure.groups[g].material = entry->second;
  }
  structure.materials = known.size();
  return materials;
}

}  // namespace corbel::subsystems::detail
