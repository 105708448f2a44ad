#include "sequence/random_model.hpp"

#include "support/testing.hpp"

using namespace corbel;
using namespace corbel::testing;

namespace {

void check_agreement(const RandomModel& random) {
  const Result flat = solve(random.as_flat(), {.method = Method::dual});
  CHECK(flat.status == Status::optimal);
  for (const Method method : {Method::dual, Method::ks}) {
    INFO(to_string(method));
    const Result result = solve(random.as_hierarchy(), {.method = method});
    CHECK(result.status == Status::optimal);
    CHECK_THAT(result.objective, WithinRel(flat.objective, 1e-6));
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
  for (unsigned seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    check_agreement(RandomModel(
        {.levels = 3 + static_cast<int>(seed % 2), .cross_links = seed % 4 != 1}, seed));
  }
}

TEST_CASE(
    "Weak duality confirms every optimum of badly scaled models, and infeasible ones have none") {
  for (unsigned seed = 0; seed < 60; ++seed) {
    const RandomModel::Recipe recipe{.levels = 1 + static_cast<int>(seed % 3),
                                     .cross_links = true,
                                     .decades = 9,
                                     .infeasible = seed % 4 == 0};
    const RandomModel random(recipe, seed);
    for (const Method method : {Method::automatic, Method::dual, Method::ks}) {
      INFO("seed " << seed << " by " << to_string(method));
      const Result result = solve(random.as_hierarchy(), {.method = method});
      CHECK(result.status == (recipe.infeasible ? Status::infeasible : Status::optimal));
      if (result.status == Status::optimal) {
        CHECK(random.violation(result) < 2e-6);
        CHECK(random.gap(result) < 1e-4);
      }
    }
  }
}
