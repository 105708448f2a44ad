// Small models that tempt a solver into a wrong verdict.

#include <cmath>
#include <regex>

#include "corbel/corbel.hpp"
#include "support/scratch.hpp"
#include "verdicts/methods.hpp"

namespace corbel::testing {
namespace {

Model model_of(const std::string& text) {
  const Scratch folder;
  return load(folder.write("model.toml", text));
}

Result optimum_of(const Model& model, Method method = Method::automatic) {
  Result result = solve(model, {.method = method});
  INFO(to_string(method) << ": " << result.message);
  CHECK(to_string(result.status) == "optimal");
  return result;
}

std::string notes_of(const Analysis& analysis) {
  std::string text;
  for (const Diagnostic& note : analysis.notes) {
    text += note.message + "\n";
  }
  return text;
}

TEST_CASE("a variable that starts small is judged by the room that it has") {
  const Model model = model_of(R"(
    objective.minimize = "cheap + 2*dear"
    variables.cheap = { lower = 1e-6, upper = 20, start = 1e-6 }
    variables.dear = { lower = 1e-6, upper = 20, start = 10 }
    constraints.demand = "cheap + dear >= 10")");
  CHECK_THAT(optimum_of(model, each_method()).objective, WithinRel(10.000001, 3e-6));
}

TEST_CASE("a variable that starts at 0 may have to grow to 1e9") {
  const Method method = each_method();
  for (const double most_area : {1.0, 0.015}) {
    Model model;
    Subsystem span = model.subsystem("span");
    const auto area = span.variable("A", {1e-4, most_area, 0.01});
    span.require("crack", 2e7 / area - span.variable("prestress", {0, 1e9, 0}) <= 1e9);
    model.minimize(area);
    CHECK_THAT(optimum_of(model, method).objective, WithinRel(0.01, 1e-5));
  }
}

TEST_CASE("the point where an equality touches a bound is no optimum") {
  const Model model = model_of(R"(
    objective.minimize = "x"
    variables.x = { lower = -1, upper = 1, start = 0.5 }
    variables.y = { lower = 0, upper = 1, start = 0.75 }
    constraints.circle = "x^2 + y^2 == 1")");
  CHECK_THAT(optimum_of(model, each_method()).objective, WithinAbs(-1, 1e-5));
}

TEST_CASE("a row in small units is measured by its slopes") {
  Model model;
  const auto side = model.variable("side", {0.005, 0.2, 0.005});
  model.require("stiff", (5e-7 - pow(side, 4) / 12 <= 0).relative_to_slopes());
  model.minimize(side * side);
  CHECK_THAT(optimum_of(model).variables["side"], WithinRel(std::pow(6e-6, 0.25), 1e-5));
}

TEST_CASE("an objective with no floor is recognised in few analyses") {
  const Result result =
      solve(model_of(GENERATE("objective.minimize = '-exp(x)'\nvariables.x.lower = 0",
                              "objective.minimize = 'x'\nvariables = { x = {}, y = {} "
                              "}\nconstraints.total = 'x + y >= 1'")));
  CHECK(to_string(result.status) == "unbounded");
  CHECK(result.analyses < 60);
}

TEST_CASE("a floor that is very far away is no proof that there is none") {
  const Model model =
      model_of("objective.minimize = '-x'\nvariables.x.lower = 0\nconstraints.far = 'x <= 1e15'");
  CHECK_THAT(optimum_of(model).objective, WithinRel(-1e15, 1e-5));
}

TEST_CASE("a geometric program takes few analyses, and needs no starts") {
  const std::string text = contents(source_file("tests/cases/aircraft.toml"));
  const Result started = optimum_of(model_of(text));
  CHECK_THAT(started.objective, WithinRel(6326.5429, 1e-5));
  CHECK(started.analyses <= 40);
  const Model bare = model_of(std::regex_replace(text, std::regex(", start = [^ ]+"), ""));
  CHECK_THAT(optimum_of(bare).objective, WithinRel(6326.5429, 1e-5));
}

TEST_CASE("an optimum where a perspective function has its cusp is reached") {
  const Model model = model_of(R"toml(
    objective.minimize = "1/(1+b0*log(1+p0/b0)) + 1/(1+b1*log(1+0.9*p1/b1)) + 1/(1+b2*log(1+0.1*p2/b2))"
    variables = { b0.lower = 0, b1.lower = 0, b2.lower = 0, p0.lower = 0, p1.lower = 0, p2.lower = 0 }
    constraints.band = "b0 + b1 + b2 <= 1"
    constraints.power = "p0 + p1 + p2 <= 1")toml");
  // By SLSQP.
  CHECK_THAT(optimum_of(model).objective, WithinRel(2.499495, 1e-5));
}

TEST_CASE("a solve that is cut short prefers a light point that is nearly feasible") {
  const Model model = load(source_file("examples/stepped_beam.toml"));
  for (int iterations = 1; iterations < 6; ++iterations) {
    const Result result = solve(model, {.method = Method::dual, .max_iterations = iterations});
    for (const Iteration& seen : result.history) {
      CHECK((seen.max_violation > 1e-4 || result.objective <= 1.01 * seen.objective));
    }
  }
}

TEST_CASE("an analysis that prints six digits ends at the accuracy that it allows, and says so") {
  const auto six_digits = [](double value) {
    const double unit = std::pow(10, std::floor(std::log10(value)) - 5);
    return unit * std::round(value / unit);
  };
  Model model;
  const auto x = model.variable("x", {0.1, 10, 5});
  const auto y = model.variable("y", {0.1, 10, 4});
  const Component analysis{
      .outputs = {{"sag"}},
      .values = [&](auto in, auto out) { out[0] = six_digits(1 / in[0] + 4 / in[1]); },
      .step = 1e-2};
  model.require("stiff", model.subsystem("code").component({x, y}, analysis)[0] <= 2);
  model.minimize(x + y);
  const Result result = solve(model, {.feasibility = 1e-5});
  CHECK(to_string(result.status) == "optimal");
  CHECK_THAT(result.objective, WithinRel(4.5, 1e-4));
  CHECK(result.analyses < 60);
  CHECK(result.component_runs > static_cast<std::size_t>(result.analyses));
  CHECK((result.noise > 0) == (result.kkt_residual > 1e-6));
  CHECK((notes_of(result).find("noise") != std::string::npos) == (result.noise > 0));
}

TEST_CASE("a gradient of zeros gets a warning, and a right one gets none") {
  for (const double factor : {0, 2}) {
    Model model;
    const Component bowl{.outputs = {{"f"}},
                         .values = [](auto in, auto out) { out[0] = 1 + std::pow(in[0] - 1, 2); },
                         .jacobian = [=](auto in, auto out) { out[0] = factor * (in[0] - 1); }};
    model.minimize(model.subsystem("bowl").component({model.variable("x", {.start = 5})}, bowl)[0]);
    CHECK((notes_of(solve(model)).find("derivatives look wrong") != std::string::npos) ==
          (factor == 0));
  }
}

TEST_CASE("a start that misses its bound by rounding gets no warning") {
  const Model model = model_of(
      "objective.minimize = 'x'\nvariables.x = { lower = '0.1 + 0.2', upper = 1, start = 0.3 }");
  CHECK(notes_of(optimum_of(model)).empty());
}

}  // namespace
}  // namespace corbel::testing
