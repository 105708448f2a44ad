#include "sequence/random_model.hpp"

#include "support/testing.hpp"

using namespace corbel;
using namespace corbel::testing;

namespace {

/// Compared with this, an objection is printed when a check fails.
const std::string confirmed;

void check_agreement(const RandomModel& random) {
  const Result flat = solve(random.as_flat(), {.method = Method::dual});
  CHECK(flat.status == Status::optimal);
  CHECK(random.objection(flat) == confirmed);
  for (const Method method : {Method::dual, Method::ks}) {
    INFO(to_string(method));
    const Result result = solve(random.as_hierarchy(), {.method = method});
    CHECK(result.status == Status::optimal);
    CHECK(random.objection(result) == confirmed);
    CHECK_THAT(result.objective, WithinRel(flat.objective, 1e-6));
  }
}

/// Every fourth model is infeasible, and the units of all spread over eighteen powers of ten.
void check_badly_scaled(Method method, unsigned seeds, unsigned most_levels) {
  for (unsigned seed = 0; seed < seeds; ++seed) {
    INFO("seed " << seed << " by " << to_string(method));
    const RandomModel::Recipe recipe{.levels = 1 + static_cast<int>(seed % most_levels),
                                     .cross_links = true,
                                     .decades = 9,
                                     .infeasible = seed % 4 == 0,
                                     .quadratic = method == Method::qp};
    const RandomModel random(recipe, seed);
    const Result result = solve(random.as_hierarchy(), {.method = method});
    CHECK(to_string(result.status) == (recipe.infeasible ? "infeasible" : "optimal"));
    if (result.status == Status::optimal) {
      CHECK(random.objection(result) == confirmed);
    }
  }
}

}  // namespace

TEST_CASE("The two methods agree on random two-level models") {
  for (unsigned seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    check_agreement(RandomModel({.levels = 2}, seed));
  }
}

TEST_CASE("dual, ks and the flat form agree on random hierarchies of up to four levels") {
  for (unsigned seed = 0; seed < affordable(20); ++seed) {
    CAPTURE(seed);
    check_agreement(RandomModel(
        {.levels = 3 + static_cast<int>(seed % 2), .cross_links = seed % 4 != 1}, seed));
  }
}

TEST_CASE("Weak duality confirms each optimum of badly scaled models; infeasible ones have none") {
  for (const Method method :
       {Method::automatic, Method::dual, Method::ks, Method::reduced_gradient, Method::qp}) {
    check_badly_scaled(method, affordable(60), 3);
  }
}

TEST_CASE("Weak duality confirms each optimum that interpolation finds without derivatives") {
  check_badly_scaled(Method::interpolation, 20, 1);
}

TEST_CASE("The independent check objects to whatever is not the optimum") {
  for (unsigned seed = 0; seed < 10; ++seed) {
    CAPTURE(seed);
    const RandomModel random({.decades = 9}, seed);
    const Result optimum = solve(random.as_hierarchy());
    REQUIRE(random.objection(optimum) == confirmed);

    // The objective rises with x0, so a smaller one must break a constraint or a bound.
    Result too_light = optimum;
    too_light.variables.numbers()[too_light.variables.find("x0").value()] *= 0.99;
    CHECK_THAT(random.objection(too_light), contains("violation"));

    Result misreported = optimum;
    misreported.objective *= 0.999;
    CHECK_THAT(random.objection(misreported), contains("misreport"));

    // Feasible and truly reported, but held 1 % away from the optimum.
    Model held = random.as_hierarchy();
    held.require("held", formula("x0") >= 1.01 * optimum.variables["x0"]);
    const Result heavy = solve(held);
    REQUIRE(heavy.status == Status::optimal);
    CHECK_THAT(random.objection(heavy), contains("gap"));
  }
}
