#include "verdicts/planted.hpp"

#include "corbel/corbel.hpp"
#include "verdicts/methods.hpp"

namespace corbel::testing {
namespace {

using Start = Planted::Start;

void check_optima(const Planted::Recipe& recipe, Method method) {
  for (unsigned seed = 0; seed < 6; ++seed) {
    INFO("seed " << seed << " by " << to_string(method));
    const Planted planted(recipe, seed);
    const Result result = solve(planted.model, {.method = method});
    CHECK(to_string(result.status) == "optimal");
    CHECK_THAT(result.objective, WithinRel(planted.optimum, 1e-5));
  }
}

TEST_CASE("the optimum depends neither on the start nor on the units") {
  const Method method = each_method();
  for (const Start start : {Start::anywhere, Start::zero, Start::on_bounds}) {
    for (const double decades : {0, 9}) {
      CAPTURE(start, decades);
      check_optima({.start = start, .decades = decades}, method);
    }
  }
}

TEST_CASE("rows that repeat each other or have no multiplier do not stall a method") {
  check_optima({.start = Start::zero, .decades = 3, .degenerate = true}, each_method());
}

TEST_CASE("a model that is barely feasible is solved") {
  check_optima({.decades = 3, .shortfall = -1e-3}, each_method());
}

TEST_CASE("a model that is barely infeasible names only rows that are violated") {
  const Method method = each_method();
  for (unsigned seed = 0; seed < 4; ++seed) {
    INFO("seed " << seed << " by " << to_string(method));
    const Result result =
        solve(Planted({.decades = 3, .shortfall = 1e-2}, seed).model, {.method = method});
    CHECK(to_string(result.status) == "infeasible");
    CHECK_THAT(result.conflict, Catch::Matchers::VectorContains(std::string("budget")));
    for (const std::string& name : result.conflict) {
      CHECK(result.constraints[name] > 0);
    }
  }
}

}  // namespace
}  // namespace corbel::testing
