#include <cmath>
#include <numbers>

#include "truss/fixtures.hpp"

namespace corbel::testing {
namespace {

using std::numbers::pi;

Result solved(const Model& model, const Options& options = {}) {
  Result result = solve(model, options);
  INFO(result.message);
  REQUIRE(result.status == Status::optimal);
  return result;
}

TEST_CASE("the classic trusses reach their published optima") {
  const Options options{.method = GENERATE(Method::dual, Method::ks)};
  const auto mass = [&](const std::string& name) {
    return solved(example_truss(name + "/model.toml"), options).objective;
  };
  CHECK_THAT(mass("three_bar"), WithinRel(4.625282974e-3, 5e-6));
  CHECK_THAT(mass("ten_bar"), WithinRel(5060.85366, 5e-6) || WithinRel(5076.6693, 5e-6));
  CHECK_THAT(mass("eighteen_bar"), WithinRel(6430.529054, 5e-6));
  CHECK_THAT(mass("twenty_five_bar"), WithinRel(545.1627102, 5e-6));
  CHECK_THAT(mass("seventy_two_bar"), WithinRel(379.6148024, 5e-6));
}

TEST_CASE("the three-bar truss is governed as in the thesis") {
  const Model model = example_truss("three_bar/model.toml");
  const TrussResult result = truss_results(model, solved(model)).at(0);
  CHECK_THAT(result.groups[0].area, WithinRel(4.834064e-4, 1e-5));
  CHECK_THAT(result.groups[0].dimensions.at("d"), WithinRel(0.1413434, 1e-5));
  CHECK(result.members[1].governing_limit == "buckling");
  CHECK(result.cases[result.members[1].governing_case] == "vertical");
  CHECK(result.members[2].governing_limit == "buckling");
  CHECK(result.cases[result.members[2].governing_case] == "oblique");
  CHECK_THAT(result.members[2].utilisation, WithinAbs(1, 1e-5));
}

TEST_CASE("each ready-made section has the closed-form optimum of a strut") {
  const double force = 40;
  const double length = 4;
  const double modulus = 1e7;
  const auto strut_area = [&](const std::function<void(Subsystem, const Bars&)>& section) {
    const TrussDesign design{.modulus = modulus,
                             .density = 1,
                             .area = {1e-6, 1},
                             .tension_limit = 1e5,
                             .section = section};
    return solved(truss_model(bracket_layout(), design)).variables["truss.area[strut]"];
  };
  const double euler = force * length * length / (pi * pi * modulus);  // The least second moment.
  CHECK_THAT(strut_area([&](const Subsystem& s, const Bars& b) {
               solid_bar(s, b, {modulus, 0.5});
             }),
             WithinRel(std::sqrt(4 * pi * euler / 4), 1e-5));
  // Both kinds of buckling are active: A d² = 8 I and F = K E A² / (π d²).
  CHECK_THAT(strut_area([&](const Subsystem& s, const Bars& b) { tube(s, b, {modulus}); }),
             WithinRel(std::cbrt(8 * euler * pi * force / (0.2 * modulus)), 1e-5));
  // Likewise A b² = 6 I and F = K E A³ / (16 b⁴).
  CHECK_THAT(strut_area([&](const Subsystem& s, const Bars& b) { square_hollow(s, b, {modulus}); }),
             WithinRel(std::pow(16 * 36 * euler * euler * force / (3.6 * modulus), 0.2), 1e-5));
  // With the least wall, I = A³ / (8 π² t²).
  CHECK_THAT(strut_area([&](const Subsystem& s, const Bars& b) {
               tube(s, b, {.modulus = modulus, .wall_min = 0.01});
             }),
             WithinRel(std::cbrt(8 * pi * pi * 1e-4 * euler), 1e-5));
}

TEST_CASE("a displacement limit gives the closed-form mass, and its slopes") {
  Model model;
  const TrussDesign design{.modulus = model.parameter("E", 1000),
                           .density = model.parameter("rho", 3),
                           .area = {1e-3, 1e3},
                           .displacement_limits = {{model.parameter("sag", 0.1), "y"}}};
  model.minimize(truss(model.subsystem("truss"), bracket_layout(), design).mass);
  const Result result = solved(model, {.sensitivities = {"E", "rho", "sag"}});
  // The least mass is rho (Σ |N| L)² / (P E sag).
  const double mass = 3 * std::pow(40 * 4 + 50 * 5, 2) / (30 * 1000 * 0.1);
  CHECK_THAT(result.objective, WithinRel(mass, 1e-5));
  CHECK_THAT(result.sensitivities["E"], WithinRel(-mass / 1000, 1e-4));
  CHECK_THAT(result.sensitivities["rho"], WithinRel(mass / 3, 1e-4));
  CHECK_THAT(result.sensitivities["sag"], WithinRel(-mass / 0.1, 1e-4));
  CHECK_THAT(result.constraints["truss.deflection[tip, y, hoist]:lower"], WithinAbs(0, 1e-6));
  CHECK_THAT(solved(model, {.parameters = {{"E", {2000}}}}).objective, WithinRel(mass / 2, 1e-5));
}

TEST_CASE("a group's own limits and bounds replace the truss's") {
  TrussDesign design{.modulus = 1000, .density = 1, .area = {.start = 1}, .tension_limit = 10};
  design.groups = {{.name = "strut", .compression_limit = -8}};
  const Result result = solved(truss_model(bracket_layout(), design));
  CHECK_THAT(result.variables["truss.area[strut]"], WithinRel(5, 1e-5));
  CHECK_THAT(result.variables["truss.area[tie]"], WithinRel(5, 1e-5));
  design.groups.push_back({.name = "tie", .area_min = 7});
  CHECK_THAT(solved(truss_model(bracket_layout(), design)).objective,
             WithinRel(5 * 4 + 7 * 5, 1e-5));
}

}  // namespace
}  // namespace corbel::testing
