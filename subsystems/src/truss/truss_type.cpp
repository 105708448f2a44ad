#include "truss/truss_type.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "nastran/statics_deck.hpp"
#include "truss/declare.hpp"
#include "truss/tables.hpp"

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
  const auto given = [&](const std::string& key) {
    return settings.has(key) ? from_parent(key, settings.expression(key), settings.where(key))
                             : std::nullopt;
  };
  TrussDesign design{.modulus = given("modulus"),
                     .density = given("density"),
                     .tension_limit = given("tension_limit"),
                     .compression_limit = given("compression_limit")};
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
          {subsystem.input(name, rule.expression("limit"), rule.where("limit")),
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
                       "gravity must be a vector, such as [0, 0, -9.81]");
    }
    std::copy(gravity.begin(), gravity.end(), layout.gravity.begin());
    layout.gravity_cases = optional_texts(settings, "gravity_cases");
  }
  return layout;
}

}  // namespace

void build_truss(Subsystem subsystem, const Settings& settings) {
  TrussDesign design = read_design(subsystem, settings);
  TrussTables tables;
  if (settings.has("groups")) {
    design.groups = tables.groups(settings.file("groups"));
  }
  std::shared_ptr<const StaticsDeck> deck;
  TrussLayout layout;
  if (settings.has("deck")) {
    deck = std::make_shared<const StaticsDeck>(settings.file("deck"), StaticsDeck::Use::statics);
    for (const Diagnostic& remark : deck->notes()) {
      subsystem.note(remark);
    }
  } else {
    layout = read_layout(settings, tables);
  }
  for (const Diagnostic& remark : tables.finish()) {
    subsystem.note(remark);
  }
  declare_truss(subsystem, deck ? deck->structure : resolve(layout, settings.where()), design,
                deck);
  subsystem.attach(tables.units());
}

}  // namespace corbel::subsystems::detail
