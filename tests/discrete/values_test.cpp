#include <random>

#include "corbel/corbel.hpp"
#include "support/scratch.hpp"
#include "support/testing.hpp"

namespace corbel::testing {
namespace {

Result solved(const std::string& text) {
  const Scratch scratch;
  return solve(load(scratch.write("model.toml", text)));
}

TEST_CASE("random knapsacks reach the optimum of dynamic programming") {
  std::mt19937 random(GENERATE(range(1, 5)));
  constexpr std::size_t capacity = 150;
  std::vector<double> weights;
  std::vector<double> gains;
  std::vector<double> best(capacity + 1);
  for (int item = 0; item < 8; ++item) {
    const std::size_t weight = 7 + random() % 30;
    weights.push_back(static_cast<double>(weight));
    gains.push_back(static_cast<double>(weight + random() % 15));
    for (int copy = 0; copy < 3; ++copy) {
      for (std::size_t room = capacity; room >= weight; --room) {
        best[room] = std::max(best[room], best[room - weight] + gains.back());
      }
    }
  }
  Model model;
  const Expression count = model.variables("count", {"a", "b", "c", "d", "e", "f", "g", "h"},
                                           {.lower = 0, .upper = 3, .integer = true});
  model.require("room", sum(count * weights) <= static_cast<double>(capacity));
  model.maximize(sum(count * gains));
  const Result result = solve(model);
  CHECK(result.status == Status::optimal);
  CHECK(result.objective == best[capacity]);
  CHECK(result.stock.value().continuous_objective >= result.objective * (1 - 1e-6));
}

TEST_CASE("Sandgren's pressure vessel reaches its proven optimum, with its other variables free") {
  const Result result = solved(R"toml(
    objective.minimize = "0.6224*ts*R*L + 1.7781*th*R^2 + 3.1661*ts^2*L + 19.84*ts^2*R"
    outputs = { ts = "shell/16", th = "head/16" }
    [variables]
    shell = { lower = 1, upper = 99, integer = true }
    head = { lower = 1, upper = 99, integer = true }
    R = { lower = 10, upper = 200 }
    L = { lower = 10, upper = 200 }
    [constraints]
    hoop = "0.0193*R <= ts"
    dome = "0.00954*R <= th"
    volume = "pi*R^2*L + 4/3*pi*R^3 >= 1296000"
  )toml");
  CHECK(result.status == Status::optimal);
  CHECK_THAT(result.objective, WithinRel(6059.714, 1e-5));
  CHECK(result.variables["shell"] == 13);
  CHECK(result.variables["head"] == 7);
}

TEST_CASE("integers need no bounds, and a coupled objective no constraint") {
  const Result result = solved(R"toml(
    objective.minimize = "(x - 1000.4)^2 + 20*(x + y - 0.6)^2"
    variables = { x = { integer = true }, y = { integer = true } }
  )toml");
  CHECK(result.variables["x"] == 1000);
  CHECK(result.variables["y"] == -999);
}

TEST_CASE("a few values are all tried, within the variable's bounds") {
  const Result result = solved(R"toml(
    objective.minimize = "b*h"
    variables.b = { values = [4, 1.5, 2, 3], lower = 2 }
    variables.h = { values = [4, 6, 8, 10] }
    constraints.strong = "b*h^2 >= 130"
  )toml");
  CHECK(result.objective == 20);
  CHECK(result.stock.value().is_exhaustive);
  CHECK(result.stock.value().choices.at(0).second == "2");
  CHECK_THAT(result.stock.value().excess, WithinAbs(0, 0.25));
}

TEST_CASE("a limit that lies between two values is never passed") {
  const std::string head = "objective.minimize = 'x'\nvariables.x = ";
  CHECK(solved(head + "{ values = [1, 2] }\nconstraints.gap = '1.2 <= x <= 1.8'").status ==
        Status::infeasible);
  CHECK_THROWS_WITH(solved(head + "{ lower = 0.2, upper = 0.8, integer = true }"),
                    contains("model.toml:2: the variable 'x' has no whole number"));
  CHECK_THROWS_WITH(solved(head + "{ values = [] }"), contains("one number or more"));
}

}  // namespace
}  // namespace corbel::testing
