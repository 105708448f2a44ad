#include "steel/definition.hpp"

#include <fmt/core.h>
#include <fnmatch.h>

#include <algorithm>
#include <boost/algorithm/string/case_conv.hpp>
#include <cmath>
#include <map>
#include <utility>

#include "catalogues/properties.hpp"
#include "structure/faults.hpp"

namespace corbel::subsystems::detail {
namespace {

constexpr double most_segments = 100;
/// Sets equal areas apart.
constexpr double hair = 1e-9;

Rules rules_of(const SteelDesign& design, const Structure& structure) {
  const DesignCode& code = design.code;
  const bool is_aisc = code.name == DesignCode::Name::aisc360;
  const std::pair<bool, const char*> faults[] = {
      {code.order != 1 && code.order != 2, "'order' must be 1 or 2"},
      {!(code.effective_length > 0), "'effective_length' must be positive"},
      {code.sway && !structure.is_frame, "only a frame has columns that sway"},
      {!(code.slenderness.value_or(1) > 0 && code.tension_slenderness.value_or(1) > 0),
       "a limit of slenderness must be positive"},
      {is_aisc && code.imperfections && code.order == 1,
       "the imperfections of aisc360 belong to its direct analysis method, which needs order = 2"},
      {is_aisc && code.lateral_torsional != DesignCode::LateralTorsional::general,
       "'lateral_torsional' is for en1993"}};
  for (const auto& [is_faulty, message] : faults) {
    if (is_faulty) {
      throw InputError(structure.where, message);
    }
  }
  try {
    return Rules(code);
  } catch (const std::invalid_argument& fault) {
    throw InputError(structure.where, fault.what());
  }
}

std::optional<double> size_of_unit(const std::string& unit, const Location& where) {
  const std::optional<double> size = millimetres_in(unit);
  if (!unit.empty() && !size) {
    throw InputError(where,
                     fmt::format("the unit of length '{}' is none of mm, cm, m, in and ft", unit));
  }
  return size;
}

/// Letter case and spaces do not count.
bool matches(const std::string& pattern, const std::string& name) {
  const auto plain = [](const std::string& text) {
    std::string upper = boost::to_upper_copy(text, std::locale::classic());
    std::erase(upper, ' ');
    return upper;
  };
  return fnmatch(plain(pattern).c_str(), plain(name).c_str(), 0) == 0;
}

/// By rising area. A frame is not offered angles.
std::vector<std::size_t> offered_to(const SteelDesign::Group& group,
                                    const std::vector<SteelSection>& catalogue, bool is_frame) {
  std::vector<std::size_t> offered;
  for (const std::string& pattern :
       group.sections.empty() ? std::vector<std::string>{"*"} : group.sections) {
    const std::size_t before = offered.size();
    bool matches_angle = false;
    for (std::size_t k = 0; k < catalogue.size(); ++k) {
      const bool is_barred = is_frame && catalogue[k].shape == SteelSection::Shape::angle;
      if (matches(pattern, catalogue[k].name)) {
        matches_angle = matches_angle || is_barred;
        offered.resize(offered.size() + (is_barred ? 0 : 1), k);
      }
    }
    if (offered.size() == before) {
      throw InputError(
          group.where,
          fmt::format(
              "group {}: {}", group.name,
              matches_angle
                  ? "angles are covered in trusses, and not in frames"
                  : fmt::format("no section of the catalogue has a name like '{}'", pattern)));
    }
  }
  std::ranges::sort(offered, {}, [&](std::size_t k) { return std::pair(catalogue[k].area, k); });
  offered.erase(std::unique(offered.begin(), offered.end()), offered.end());
  return offered;
}

std::size_t segments_of(const SteelDesign::Group& group, bool is_frame) {
  const double count = 1 / group.unbraced;
  if (!(count > 0.5 && count < most_segments + 0.5) ||
      std::abs(count - std::round(count)) > 1e-3 * count) {
    throw InputError(group.where, fmt::format("group {}: 'unbraced' must be one over a whole "
                                              "number up to {}, such as 1, 0.5 or 0.3333",
                                              group.name, most_segments));
  }
  if (!is_frame && count > 1.5) {
    throw InputError(
        group.where,
        fmt::format("group {}: a truss takes 'effective_length' in place of 'unbraced'",
                    group.name));
  }
  return static_cast<std::size_t>(std::lround(count));
}

/// The settings of each of the structure's groups.
std::vector<SteelDesign::Group> settings_by_group(const Structure& structure,
                                                  const SteelDesign& design) {
  std::vector<SteelDesign::Group> all;
  std::map<std::string, std::size_t> unset;
  for (const Structure::Group& group : structure.groups) {
    unset.emplace(group.name, all.size());
    all.push_back({.name = group.name, .where = structure.where});
  }
  for (SteelDesign::Group group : design.groups) {
    group.where = group.where.file.empty() ? structure.where : group.where;
    const auto found = unset.extract(group.name);
    if (!found) {
      throw InputError(
          group.where,
          fmt::format("group {} is there twice, or missing from the members", group.name));
    }
    if (!(group.yield.value_or(1) > 0 && group.effective_length.value_or(1) > 0)) {
      throw InputError(
          group.where,
          fmt::format("group {}: 'yield' and 'effective_length' must be positive", group.name));
    }
    all[found.mapped()] = group;
  }
  return all;
}

/// A slip of the unit makes the sections a thousand times too large, or too small.
void check_proportions(const Structure& structure, const std::vector<SteelSection>& catalogue) {
  if (structure.has_shape()) {
    return;
  }
  double longest = 0;
  for (const Structure::Member& member : structure.members) {
    longest = std::max(longest, norm(structure.span(member)));
  }
  const auto [least, most] = std::ranges::minmax_element(catalogue, {}, &SteelSection::h);
  if (longest < 2 * least->h || longest > 1000 * most->h) {
    throw InputError(
        structure.where,
        fmt::format("the sections are {:.4g} to {:.4g} deep, and the longest member is {:.4g} "
                    "long. Are the units the same? 'length_unit' names the model's",
                    least->h, most->h, longest));
  }
}

}  // namespace

std::size_t SteelDefinition::Group::nearest(double area) const {
  const auto above = std::lower_bound(areas.begin(), areas.end() - 1, area);
  const bool takes_lower = above != areas.begin() && area - *(above - 1) < *above - area;
  return above - areas.begin() - (takes_lower ? 1 : 0);
}

SteelDefinition::SteelDefinition(std::string its_path,
                                 std::shared_ptr<const Structure> its_structure,
                                 const SteelDesign& design)
    : path(std::move(its_path)),
      structure(std::move(its_structure)),
      rules(rules_of(design, *structure)),
      length_unit(size_of_unit(design.length_unit, structure->where)),
      members_by_group(structure->members_by_group()) {
  if (design.catalogue.sections.empty()) {
    throw InputError(structure->where, "the catalogue has no sections");
  }
  const std::optional<double> own_unit =
      size_of_unit(design.catalogue.length_unit, structure->where);
  for (const SteelSection& section : design.catalogue.sections) {
    catalogue.push_back(scaled(section, own_unit && length_unit ? *own_unit / *length_unit : 1));
  }
  length_unit = length_unit ? length_unit : own_unit;
  check_proportions(*structure, catalogue);

  Faults faults;
  std::map<std::vector<std::string>, std::vector<std::size_t>> offers;
  for (const SteelDesign::Group& given : settings_by_group(*structure, design)) {
    faults.attempt([&] {
      if (!offers.contains(given.sections)) {
        offers.emplace(given.sections, offered_to(given, catalogue, structure->is_frame));
      }
      Group group{offers.at(given.sections),
                  {},
                  segments_of(given, structure->is_frame),
                  given.yield,
                  given.effective_length};
      for (const std::size_t k : group.offered) {
        group.areas.push_back(
            std::max(catalogue[k].area, group.areas.empty() ? 0 : group.areas.back() * (1 + hair)));
      }
      groups.push_back(std::move(group));
    });
  }
  faults.throw_if_any();
}

std::vector<Expression> formulas_of(const Structure& structure) {
  std::vector<Expression> formulas = structure.section_formulas;
  for (const Structure::Node& node : structure.nodes) {
    for (const std::optional<Expression>& coordinate : node.formulas) {
      if (coordinate) {
        formulas.push_back(*coordinate);
      }
    }
  }
  for (const Structure::LoadCase& load_case : structure.basic_cases()) {
    for (const Structure::AtNode& force : load_case.forces) {
      if (force.size) {
        formulas.push_back(*force.size);
      }
    }
  }
  return formulas;
}

SteelInputs<double> split_inputs(const SteelDefinition& definition, std::span<const double> given) {
  const auto next = [&](std::size_t count) {
    const std::span<const double> part = std::exchange(given, given.subspan(count)).first(count);
    return std::vector(part.begin(), part.end());
  };
  return {next(2 * definition.structure->materials), next(2), next(definition.motion_limits.size()),
          next(given.size())};
}

}  // namespace corbel::subsystems::detail
