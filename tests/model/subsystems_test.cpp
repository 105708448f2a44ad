#include <sstream>
#include <thread>

#include "corbel/check.hpp"
#include "numerics/parallel/chunks.hpp"
#include "probing.hpp"
#include "support/scratch.hpp"

namespace corbel::testing {
namespace {

TEST_CASE("nested copies may differ in number, and every path leads back to its position") {
  Model model;
  const Expression g = model.variable("g", {.start = 2});
  Subsystem storey = model.copies("storey", 3);
  const Expression h = storey.variable("h", {.start = storey.index()});
  Subsystem bay = storey.subsystem("frame").copies("bay", storey.index());
  const Expression w = bay.variables("w", {"a.b", "c]"}, {.start = Numbers{1, 2}});
  bay.require("fit", (0.5 <= w * g) <= h * bay.index());
  storey.output("area", sum(w) * h);
  model.minimize(formula("sum(storey.area)"));

  const Probed probed(model);
  CHECK(probed.point.objective == 3 * (1 + 4 + 9));
  CHECK(probed.analysis.constraints["storey[3].frame.bay[2].fit[2]:upper"] == 2 * 2 - 3 * 2);
  CHECK(probed.analysis.variables["storey[2].frame.bay[2].w[c]]"] == 2);
  CHECK_FALSE(probed.analysis.variables.find("storey[1].frame.bay[2].w[a.b]"));
  for (const Values& values :
       {probed.analysis.variables, probed.analysis.constraints, probed.analysis.outputs}) {
    for (std::size_t k = 0; k < values.size(); ++k) {
      REQUIRE(values.find(values.path(k)) == k);
    }
  }
  CHECK(probed.layout.hierarchy.parent == std::vector{-1, 0, 0, 0, 1, 2, 3, 4, 5, 5, 6, 6, 6});
  CHECK(probed.layout.hierarchy.owner.back() == 12);
  CHECK(probed.derivative_error() < 1e-7);
}

TEST_CASE("names are looked up in the subsystem, then in its ancestors") {
  Model model;
  model.parameter("k", 1);
  model.variable("x", {.start = 5});
  Subsystem child = model.subsystem("child");
  child.parameter("k", 10);
  child.input("x", formula("x + k"));
  child.subsystem("leaf").output("y", formula("x*k + other.z"));
  model.subsystem("other").output("z", formula("k + child.k"));
  CHECK(analyze(model).outputs["child.leaf.y"] == 6 * 10 + 11);
  CHECK(analyze(model, {.parameters = {{"child.k", {20}}}}).outputs["child.leaf.y"] == 6 * 20 + 21);
}

TEST_CASE("a copy can read a list over all copies, its own included") {
  Model model;
  Subsystem part = model.copies("part", 20);
  part.variable("x", {.start = part.index()});
  part.output("share", formula("x/sum(part.x)"));
  part.output("spread", formula("sum((part.x - x)^2)"));
  part.require("limit", relation("share*spread <= 1"));

  const Probed probed(model);
  CHECK(probed.analysis.outputs["part[7].share"] == 7.0 / 210);
  CHECK(probed.analysis.outputs["part[1].spread"] == 19.0 * 20 * 39 / 6);
  CHECK(probed.derivative_error() < 1e-6);
}

TEST_CASE("a list is dealt to copies in unequal shares") {
  Model model;
  const Expression list = model.variables("v", numbered(24), {.start = ramp(24, 1, 1)});
  Subsystem group = model.labelled_copies("group", {"a", "b", "c"});
  const Expression mine = group.deal("mine", list * list, {1, 20, 3});
  const Expression one = group.deal("one", take(list, {5, 0, 2}), {1, 1, 1});
  const Expression d = group.variable("d", {.start = 2});
  group.output("total", sum(concat({mine, d, one})));
  group.require("limit", mine / d <= one);
  group.require("plain", one <= d);

  const Probed probed(model);
  CHECK(probed.analysis.outputs["group[c].total"] == 22 * 22 + 23 * 23 + 24 * 24 + 2 + 3);
  CHECK(probed.analysis.constraints["group[b].limit[2]"] == 9.0 / 2 - 1);
  CHECK(probed.analysis.constraints["group[a].plain"] == 4);
  CHECK(probed.layout.pattern.row(probed.row("group[b].limit[2]")).size() == 3);
  CHECK(probed.derivative_error() < 1e-6);
}

TEST_CASE("new parameters may change counts and lengths, from several threads at once") {
  Model model;
  const Expression loads = model.parameter("loads", {1, 2});
  Subsystem part = model.copies("part", 2 * model.parameter("N", 1));
  model.minimize(sum(part.output("y", sum(loads) * part.variable("x", {.start = 1}))));

  std::vector<double> found(8);
  std::vector<std::thread> threads;
  threads.reserve(found.size());
  for (int k = 0; k < 8; ++k) {
    threads.emplace_back([&, k] {
      found[k] =
          analyze(model, {.parameters = {{"N", {k + 1.0}}, {"loads", Numbers(1 + 5 * k, 2.0)}}})
              .objective;
    });
  }
  for (int k = 0; k < 8; ++k) {
    threads[k].join();
    CHECK(found[k] == 2 * (k + 1) * 2 * (1 + 5 * k));
  }
  CHECK(analyze(model, {.parameters = {{"loads[2]", {7}}}}).objective == 16);
}

TEST_CASE("a large batch gives the same bits on any number of threads") {
  const Model model = load(source_file("examples/stepped_beam.toml"));
  std::vector<detail::Point> points;
  for (const int threads : {1, 2}) {
    detail::with_threads(threads, [&] {
      points.push_back(Probed(model, {.parameters = {{"N", {70'001}}}}).point);
    });
  }
  CHECK(points[0].objective == points[1].objective);
  CHECK((points[0].rows == points[1].rows && points[0].jacobian == points[1].jacobian));
  // A uniform cantilever deflects by 4 P L³ / (E b h³).
  CHECK_THAT(points[0].rows[0] + 2.5, WithinRel(4 * 5e4 * 1.25e8 / (2e7 * 5 * 64000), 1e-10));
}

TEST_CASE("starts are chosen inside the bounds, and moved there with a note") {
  Model model;
  model.variable("free");
  model.variable("symmetric", {.lower = -1, .upper = 1});
  model.variable("positive", {.lower = 1e-4, .upper = 1});
  model.variable("negative", {.upper = -3});
  model.copies("part", 3).variable("x", {.lower = 2, .start = 1});

  const Analysis analysis = analyze(model);
  CHECK(Numbers(analysis.variables.numbers().begin(), analysis.variables.numbers().end()) ==
        Numbers{1, 0.5, 0.01, -6, 2, 2, 2});
  REQUIRE(analysis.notes.size() == 1);
  CHECK_THAT(analysis.notes[0].message, contains("'part[1].x' has its start 1 outside its bounds"));
  CHECK(analyze(model, {.start = {{"part.x", 4}, {"part[2].x", 5}}}).variables.list("part.x") ==
        Numbers{4, 5, 4});
}

TEST_CASE("all faults are reported at once, each with its place") {
  Model model("", {"m.toml"});
  const auto at = [](int line) { return Location{"m.toml", line}; };
  const Expression x = model.variable("width", {.lower = 2, .upper = 1}, at(1));
  model.output("a", formula("widht + 1", at(2)), at(2));
  model.output("b", Expression(Numbers{1, 2}) + Numbers{1, 2, 3}, at(3));
  model.output("after", formula("a + b", at(4)), at(4));
  model.parameter("width", 1, at(5));
  model.output("c", formula("d", at(6)), at(6));
  model.output("d", formula("c", at(7)), at(7));
  model.copies("half", 2.5, at(8));
  model.copies("moving", x, at(9));
  model.require("strict", x < 1, at(10));
  model.output("foreign", Model().variable("y"), at(11));
  model.variable("bounded", {.upper = x}, at(12));

  const std::string faults = faults_in(model, {.parameters = {{"P", {1}}}});
  for (const char* expected :
       {"m.toml: the model has no objective", "unknown parameter 'P'",
        ":1: variable 'width' has its lower bound 2 above its upper bound 1",
        ":2: in output 'a': unknown name 'widht'; did you mean 'width'?",
        ":3: in output 'b': lists of unequal length",
        ":5: parameter 'width' has the name of variable", ":6: there is a loop through 'c' and 'd'",
        ":8: in the count of 'half'", ":9: the count of 'moving' may depend on parameters alone",
        ":10: in constraint 'strict'",
        ":11: in output 'foreign': it uses an expression of another model",
        ":12: the upper bound of variable 'bounded' may depend on parameters alone"}) {
    CHECK_THAT(faults, contains(expected));
  }
  CHECK_THAT(faults, !contains("after"));
}

TEST_CASE("a model past a limit is refused before anything is allocated") {
  Model model;
  SECTION("copies") {
    model.copies("a", 1e5).copies("b", 1e5).variable("x");
    CHECK_THAT(faults_in(model), contains("more than 10000000 subsystems"));
  }
  SECTION("variables") {
    model.copies("a", 1e6).variables("x", numbered(21));
    CHECK_THAT(faults_in(model), contains("more than 20000000 variables"));
  }
  SECTION("lists") {
    Expression list = model.variable("x");
    for (int k = 0; k < 60; ++k) {
      list = concat({list, list});
    }
    model.minimize(sum(list));
    CHECK_THAT(faults_in(model), contains("more than 50000000 entries"));
  }
  SECTION("derivatives") {
    Subsystem part = model.copies("part", 30'000);
    part.variable("x");
    part.require("share", relation("x <= sum(part.x)/2"));
    CHECK_THAT(faults_in(model), contains("more than 400000000 derivatives"));
  }
}

TEST_CASE("sensitivities follow the closed form, through constraints and through bounds") {
  Model model;
  const Expression load = model.parameter("load", {6, 2});
  const Expression least = model.parameter("least", 3);
  const Expression price = model.parameter("price", 5);
  const Expression x = model.variable("x", {.lower = 0.1, .upper = 100});
  const Expression y = model.variable("y", {.lower = least * least, .upper = 100 * least});
  model.require("strength", load / x <= 2);
  // The optimum is -(price * load[1] / 2 + least²).
  model.maximize(-price * x - y);

  const Result result =
      solve(model, {.tolerance = 1e-9, .sensitivities = {"load", "least", "price"}});
  CHECK_THAT(result.sensitivities["load[1]"], WithinRel(-2.5, 1e-6));
  CHECK_THAT(result.sensitivities["load[2]"], WithinAbs(0, 1e-6));
  CHECK_THAT(result.sensitivities["least"], WithinRel(-6, 1e-6));
  CHECK_THAT(result.sensitivities["price"], WithinRel(-3, 1e-6));

  model.copies("part", least);
  CHECK_THAT(faults_in(model, {.sensitivities = {"least"}}),
             contains("a number of copies depends on"));
}

TEST_CASE("a formula that parent and child share couples them") {
  Model model;
  const Expression twice = 2 * model.variable("x");
  model.minimize(twice);
  model.subsystem("child").input("given", twice);
  CHECK(check(model).couplings.at(0).names == std::vector<std::string>{"x"});
}

TEST_CASE("check finds the levels, the couplings and what has no effect") {
  using Names = std::vector<std::string>;
  Model model = load(source_file("examples/mast.toml"));
  model.subsystem("a \"b\" &lt;\\N").variable("idle");
  model.require("settled", relation("h <= 4"));

  Findings findings = check(model);
  CHECK(findings.passed());
  CHECK(findings.subsystems[0].global_variables == Names{"width"});
  CHECK(findings.subsystems[1].global_variables == Names{"leg_area", "brace_area"});
  CHECK(findings.subsystems[2].local_variables == Names{"d"});
  CHECK(findings.unused_variables.size() == 1);
  CHECK(findings.constant_constraints == Names{"settled"});
  std::ostringstream text;
  text << findings;
  write_dot(text, findings);
  CHECK_THAT(text.str(), contains("storey -> (root): mass, sway"));
  CHECK_THAT(text.str(), contains(R"(label="a \"b\" &amp;lt;\\N\nlocal: idle")"));

  CHECK_THAT(check(model, {.parameters = {{"h", {5}}}}).problems.at(0),
             contains("'settled' is violated"));
  CHECK(check(load(source_file("examples/sellar.toml"))).loops.at(0) ==
        Names{"first.y", "second.y"});
}

}  // namespace
}  // namespace corbel::testing
