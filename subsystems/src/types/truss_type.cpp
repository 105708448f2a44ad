#include "types/truss_type.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "corbel/subsystems/frame.hpp"
#include "model/state_component.hpp"
#include "nastran/deck_model.hpp"
#include "tables/truss_tables.hpp"
#include "truss/declare.hpp"
#include "truss/layout.hpp"
#include "types/limit_keys.hpp"
#include "types/steel_keys.hpp"

namespace corbel::subsystems::detail {
namespace {

/// The further keys that trusses and frames share.
class Keys : public LimitKeys {
 public:
  using LimitKeys::LimitKeys;

  bool lumped_mass() {
    const std::string kind =
        settings_.has("mass_matrix") ? settings_.text("mass_matrix") : "consistent";
    if (kind != "consistent" && kind != "lumped") {
      throw InputError(settings_.where("mass_matrix"),
                       "'mass_matrix' must be consistent or lumped");
    }
    return kind == "lumped";
  }

  /// Fills a design's groups, its `section`, and the `sections` that the groups name.
  template <class Design>
  void sections(TrussTables& tables, const std::vector<std::string>& inputs, Design& design) {
    const auto reader = [&](const Settings& table, const std::string& key) {
      return
          [=](const Subsystem& section, const auto&) { table.instantiate(key, section, inputs); };
    };
    if (settings_.has("section")) {
      design.section = reader(settings_, "section");
    }
    if (settings_.has("groups")) {
      design.groups = tables.groups(settings_.file("groups"), settings_.has("sections"));
    }
    const auto others =
        settings_.has("sections") ? std::optional(settings_.table("sections")) : std::nullopt;
    for (const TrussDesign::Group& group : design.groups) {
      if (others && !group.section.empty() && others->has(group.section)) {
        design.sections.emplace(group.section, reader(*others, group.section));
      }
    }
  }

  /// Gives the formulas of coordinates and of forces their meaning in the parent.
  void import_formulas(TrussLayout& layout) {
    std::map<const void*, Expression> known;
    const auto import = [&](auto& rows) {
      for (auto& row : rows) {
        for (std::optional<Expression>& cell : row.formulas) {
          const void* key = cell ? corbel::detail::identity_of(*cell) : nullptr;
          if (cell && !known.contains(key)) {
            known.emplace(
                key, *from_parent(fmt::format("formula_{}", known.size() + 1), cell, row.where));
          }
          cell = cell ? std::optional(known.at(key)) : cell;
        }
      }
    };
    import(layout.nodes);
    import(layout.loads);
  }
};

TrussDesign read_design(Keys& keys, const Settings& settings) {
  TrussDesign design{.modulus = keys.given("modulus", Sign::positive),
                     .density = keys.given("density", Sign::not_negative),
                     .tension_limit = keys.given("tension_limit", Sign::not_negative),
                     .compression_limit = keys.given("compression_limit", Sign::any)};
  if (settings.has("area")) {
    design.area = keys.from_parent("area", settings.range("area"), settings.where("area"));
  }
  design.displacement_limits =
      keys.limits<TrussDesign::DisplacementLimit>("displacement_limits", "limit", "nodes");
  design.frequency_limits = keys.frequency_limits();
  design.buckling_limit = keys.given("buckling_limit", Sign::positive);
  design.lumped_mass = keys.lumped_mass();
  return design;
}

TrussLayout read_layout(const Settings& settings, TrussTables& tables) {
  TrussLayout layout{tables.nodes(settings.file("nodes")),
                     tables.members(settings.file("members"))};
  const auto read = [&](const char* key, auto table, auto& rows) {
    if (settings.has(key)) {
      rows = (tables.*table)(settings.file(key));
    }
  };
  read("loads", &TrussTables::loads, layout.loads);
  read("settlements", &TrussTables::settlements, layout.settlements);
  read("member_loads", &TrussTables::member_loads, layout.member_loads);
  read("combinations", &TrussTables::combinations, layout.combinations);
  read("masses", &TrussTables::masses, layout.masses);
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
  for (const char* key : {"nodes", "members", "loads", "settlements", "gravity", "gravity_cases",
                          "member_loads", "combinations", "masses"}) {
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
  Keys keys(subsystem, settings);
  TrussDesign design = read_design(keys, settings);
  TrussTables tables(false, settings.has("code"));
  keys.sections(tables, {"A", "L", "stress"}, design);
  TrussLayout layout = settings.has("deck") ? TrussLayout{} : read_layout(settings, tables);
  add_notes(subsystem, tables.finish());
  keys.import_formulas(layout);
  const std::optional<SteelDesign> steel = read_steel(subsystem, settings, tables);
  if (steel && settings.has("deck")) {
    throw InputError(settings.where("deck"),
                     "a design code takes a truss from tables, and not a deck");
  }
  if (steel) {
    steel_truss(subsystem, layout, design, *steel, settings.where());
  } else if (settings.has("deck")) {
    declare_from_deck(subsystem, settings, design);
  } else {
    truss(subsystem, layout, design, settings.where());
  }
  subsystem.attach(tables.units());
}

void build_frame(Subsystem subsystem, const Settings& settings) {
  Keys keys(subsystem, settings);
  FrameDesign design{
      .modulus = keys.given("modulus", Sign::positive),
      .poisson = keys.given("poisson", Sign::any).value_or(FrameDesign{}.poisson),
      .density = keys.given("density", Sign::not_negative),
      .stress_limit = keys.given("stress_limit", Sign::positive),
      .displacement_limits =
          keys.limits<TrussDesign::DisplacementLimit>("displacement_limits", "limit", "nodes"),
      .drift_limits = keys.limits<FrameDesign::DriftLimit>("drift_limits", "drift", "members"),
      .frequency_limits = keys.frequency_limits(),
      .buckling_limit = keys.given("buckling_limit", Sign::positive)};
  // A frame's members vibrate as continua, whichever matrix is named.
  keys.lumped_mass();
  TrussTables tables(true, settings.has("code"));
  keys.sections(tables,
                {"L", "N_a", "N_b", "T", "My_a", "My_middle", "My_b", "Mz_a", "Mz_middle", "Mz_b"},
                design);
  FrameLayout layout = read_layout(settings, tables);
  add_notes(subsystem, tables.finish());
  keys.import_formulas(layout);
  design.plane = !tables.has_depth();
  if (const std::optional<SteelDesign> steel = read_steel(subsystem, settings, tables)) {
    steel_frame(subsystem, layout, design, *steel, settings.where());
  } else {
    frame(subsystem, layout, design, settings.where());
  }
  subsystem.attach(tables.units());
}

}  // namespace corbel::subsystems::detail
