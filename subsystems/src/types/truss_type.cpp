#include "types/truss_type.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "nastran/deck_model.hpp"
#include "tables/truss_tables.hpp"
#include "truss/declare.hpp"
#include "truss/layout.hpp"
#include "types/quantity.hpp"

namespace corbel::subsystems::detail {
namespace {

std::vector<std::string> optional_texts(const Settings& settings, std::string_view key) {
  return settings.has(key) ? settings.texts(key) : std::vector<std::string>{};
}

TrussDesign read_design(Subsystem& subsystem, const Settings& settings) {
  // The formulas belong to the parent's scope, where `area` and `mass` may mean something else.
  const auto from_parent = [&](const std::string& name, std::optional<Expression> value,
                               const Location& where) {
    return value ? std::optional(subsystem.input("given_" + name, *value, where)) : value;
  };
  const auto given = [&](const std::string& key, Sign sign) {
    return settings.has(key) ? from_parent(key, quantity(settings, key, sign), settings.where(key))
                             : std::nullopt;
  };
  TrussDesign design{.modulus = given("modulus", Sign::positive),
                     .density = given("density", Sign::not_negative),
                     .tension_limit = given("tension_limit", Sign::not_negative),
                     .compression_limit = given("compression_limit", Sign::any)};
  if (settings.has("area")) {
    const Range range = settings.range("area");
    const Location where = settings.where("area");
    design.area = {from_parent("area_min", range.lower, where),
                   from_parent("area_max", range.upper, where),
                   from_parent("area_start", range.start, where)};
  }
  if (settings.has("displacement_limits")) {
    for (const Settings& rule : settings.tables("displacement_limits")) {
      const std::string name = fmt::format("given_limit_{}", design.displacement_limits.size() + 1);
      design.displacement_limits.push_back(
          {subsystem.input(name, quantity(rule, "limit", Sign::not_negative), rule.where("limit")),
           rule.has("directions") ? rule.text("directions") : "xyz", optional_texts(rule, "nodes"),
           optional_texts(rule, "cases"), rule.where()});
    }
  }
  if (settings.has("section")) {
    design.section = [settings](const Subsystem& section, const Bars&) {
      settings.instantiate("section", section, {"A", "L", "stress"});
    };
  }
  return design;
}

TrussLayout read_layout(const Settings& settings, TrussTables& tables) {
  TrussLayout layout{tables.nodes(settings.file("nodes")),
                     tables.members(settings.file("members"))};
  if (settings.has("loads")) {
    layout.loads = tables.loads(settings.file("loads"));
  }
  if (settings.has("settlements")) {
    layout.settlements = tables.settlements(settings.file("settlements"));
  }
  if (settings.has("gravity")) {
    const std::vector<double> gravity = settings.numbers("gravity");
    if (gravity.size() < 2 || gravity.size() > 3) {
      throw InputError(settings.where("gravity"),
                       "gravity must be a vector, such as [0, -9.81] in a plane or [0, 0, -9.81]");
    }
    std::copy(gravity.begin(), gravity.end(), layout.gravity.begin());
    layout.gravity_cases = optional_texts(settings, "gravity_cases");
  } else if (settings.has("gravity_cases")) {
    throw InputError(settings.where("gravity_cases"), "gravity_cases needs the key 'gravity'");
  }
  return layout;
}

void add_notes(Subsystem& subsystem, const std::vector<Diagnostic>& remarks) {
  for (const Diagnostic& remark : remarks) {
    subsystem.note(remark);
  }
}

void declare_from_deck(Subsystem& subsystem, const Settings& settings, const TrussDesign& design) {
  for (const char* key : {"nodes", "members", "loads", "settlements", "gravity", "gravity_cases"}) {
    if (settings.has(key)) {
      throw InputError(settings.where(key),
                       fmt::format("'{}' does not go with 'deck': the deck gives the geometry "
                                   "and every load",
                                   key));
    }
  }
  const auto deck =
      std::make_shared<const StaticsDeck>(settings.file("deck"), StaticsDeck::Use::statics);
  add_notes(subsystem, deck->notes());
  std::vector<GroupDefaults> defaults;
  for (const Structure::Group& group : deck->structure.groups) {
    defaults.push_back({deck->sizes[defaults.size()].area(), deck->moduli[group.material],
                        deck->densities[group.material]});
  }
  declare_truss(subsystem, deck->structure, design, defaults);
  subsystem.attach(DeckRecord{subsystem.path(), deck});
}

}  // namespace

void build_truss(Subsystem subsystem, const Settings& settings) {
  TrussDesign design = read_design(subsystem, settings);
  TrussTables tables;
  if (settings.has("groups")) {
    design.groups = tables.groups(settings.file("groups"));
  }
  const TrussLayout layout = settings.has("deck") ? TrussLayout{} : read_layout(settings, tables);
  add_notes(subsystem, tables.finish());
  if (settings.has("deck")) {
    declare_from_deck(subsystem, settings, design);
  } else {
    declare_truss(subsystem, resolve(layout, settings.where()), design);
  }
  subsystem.attach(tables.units());
}

}  // namespace corbel::subsystems::detail
