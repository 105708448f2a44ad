#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "corbel/table.hpp"
#include "steel/fixtures.hpp"
#include "support/command.hpp"

namespace corbel::testing {
namespace {

/// One bay and two storeys, in three groups.
FrameLayout two_storeys(std::mt19937& random) {
  const auto between = [&](double low, double high) {
    return low + (high - low) * static_cast<double>(random() % 1000) / 1000;
  };
  const double span = between(5000, 9000);
  FrameLayout layout{.gravity = {0, -9.81}};
  for (int level = 0; level <= 2; ++level) {
    const auto at = [&](const char* name, int down = 0) {
      return fmt::format("{}{}", name, level - down);
    };
    layout.nodes.push_back({at("A"), {0, 3500.0 * level}, level == 0 ? "fixed" : ""});
    layout.nodes.push_back({at("B"), {span, 3500.0 * level}, level == 0 ? "pinned" : ""});
    if (level > 0) {
      layout.members.push_back({at("left"), at("A", 1), at("A"), "left"});
      layout.members.push_back({at("right"), at("B", 1), at("B"), "right"});
      layout.members.push_back({at("beam"), at("A"), at("B"), "beam"});
      layout.loads.push_back({"load", at("A"), {between(1e4, 5e4), -between(1e4, 4e5)}});
      layout.member_loads.push_back({"load", at("beam"), {0, -between(10, 40)}});
    }
  }
  return layout;
}

TEST_CASE("on random frames, the design passes, and no swap of one section is lighter") {
  const int seed = GENERATE(range(0, 4));
  CAPTURE(seed);
  std::mt19937 random(seed);
  const SteelDesign steel{
      standard_sections({"IPE", "HE"}),
      {.name = static_cast<DesignCode::Name>(seed % 2), .order = 1 + seed / 2, .sway = seed < 2},
      355.0,
      "mm",
      {{"left", {"HEA*"}}, {"right", {"HEB*"}}, {"beam", {"IPE*"}, 0.5}}};
  const Model model =
      steel_model(two_storeys(random), {.plane = true, .drift_limits = {{0.005, "x"}}}, steel);
  const Result result = solve(model);
  REQUIRE(result.status == Status::optimal);
  CHECK(analyze(model, {.start = result.variables}).max_violation <= 1e-6);
  CHECK(result.stock.value().continuous_objective <= result.objective);
  CHECK(result.stock.value().analyses < 200);
  for (std::size_t group = 0; group < 3; ++group) {
    for (const SteelSection& section : steel.catalogue.sections) {
      Options swapped{.start = result.variables};
      if (section.name.starts_with(steel.groups[group].sections[0].substr(0, 3)) &&
          section.area < result.variables.numbers()[group]) {
        swapped.start.numbers()[group] = section.area;
        CHECK_FALSE(analyze(model, swapped).max_violation <= 1e-6);
      }
    }
  }
}

/// A copy of the portal's example, with one part of a file replaced.
std::filesystem::path changed_portal(const Scratch& scratch, const std::string& file,
                                     const std::string& from, const std::string& to) {
  std::filesystem::copy(source_file("examples/steel/portal"), scratch.path());
  std::string text = contents(scratch / file);
  scratch.write(file, text.replace(text.find(from), from.size(), to));
  return scratch / "model.toml";
}

TEST_CASE("what a code does not cover, and each slip of its input, is refused") {
  const auto [file, from, to, message] =
      GENERATE(table<std::string, std::string, std::string, std::string>({
          {"model.toml", "en1993", "bs5950", "aisc360, en1993"},
          {"model.toml", "length_unit = \"mm\"", "", "unit of length"},
          {"model.toml", "length_unit = \"mm\"", "length_unit = \"m\"", "Are the units the same?"},
          {"model.toml", "[\"IPE\", \"HE\"]", "\"L\"", "angles are covered in trusses"},
          {"model.toml", "yield = 275", "yield = 275, phi_b = 0.8", "no factor of en1993"},
          {"model.toml", "modulus", "stress_limit = 200\nmodulus", "does not go with"},
          {"model.toml", "[subsystems", "[constraints]\nlight = \"frame.mass <= 1\"\n[subsystems",
           "no other constraints"},
          {"model.toml", "minimize", "maximize", "least frame.mass"},
          {"groups.csv", "0.25", "0.4", "groups.csv:3: group rafter: 'unbraced'"},
          {"groups.csv", "unbraced", "unbracd", "'unbracd' holds numbers"},
          {"groups.csv", "column,,", "column,UB*,", "groups.csv:2: group column: no section"},
      }));
  const Scratch scratch;
  const std::filesystem::path model = changed_portal(scratch, file, from, to);
  CHECK_THROWS_WITH(solve(load_truss(model)), contains(message));
}

TEST_CASE("sections that are too weak are never passed off as a design") {
  const Scratch scratch;
  const Result result = solve(
      load_truss(changed_portal(scratch, "groups.csv", "column,,", "column,IPE 80; IPE 100,")));
  CHECK(result.status == Status::infeasible);
  CHECK(result.stock.value().is_exhaustive);
}

TEST_CASE("every file of a solve is about the design to be built") {
  const Scratch out;
  const Finished done = run_corbel({"solve", source_file("examples/steel/portal/model.toml"),
                                    "--json", out / "r.json", "--schedule", out / "s.csv",
                                    "--quantities", out / "q.csv", "--report", out / "r.html"});
  REQUIRE(done.status == 0);
  // An exhaustive search over the 8,100 pairs, by an independent program, gives 2407.4.
  const nlohmann::json result = nlohmann::json::parse(contents(out / "r.json"));
  CHECK_THAT(result["stock"]["mass"].get<double>(), WithinAbs(2407.4, 0.1));
  const std::string rafter = result["stock"]["sections"]["frame.area[rafter]"];
  CHECK_THAT(done.out, contains(rafter) && contains("from the continuous optimum"));
  CHECK_THAT(contents(out / "r.html"), contains("\"section\":\"" + rafter));

  const Table quantities(out / "q.csv", {"section", "mass"});
  double mass = 0;
  for (std::size_t row = 0; row < quantities.rows(); ++row) {
    mass += quantities.number(row, "mass");
  }
  CHECK_THAT(mass, WithinRel(result["objective"].get<double>(), 1e-6));

  const Table schedule(out / "s.csv", {"member"});
  for (std::size_t row = 0; row < schedule.rows(); ++row) {
    const std::string check = schedule.text(row, "governing_limit");
    const double expected = result["constraints"]["frame.strength[" + schedule.text(row, "member") +
                                                  "]"]["utilisation"];
    CHECK_THAT(schedule.number(row, check + "_demand") / schedule.number(row, check + "_capacity"),
               WithinRel(expected, 1e-6));
    CHECK(schedule.text(row, check + "_case") == schedule.text(row, "governing_case"));
  }
}

}  // namespace
}  // namespace corbel::testing
