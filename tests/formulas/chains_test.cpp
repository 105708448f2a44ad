#include <fmt/core.h>

#include <cmath>

#include "formulas/models.hpp"
#include "model/probing.hpp"

namespace corbel::testing {
namespace {

/// A hanging cable of constant stress, whose own weight is e^3 − 1 times its load.
const std::string cable = R"toml(
  parameters = { N = 1000, L = 3 }
  objective.minimize = "sum(piece.weight)"
  [subsystems.piece]
  count = "N"
  variables.area = { lower = 1e-3, upper = 1e6, start = 1 }
  outputs.weight = "area*L/N"
  outputs.load = "previous(load, 1) + weight"
  constraints.stress = "load/area <= 1"
)toml";

double cable_weight(double pieces, double length) {
  return std::pow(1 - length / pieces, -pieces) - 1;
}

Model distinct_pieces(int count) {
  Model model;
  Expression load = 1.0;
  for (int k = 0; k < count; ++k) {
    Subsystem piece = model.subsystem(fmt::format("piece{}", k));
    const Expression area = piece.variable("area", {.lower = 1e-3, .upper = 1e3, .start = 1});
    load = piece.output("load", load + area / count);
    piece.require("stress", load / area <= 1);
  }
  model.minimize(load - 1);
  return model;
}

}  // namespace

TEST_CASE("neighbours end at the ends of each parent's own copies") {
  const Analysis found = analyze(model_from(R"toml(
    parameters.heights = [5, 7, 11]
    [subsystems.mast]
    count = 2
    [subsystems.mast.subsystems.storey]
    count = "index + 1"
    outputs.h = "heights[index]"
    outputs.top = "previous(top, 100) + h"
    outputs.above = "next(above + h, 0)"
    outputs.pair = "sum(previous(concat(h, index), 0))"
    outputs.a = "previous(b, 1)"
    outputs.b = "previous(a, 0) + a"
  )toml"));
  CHECK(found.outputs.list("mast.storey.top") == Numbers{105, 112, 105, 112, 123});
  CHECK(found.outputs.list("mast.storey.above") == Numbers{7, 0, 18, 11, 0});
  CHECK(found.outputs.list("mast.storey.pair") == Numbers{0, 6, 0, 6, 9});
  CHECK(found.outputs.list("mast.storey.b") == Numbers{1, 2, 1, 2, 3});
}

TEST_CASE("a recurrence has exact derivatives, formed or not") {
  const double count = GENERATE(1, 7, 140);
  const Model model = model_from(R"toml(
    parameters.N = 1
    variables.c = { start = 0.3 }
    objective.minimize = "link.u[N] + link.v[1]"
    [subsystems.link]
    count = "N"
    variables.x = { start = "1 + sin(index)/2" }
    outputs.u = "tanh(previous(u, c)*x) + c*previous(x, 2)"
    outputs.v = "next(v, c)*cos(u) + x"
    constraints.both = "u*v <= x"
  )toml");
  const Probed probed(model, {.parameters = {{"N", {count}}}}, detail::Jacobians::formed_if_small);
  CHECK(probed.layout.has_remainder == (count > 100));
  CHECK(probed.derivative_error() < 1e-7);
}

TEST_CASE("a long chain reaches its closed form with a sparse Jacobian") {
  const Model model = model_from(cable);
  CHECK(Probed(model, {}, detail::Jacobians::formed_if_small).layout.pattern.entries() == 1000);
  const Result result =
      optimum_of(model, {.method = GENERATE(Method::dual, Method::ks), .sensitivities = {"L"}});
  CHECK_THAT(result.objective, WithinRel(cable_weight(1000, 3), 1e-5));
  CHECK_THAT(result.sensitivities["L"], WithinRel(std::pow(0.997, -1001), 1e-4));
}

TEST_CASE("a short chain suits every method") {
  const Method method = GENERATE(Method::dual, Method::newton, Method::reduced_gradient);
  const Result result =
      optimum_of(model_from(cable), {.method = method, .parameters = {{"N", {12}}}});
  CHECK_THAT(result.objective, WithinRel(cable_weight(12, 3), 1e-5));
}

TEST_CASE("a chain of distinct subsystems is sparse too") {
  const Model model = distinct_pieces(400);
  CHECK(Probed(model, {}, detail::Jacobians::formed_if_small).layout.pattern.entries() < 2000);
  CHECK_THAT(optimum_of(model).objective, WithinRel(cable_weight(400, 1), 1e-5));
}

TEST_CASE("limits on what a chain adds up get exact gradients") {
  // Least Σ a with Σ k/a <= 1 is (Σ √k)².
  const Result result = optimum_of(model_from(R"toml(
    objective.minimize = "sum(spring.a)"
    [subsystems.spring]
    count = 300
    variables.a = { lower = 1, upper = 1e6 }
    outputs.stretch = "previous(stretch, 0) + index/a"
    constraints.travel = "stretch <= 1"
  )toml"));
  double roots = 0;
  for (int k = 1; k <= 300; ++k) {
    roots += std::sqrt(k);
  }
  CHECK_THAT(result.objective, WithinRel(roots * roots, 1e-5));
}

TEST_CASE("a chain that runs both ways is a loop") {
  const std::string rod = "[subsystems.node]\ncount = 4\noutputs.T = ";
  const std::string mean = "\"(previous(T, 0) + next(T, 10))/2\"";
  CHECK_THAT(faults_from(rod + mean), contains("give an output on each way round it a start"));
  const std::string started = rod + "{ start = 1, formula = " + mean + " }";
  CHECK_THAT(analyze(model_from(started)).outputs["node[3].T"], WithinRel(6, 1e-10));
}

TEST_CASE("the wind tower reaches Ipopt's optimum") {
  const Result result = optimum_of(load(source_file("examples/wind_tower.toml")));
  CHECK_THAT(result.objective, WithinRel(222578.686, 5e-6));
}

TEST_CASE("faulty neighbours and entries are named") {
  const auto [text, message] = GENERATE(table<std::string, std::string>({
      {"outputs.a = 'previous(a, 0)'",
       "model.toml:1: in output 'a': previous() and next() work only"},
      {"outputs.a = 'concat(1, 2)[3]'", "there is no entry 3 in a list of 2"},
      {"outputs.a = 'concat(1, 2)[1.5]'", "there is no entry 1.5"},
      {"variables.k = {}\noutputs.a = 'concat(1, 2)[k]'",
       "the number of an entry may depend on parameters alone"},
      {"outputs.a = 's[1].b'", "the number of a copy comes last"},
      {"outputs.a = 'next(1)'", "next takes (x, last)"},
      {"[subsystems.s]\ncount = 3\noutputs.a = 'previous(a, 0) + concat(1, 2)'",
       "must be one number"},
  }));
  CHECK_THAT(faults_from(text), contains(message));
}

TEST_CASE("the copy in which a chain loses its value is named") {
  const Analysis found = analyze(model_from(R"toml(
    objective.minimize = "s.a[5]"
    [subsystems.s]
    count = 5
    outputs.a = "sqrt(previous(a, 4)) - 1.5"
  )toml"));
  CHECK_THAT(found.message, contains("is undefined in output 's[3].a'"));
}

TEST_CASE("the names of the new functions are still free for values") {
  const Model model =
      model_from("parameters = { max = 3, next = [2, 5] }\noutputs.spline = 'max(max, next[2])'");
  CHECK(analyze(model).outputs["spline"] == 5);
}

}  // namespace corbel::testing
