#include <fmt/core.h>

#include "corbel/check.hpp"
#include "corbel/corbel.hpp"
#include "support/faults.hpp"
#include "support/scratch.hpp"
#include "support/testing.hpp"

namespace corbel::testing {
namespace {

const std::string sound_start = "objective.minimize = \"x\"\nvariables.x = { start = 2 }\n";

Model model_of(const std::string& text, const Registry& registry = {}) {
  return load(Scratch().write("m.toml", text), registry);
}

std::string model_faults(const std::string& text, const Registry& registry = {}) {
  return faults_of([&] { return analyze(model_of(text, registry)); });
}

/// A spring whose force is `stiffness` times its input, with a child of the type `end`.
Registry with_spring() {
  Registry registry;
  registry.types["spring"] = {{"stretch"}, [](Subsystem spring, const Settings& settings) {
                                spring.output(
                                    "force", settings.expression("stiffness") * formula("stretch"));
                                if (settings.has("end")) {
                                  Subsystem end = spring.subsystem("end");
                                  end.input("F", formula("force"));
                                  settings.instantiate("end", end, {"F"});
                                }
                              }};
  return registry;
}

}  // namespace

TEST_CASE("a model's own options hold wherever none are passed") {
  Model model;
  model.minimize(model.variable("x", {.start = 2}) * model.parameter("p", 1));
  model.require("small", formula("p") <= 2);
  model.set_options({.parameters = {{"p", {3}}}});
  CHECK(analyze(model).objective == 6);
  CHECK(analyze(model, {}).objective == 2);
  CHECK_FALSE(check(model).passed());
}

TEST_CASE("a model file declares in the order of the file") {
  const Analysis start = analyze(model_of(R"(
    format = 1
    title = "Rods"
    variables = { z = { start = 2 }, a = { lower = "low", start = 3 } }
    parameters = { low = 1, n = 2 }
    objective.maximize = "sum(rod.mass) + spare.mass"
    [types.rod]
    inputs = ["L"]
    parameters.density = 10
    outputs.mass = "density*L*a"
    [subsystems.rod]
    type = "rod"
    count = "n"
    inputs.L = "z"
    constraints.light = "mass <= 100*index"
    [subsystems.spare]
    type = "rod"
    inputs.L = 1
    parameters.density = 1
  )"));
  CHECK(start.title == "Rods");
  CHECK(start.variables.path(0) == "z");
  CHECK(start.lower[1] == 1);
  CHECK(start.objective == 2 * 60 + 3);
  CHECK(start.constraints["rod[2].light"] == 60 - 200);
}

TEST_CASE("a model file reads the same however it was typed") {
  const std::string text = GENERATE(
      as<std::string>(), "variables.\"é\" = { start = -1.5 }\nobjective.minimize = \"2*é\"",
      "variables.é = { start = −1,5, upper = 0 }\r\nobjective.minimize = “2×é” # it's 1,000",
      "variables.\xE9 = {\xA0start = -15e-1 }\robjective.minimize = '''2*\r\xE9'''");
  CHECK(analyze(model_of(text)).objective == -3);
}

TEST_CASE("a guessed code page is said, and an empty file is refused") {
  const Analysis start = analyze(model_of(sound_start + "title = '\xE9'\nparameters.K = '0.2'"));
  REQUIRE(start.notes.size() == 1);
  CHECK_THAT(start.notes[0].message, contains("Windows-1252"));
  CHECK_THAT(model_faults("# nothing\n"), contains("is empty"));
}

TEST_CASE("an ambiguous comma in a model file is refused") {
  CHECK_THAT(model_faults(sound_start + "parameters.P = 1,000"),
             contains("m.toml:3: '1,000' is ambiguous"));
  CHECK_THAT(model_faults(sound_start + "parameters.P = [1,5]\nparameters.K = 0,2"),
             contains("m.toml:3: this file has decimal commas"));
  CHECK_THAT(model_faults(sound_start + "parameters.P = 210.000\nparameters.K = 0,2"),
             contains("m.toml:3: this file has decimal commas, so '210.000' is ambiguous"));
  for (const char* list : {"[0, -9,81]", "[-9,81, 0]", "[0, -9,81, 0]", "[ 0,\t-9,81 ]"}) {
    CHECK_THAT(model_faults(sound_start + "parameters.P = " + list),
               contains("m.toml:3: '-9,81' is ambiguous in this list"));
  }
}

TEST_CASE("a number needs no digit on both sides of its point") {
  const Analysis start = analyze(model_of(R"(
    parameters = { a = .5, b = -.25, c = 2., P = [1., .5, 1.e2] }
    variables.x = { lower = +.5, start = 3.}
    subsystems.s1.outputs.e5 = 7.
    objective.minimize = "a + b + c + sum(P) + x + s1.e5")"));
  CHECK(start.objective == 0.5 - 0.25 + 2 + 101.5 + 3 + 7);
}

TEST_CASE("a Windows path needs no doubled backslashes") {
  const std::string name = GENERATE(as<std::string>(), R"(Users\new\bar.toml)", R"(new\bar.toml)",
                                    R"(Users\\new\\bar.toml)", R"(.\Users\new\bar.toml)");
  const Scratch folder;
  const std::string child =
      "parameters.p = 1\nvariables.x = { lower = 'p' }\nobjective.minimize = 'x'";
  folder.write("Users/new/bar.toml", child);
  folder.write("new/bar.toml", child);
  const auto file = folder.write(
      "m.toml",
      "parameters.p = 4\n[subsystems.s]\ntype = 'optimum'\nfeed = ['p']\nfile = \"" + name + "\"");
  CHECK_THAT(analyze(load(file)).outputs["s.optimum"], WithinRel(4, 1e-6));
  CHECK(model_of(R"(title = "a\tb \u00e9 \"c\"")").title() == "a\tb é \"c\"");
}

TEST_CASE("a newcomer's slips are answered with what to write") {
  const auto [text, answer] = GENERATE(table<std::string, std::string>({
      {"variables.y = { min = 1 }", "unknown key 'min'; known here: lower, upper, start"},
      {"outputs.y = 'ln(2)'", "unknown function 'ln'; known here: "},
      {"outputs.y = '2 pi'", "a product needs '*'"},
      {"outputs.y = truss.mass", "goes in quotes"},
      {"outputs.y = '[1, 2]'", "concat() makes one"},
      {"parameters.b = '2*pi'", "belongs in 'outputs'"},
      {"variables.y = { lower = 1,\nupper = 2 }", "ends on the line where it starts"},
  }));
  CHECK_THAT(model_faults(sound_start + text), contains(answer));
  CHECK_THAT(model_faults("model = 'm.toml'\nstarts = 2"), contains("this is a study"));
}

TEST_CASE("a list that can be read in one way only needs no spaces") {
  const auto total = [](const std::string& list) {
    return analyze(model_of("objective.minimize = 'sum(P)'\nparameters.P = " + list)).objective;
  };
  CHECK(total("[1,5]") == 6);
  CHECK(total("[1,2,3, 4,5,6]") == 21);
  CHECK(total("[0.5,1, 2,0.5]") == 4);
  CHECK(total("[210.000, 1]") == 211);
}

TEST_CASE("the faults of the file and of its model come together") {
  const std::string faults = model_faults(R"(titel = "t"
    parameters = { load = "heavy", pair = [1, 2] }
    variables.area = { lower = 1, uper = 2 }
    outputs.stress = "load/(area"
    constraints.strength = "stress <= aera"
    objective.minimize = "area*stress"
    solver = { method = "duel", ks = { rho = true } }
    types.unused.outputs.y = "1 +"
  )");
  CHECK_THAT(faults, contains(":1: unknown key 'titel'; did you mean 'title'?"));
  CHECK_THAT(faults, contains(":2: 'load' must be a number"));
  CHECK_THAT(faults, contains(":3: unknown key 'uper'; did you mean 'upper'?"));
  CHECK_THAT(faults, contains(":4: in 'load/(area'"));
  CHECK_THAT(faults, contains(":5: ") && contains("'aera'"));
  CHECK_THAT(faults, contains("did you mean 'dual'") && contains("'rho' must be a number"));
  CHECK_THAT(faults, contains(":8: in '1 +'"));
  CHECK(std::count(faults.begin(), faults.end(), '\n') == 7);
}

TEST_CASE("TOML syntax faults come together") {
  CHECK_THAT(model_faults("[outputs]\na = 2*x\nb = 1\nc = \"open\nb = 2\n"),
             contains(":2: syntax error") && contains("a formula goes in quotes") &&
                 contains(":4: syntax error") && contains(":5: syntax error"));
}

TEST_CASE("an accent where white space may stand is a letter") {
  CHECK(model_of("title = \"\"\"a\\\n  été\"\"\"").title() == "aété");
  CHECK_THAT(model_faults("load = 20e.pé"), contains(":1: syntax error"));
}

TEST_CASE("types and their inputs must match") {
  const std::string start = sound_start + "types.rod.inputs = [\"length\"]\n";
  CHECK_THAT(model_faults(start + "subsystems.a = { type = \"rod\", inputs.lenght = 1 }"),
             contains("needs the input 'length'") && contains("has no input 'lenght'"));
  CHECK_THAT(model_faults(start + "subsystems.a.type = \"rood\""),
             contains("unknown type 'rood'; did you mean 'rod'?"));
  CHECK_THAT(model_faults("format = 2"), contains("only format 1"));
  CHECK_THAT(model_faults("objective = { minimize = \"1\", maximize = \"1\" }"),
             contains("either"));
}

TEST_CASE("a ready-made type reads its settings, unless the file hides it") {
  const std::string use =
      sound_start + "[subsystems.s]\ntype = \"spring\"\ninputs.stretch = \"x\"\n";
  const std::string pin = "[types.pin]\ninputs = [\"F\"]\noutputs.shear = \"F/2\"\n";
  const auto outputs = [](const std::string& text) {
    return analyze(model_of(text, with_spring())).outputs;
  };
  const std::string pinned = use + "stiffness = 5\nend = \"pin\"\n" + pin;
  CHECK(outputs(pinned)["s.end.shear"] == 5);
  CHECK(outputs(use + "[types.spring]\ninputs = [\"stretch\"]\noutputs.force = 7")["s.force"] == 7);
  CHECK_THAT(model_faults(use, with_spring()), contains(":3: 's' needs the key 'stiffness'"));
  CHECK_THAT(model_faults(use + "stiffness = 5\nennd = 1", with_spring()),
             contains(":7: unknown key 'ennd'; did you mean 'end'?"));
}

TEST_CASE("the solver table sets every option") {
  const Options options = model_of(sound_start + R"([solver]
    method = "reduced-gradient"
    tolerance = 1e-3
    feasibility = 1e-4
    max_iterations = 7
    threads = 2
    sensitivities = ["E"]
    parameters = { a.b = [1, 2] }
    start = { "rod[2].d" = 3 }
    sequence.printed = true
    ks = { printed = true, rho = 9, move_limit = 0.5, parent = "reduced-gradient" }
    reduced_gradient.search = "golden-section"
    interpolation.variant = "partial"
    differences = { scheme = "central", step = 0.25 }
  )")
                              .options();
  CHECK(options.method == Method::reduced_gradient);
  CHECK((options.tolerance == 1e-3 && options.feasibility == 1e-4));
  CHECK((options.max_iterations == 7 && options.threads == 2));
  CHECK(options.sensitivities == std::vector<std::string>{"E"});
  CHECK(options.parameters.at("a.b") == std::vector<double>{1, 2});
  CHECK(options.start["rod[2].d"] == 3);
  CHECK((options.sequence.printed && options.ks.printed));
  CHECK((options.ks.rho == 9 && options.ks.move_limit == 0.5));
  CHECK(options.ks.parent == Method::reduced_gradient);
  CHECK(options.reduced_gradient.search == ReducedGradientOptions::Search::golden_section);
  CHECK(options.interpolation.variant == InterpolationOptions::Variant::partial);
  CHECK(options.differences.scheme == DifferenceOptions::Scheme::central);
  CHECK(options.differences.step == 0.25);
}

TEST_CASE("a model file past a limit is refused") {
  const auto chain = [](int length, const std::vector<std::string>& children) {
    std::string text = sound_start + "subsystems.top.type = \"t0\"\n";
    for (int k = 0; k < length; ++k) {
      for (const std::string& child : children) {
        text += fmt::format("types.t{}.subsystems.{}.type = \"t{}\"\n", k, child, k + 1);
      }
      text += fmt::format("types.t{}.outputs.y = \"{:2000}\"\n", k + 1, 1);
    }
    return text;
  };
  CHECK(model_faults(chain(63, {"a"})).empty());
  CHECK_THAT(model_faults(chain(64, {"a"})), contains("deeper than the limit of 64"));
  CHECK_THAT(model_faults(chain(40, {"a", "b"})), contains("limit of 16 MiB"));
  CHECK_THAT(model_faults(chain(2, {"a"}) + "types.t2.subsystems.a.type = \"t1\""),
             contains("'t1' contains itself"));
  CHECK_THAT(model_faults("a = " + std::string(100'000, '[')), contains("limit of 32"));
  std::string key = "a";
  for (int k = 0; k < 100'000; ++k) {
    key += k % 2 == 0 ? ".a" : " . 'b'";
  }
  CHECK_THAT(model_faults(key + " = 1"), contains("more parts than the limit"));
}

TEST_CASE("a setting gives a number or a list") {
  Options options;
  set_parameter(options, "a.b = −2e3");
  set_parameter(options, "P=[1,000, 2.5]");
  CHECK(options.parameters.at("a.b") == std::vector<double>{-2000});
  CHECK(options.parameters.at("P") == std::vector<double>{1, 0, 2.5});
  for (const char* setting : {"N", "=1", "N=", "N=many", "N=0,5", "N=[1,]", "N=[100 200]"}) {
    CHECK_THROWS_AS(set_parameter(options, setting), InputError);
  }
}

}  // namespace corbel::testing
