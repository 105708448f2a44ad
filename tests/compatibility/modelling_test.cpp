// Never edited, only added to: see frozen.hpp.

#include <cmath>
#include <limits>
#include <sstream>

#include "compatibility/frozen.hpp"
#include "corbel/check.hpp"
#include "corbel/corbel.hpp"
#include "corbel/nested.hpp"
#include "corbel/quadratic.hpp"

namespace corbel::testing {
namespace {

/// The least area is load/strength = 5.
Model tie() {
  Model model("Tie", Location::here());
  const Expression load = model.parameter("load", 1000);
  const Expression area = model.variable("area", Range{.lower = 1, .upper = 100, .start = 10});
  model.require("stress", load / area <= model.parameter("strength", 200));
  model.minimize(model.output("mass", 3 * area));
  return model;
}

/// y = a b, with every kind of derivative.
Component product() {
  const Component::Function values = [](Component::Inputs x, std::span<double> y) {
    y[0] = x[0] * x[1];
  };
  const Component::Product forwards = [](auto x, auto v, auto y) {
    y[0] = x[1] * v[0] + x[0] * v[1];
  };
  return {
      .outputs = {Component::Output{.name = "y", .size = 1, .start = std::nullopt}},
      .values = values,
      .pattern = {Component::Entry{.output = 0, .input = 0}, {0, 1}},
      .jacobian = [](auto x, auto entries) { entries[0] = x[1], entries[1] = x[0]; },
      .product = forwards,
      .transposed_product = [](auto x, auto v, auto y) { y[0] = x[1] * v[0], y[1] = x[0] * v[0]; },
      .step = 1e-5,
      .thread_safe = false};
}

}  // namespace

TEST_CASE("a result keeps its fields") {
  std::vector<Iteration> seen;
  const Result result =
      solve(tie(), {.sensitivities = {"load"},
                    .observer = [&](const Iteration& line) { seen.push_back(line); }});
  CHECK((result.status == Status::optimal && result.method != Method::automatic));
  CHECK((result.title == "Tie" && result.message.empty() && result.notes.empty()));
  CHECK_THAT(result.objective, near(15));
  CHECK_THAT(result.variables["area"], near(5));
  CHECK((result.lower.at(0) == 1 && result.upper.at(0) == 100));
  CHECK_THAT(result.outputs["mass"], near(15));
  CHECK_THAT(result.constraints["stress"], WithinAbs(0, 1e-2));
  CHECK_THAT(result.utilisation.at(0), near(1));
  CHECK_THAT(result.sizes.at(0), near(200));
  CHECK_THAT(result.multipliers.at(0), near(15.0 / 200));
  CHECK_THAT(result.sensitivities["load"], near(15.0 / 1000));
  CHECK((result.max_violation <= 1e-6 && result.kkt_residual <= 1e-6 && result.seconds >= 0));
  const BlockStructure& blocks = result.blocks;
  CHECK(blocks.count + blocks.largest + blocks.linking_variables + blocks.linking_constraints == 0);

  REQUIRE(result.history.size() == seen.size());
  const Iteration& last = seen.back();
  CHECK((last.number == result.iterations && last.analyses <= result.analyses));
  CHECK((last.method == result.method && last.objective == result.objective));
  CHECK((last.max_violation <= 1e-6 && last.kkt_residual <= 1e-6));
  CHECK((last.step >= 0 && last.inner_steps >= 0));
  CHECK(solve(tie(), {.parameters = {{"strength", {1}}}}).conflict ==
        std::vector<std::string>{"stress"});
}

TEST_CASE("options keep their fields, and methods and statuses their names") {
  using Scheme = DifferenceOptions::Scheme;
  using Search = ReducedGradientOptions::Search;
  using Variant = InterpolationOptions::Variant;
  Options options{
      .method = Method::dual,
      .tolerance = 1e-6,
      .feasibility = 1e-6,
      .max_iterations = 200,
      .threads = 1,
      .parameters = {{"load", {2000}}},
      .start = {{"area", 20}},
      .sensitivities = {},
      .observer = {},
      .should_stop = [] { return false; },
      .sequence = SequenceOptions{.printed = false},
      .ks = KsOptions{.printed = false, .rho = 50, .move_limit = 1, .parent = Method::dual},
      .reduced_gradient = {.search = GENERATE(Search::interpolating, Search::golden_section)},
      .interpolation = {.variant = GENERATE(Variant::full, Variant::partial, Variant::mixed)},
      .differences = {.scheme = Scheme::central, .step = 0}};
  for (const Method method :
       {Method::dual, Method::ks, Method::reduced_gradient, Method::interpolation}) {
    options.method = method;
    CHECK_THAT(solve(tie(), options).objective, near(30));
  }
  CHECK(solve(tie(), {.should_stop = [] { return true; }}).status == Status::interrupted);

  std::string names;
  for (const Method method : all_methods().first(6)) {
    names.append(to_string(method)).append(" ");
  }
  for (const Status status :
       {Status::optimal, Status::infeasible, Status::unbounded, Status::stalled,
        Status::iteration_limit, Status::evaluation_failed, Status::interrupted}) {
    names.append(to_string(status)).append(" ");
  }
  CHECK(names ==
        "auto dual ks reduced-gradient interpolation qp optimal infeasible unbounded stalled "
        "iteration_limit evaluation_failed interrupted ");
}

TEST_CASE("expressions keep their meaning") {
  Model model;
  const double a = 0.5;
  const Expression x = model.variable("x", {.start = a});
  const Expression list = model.parameter("list", {1, 2, 3});
  model.output("all", concat({-x + 2 - x * 3 / 4, pow(x, 3), sqrt(x), exp(x), log(x), log10(x),
                              sin(x), cos(x), tan(x), asin(x), acos(x), atan(x), tanh(x), abs(-x),
                              sum(list * std::vector{1.0, 1.0, 2.0}), take(list, {2}),
                              if_else(x < 1, 1, 0) + if_else(x > 1, 2, 0), formula("later + 1")}));
  model.output("later", 1 + formula("later") / 2, 1);
  const std::vector<double> expected{1.125,
                                     0.125,
                                     std::sqrt(a),
                                     std::exp(a),
                                     std::log(a),
                                     std::log10(a),
                                     std::sin(a),
                                     std::cos(a),
                                     std::tan(a),
                                     std::asin(a),
                                     std::acos(a),
                                     std::atan(a),
                                     std::tanh(a),
                                     a,
                                     9,
                                     3,
                                     1,
                                     3};
  model.require("rising", (0 <= x) <= 2);
  model.require("falling", (3 >= x) >= 0.25);
  const Relation equal = x == 1;
  model.require("equal", equal.relative_to(10));
  model.require("text", relation("x <= 4"));

  const Analysis analysis = analyze(model);
  const std::vector<double> found = analysis.outputs.list("all");
  REQUIRE(found.size() == expected.size());
  for (std::size_t k = 0; k < found.size(); ++k) {
    CHECK_THAT(found[k], near(expected[k]));
  }
  CHECK((analysis.constraints["rising:upper"] == -1.5 && analysis.constraints["text"] == -3.5));
  CHECK(analysis.constraints["falling:lower"] == -0.25);
  CHECK_THAT(analysis.max_violation, near(0.05));
}

TEST_CASE("subsystems keep their declarations") {
  Model model;
  Subsystem frame = model.subsystem("frame");
  const Subsystem::Labels sides{"left", "right"};
  const Expression widths = frame.variables("width", sides, {.lower = 0.1, .upper = 9});
  frame.require("floor", sides, widths >= std::vector{1.0, 2.0});
  Subsystem bay = frame.copies("bay", 3);
  const Expression height = bay.variable("height", {.lower = 0.1, .upper = 99});
  bay.require("floor", height >= bay.index() * bay.input("total", sum(widths)));
  Subsystem leg = model.labelled_copies("leg", sides);
  leg.output("share", sum(leg.deal("loads", std::vector{1.0, 2.0, 4.0}, {2, 1})));
  model.maximize(-sum(height));
  bay.note({{"frame.toml", 3}, "remember"});
  bay.attach(7);
  model.set_options({.method = Method::ks});

  const Result result = solve(model);
  CHECK((result.method == model.options().method && model.title().empty()));
  CHECK_THAT(result.objective, near(-18));
  CHECK_THAT(result.variables["frame.width[right]"], near(2));
  CHECK_THAT(result.variables["frame.bay[2].height"], near(6));
  CHECK((result.outputs["leg[left].share"] == 3 && bay.path() == "frame.bay"));
  CHECK(to_string(result.notes.at(0)) == "frame.toml:3: remember");
  CHECK(std::any_cast<int>(model.attachments().at(0)) == 7);
}

TEST_CASE("values keep their look-ups") {
  Values values(std::vector<Values::Pair>{{"a", 1}, {"b[1].c", 2}, {"b[2].c", 3}});
  values.numbers()[0] = 4;
  CHECK((values.size() == 3 && !values.empty() && Values().empty()));
  CHECK((values["a"] == 4 && values.path(1) == "b[1].c" && values.find("b[2].c") == 2U));
  CHECK(values.find_all("b.c") == std::vector<std::size_t>{1, 2});
  CHECK(values.list("b.c") == std::vector<double>{2, 3});
  CHECK_THROWS_AS(values["absent"], std::out_of_range);
}

TEST_CASE("components keep their contract") {
  using Scheme = DifferenceOptions::Scheme;
  Model model;
  const Expression x = model.variable("x", {.lower = 0.1, .upper = 9});
  const ComponentFactory factory = [] {
    return Component{.outputs = {{"y"}}, .values = product().values};
  };
  const Expression square = model.subsystem("first").component({x, x}, product())[0];
  model.require("cube", model.subsystem("second").component({square, x}, factory)[0] >= 8);
  model.minimize(x);
  for (const Scheme scheme :
       {Scheme::forward, Scheme::forward_relative, Scheme::central_relative}) {
    CHECK_THAT(solve(model, {.differences = {scheme}}).objective, near(2));
  }

  model.component({x}, Component{.outputs = {{"never"}},
                                 .values = [](auto, auto) { throw Abort{.cause = nullptr}; }});
  CHECK_THROWS_AS(solve(model), Abort);
}

TEST_CASE("bad input keeps its exception") {
  Model model;
  model.minimize(formula("unknown", {.file = "m.cpp", .line = 7}));
  try {
    solve(model);
    FAIL("nothing was thrown");
  } catch (const InputError& error) {
    const Diagnostic& fault = error.faults().at(0);
    CHECK((fault.where.file == "m.cpp" && fault.where.line == 7));
    CHECK_THAT(InputError(error.faults()).what(), contains(fault.message));
  }
  CHECK_THROWS_AS(throw InputError(Location{}, "cause"), std::runtime_error);
}

TEST_CASE("a check keeps its findings") {
  Model model = tie();
  Subsystem part = model.copies("part", 2);
  part.require("fits", part.variable("d") <= formula("area"));
  model.variable("spare");
  model.output("loop", formula("area + loop/2"), 1);
  model.require("given", formula("load") >= 1);

  const Findings findings = check(model);
  CHECK((findings.passed() && findings.problems.empty() && findings.notes.empty()));
  CHECK((findings.variables == 4 && findings.constraints == 4 && findings.blocks.count == 0));
  const Findings::Node& node = findings.subsystems.at(1);
  CHECK((node.path == "part" && node.parent == 0 && node.copies == 2));
  CHECK((node.local_variables.at(0) == "d" &&
         findings.subsystems[0].global_variables.at(0) == "area"));
  const Findings::Coupling& coupling = findings.couplings.at(0);
  CHECK((coupling.from == 0 && coupling.to == 1 && coupling.names.at(0) == "area"));
  CHECK((findings.loops.at(0).at(0) == "loop" && findings.unused_variables.at(0) == "spare"));
  CHECK(findings.constant_constraints.at(0) == "given");
  const Findings::DerivativeTest& test = findings.derivatives.at(0);
  CHECK((test.passed && test.error < 1e-3 && !(test.subject + test.worst).empty()));
  CHECK_FALSE(check(model, {.parameters = {{"load", {0}}}}).passed());

  std::ostringstream text;
  write_dot(text << findings, findings);
  CHECK_THAT(text.str(), contains("spare") && contains("digraph"));
}

TEST_CASE("a nested child keeps its optimum") {
  const Nested child(tie(), {"load"}, Options{});
  CHECK_THAT(child.solve(std::vector{2000.0}).objective, near(30));
  Model model;
  const Expression load = model.variable("load", {.lower = 500, .upper = 9000});
  model.minimize(model.component({load}, child.component())[0] + 60000 / load);
  const Result result = solve(model);
  CHECK_THAT(result.objective, near(60));
  CHECK_THAT(result.outputs["optimum"], WithinRel(30, 1e-2));
}

TEST_CASE("a quadratic program keeps its solver") {
  // The point of x + y >= 2 that is nearest to the origin.
  QuadraticProgram program{
      .hessian = {QuadraticProgram::Entry{.row = 0, .column = 0, .value = 2}, {1, 1, 2}},
      .cost = {0, 0},
      .lower = {0, 0},
      .upper = {5, 5},
      .matrix = {{0, 0, 1}, {0, 1, 1}},
      .row_lower = {2},
      .row_upper = {std::numeric_limits<double>::infinity()}};
  const QuadraticResult first = solve(program);
  CHECK((first.status == Status::optimal && first.message.empty() && first.steps > 0));
  CHECK_THAT(first.x.at(0), near(1));
  CHECK_THAT(first.objective, near(2));
  CHECK_THAT(first.multipliers.at(0), near(-2));
  CHECK_THAT(first.suboptimality, near(0));

  program.row_lower = {11};
  const QuadraticOptions warm{.epsilon = 0,
                              .start = first.x,
                              .support = QuadraticSupport{.constraints = first.support.constraints,
                                                          .objective = first.support.objective},
                              .max_steps = 100,
                              .should_stop = [] { return false; }};
  CHECK(solve(program, warm).conflict == std::vector<std::size_t>{0});
}

}  // namespace corbel::testing
