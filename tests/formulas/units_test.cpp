#include <sstream>

#include "formula/unit.hpp"
#include "formulas/models.hpp"

namespace corbel::testing {

TEST_CASE("units have their sizes in SI") {
  // The factors of NIST Special Publication 811.
  const auto [text, size, si] = GENERATE(table<std::string, double, std::string>({
      {"N/mm²", 1e6, "Pa"},
      {"ksi", 6.894757e6, "Pa"},
      {"lbf·ft", 1.355818, "N m"},
      {"kNm", 1e3, "N m"},
      {"lb/in^3", 2.767990e4, "kg/m^3"},
      {"hp", 745.6999, "W"},
      {"kt", 0.5144444, "m/s"},
      {"g/(kW h)", 1e-3 / 3.6e6, "s^2/m^2"},
      {"cm4", 1e-8, "m^4"},
      {"m s-2", 1, "m/s^2"},
      {"1/min", 1 / 60.0, "1/s"},
      {"rpm", 0.1047198, "1/s"},
      {"deg", 0.01745329, ""},
      {"-", 1, ""},
      {"MPa m^0.5", 1e6, "kg/(m^0.5 s^2)"},
  }));
  CAPTURE(text);
  const detail::Unit unit = detail::parse_unit(text, {});
  CHECK_THAT(unit.size, WithinRel(size, 5e-7));
  CHECK(unit.dimension.symbol() == si);
}

TEST_CASE("a model with units is solved in SI and shown in its own") {
  const Result result = optimum_of(load(source_file("examples/studies/tie.toml")),
                                   {.parameters = {{"load", {700}}}, .sensitivities = {"load"}});
  // 700 kN stretch 6 m of 2000 mm² by 10 mm.
  CHECK_THAT(result.variables["area"], WithinRel(2000, 1e-5));
  CHECK(result.lower[0] == 100);
  CHECK_THAT(result.outputs["stress"], WithinRel(350, 1e-5));
  CHECK_THAT(result.sensitivities["load"], WithinRel(94.2 / 700, 1e-4));
  CHECK(result.units.at("yield") == "Pa");
  CHECK(result.notes.empty());
  std::ostringstream shown;
  shown << result;
  write_json(shown, result);
  CHECK_THAT(shown.str(), contains(" kg\n") && contains(" mm^2") && contains(" per kN") &&
                              contains("\"stress\": \"MPa\""));
}

TEST_CASE("bounds are converted, and a chain and a loop keep their units") {
  const Analysis found = analyze(model_from(R"toml(
    parameters = { gap = "2 in", masses = { value = [1, 2], unit = "t" } }
    variables.t = { lower = "0.8 cm", upper = "gap/2", start = 10, unit = "mm" }
    outputs.total = { formula = "sum(masses) + total/2", start = 1, unit = "t" }
    [subsystems.s]
    count = 3
    outputs.depth = { formula = "previous(depth, 0) + t", unit = "cm" }
  )toml"));
  CHECK_THAT(found.lower[0], WithinRel(8, 1e-14));
  CHECK_THAT(found.upper[0], WithinRel(25.4, 1e-14));
  CHECK_THAT(found.outputs["total"], WithinRel(6, 1e-12));
  CHECK_THAT(found.outputs["s[3].depth"], WithinRel(3, 1e-14));
}

TEST_CASE("what does not fit together is refused") {
  const auto [text, message] = GENERATE(table<std::string, std::string>({
      {"outputs.y = 'F + L'", "model.toml:2: in output 'y': N does not go with m"},
      {"constraints.c = 'L >= 8'", "a number takes its unit in brackets"},
      {"outputs.y = { formula = 'F/L', unit = 'MPa' }", "Pa does not go with N/m"},
      {"outputs.y = 'exp(L)'", "m does not go with a plain number"},
      {"outputs.y = 'max(F, sqrt(L^2))'", "N does not go with m"},
      {"variables.x = { unit = 'mm', lower = '2 kg' }", "m does not go with kg"},
      {"variables.x = { unit = 'Mpa' }", "model.toml:2: cannot read the unit 'Mpa'"},
      {"variables.x = { unit = 'W/m K' }", "use brackets"},
      {"variables.x = { unit = '°C' }", "use K"},
  }));
  CHECK_THAT(faults_from("parameters = { F = '3 kN', L = '2m' }\n" + text), contains(message));
}

TEST_CASE("a name without a unit where one is needed gets a warning") {
  const Analysis found = analyze(model_from(
      "parameters = { L = '500 mm', gap = 2, k = 3 }\noutputs = { y = 'L + gap', z = 'k*L + L' }"));
  CHECK(found.outputs["y"] == 2.5);
  REQUIRE(found.notes.size() == 1);
  CHECK_THAT(found.notes[0].message, contains("in output 'y'") && contains("meant in SI"));
}

TEST_CASE("the aircraft example is sound in its units and stays within its tables") {
  const Model model = load(source_file("examples/aircraft/model.toml"));
  const Result result = optimum_of(model);
  CHECK(result.notes.empty());
  CHECK(result.objective_unit == "kg");
  CHECK_THAT(result.outputs["mission.time"], WithinRel(700 / result.variables["speed"], 1e-12));
  CHECK_THAT(optimum_of(model, {.method = Method::reduced_gradient}).objective,
             WithinRel(result.objective, 1e-5));
}

}  // namespace corbel::testing
