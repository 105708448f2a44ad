#include "study/sampling.hpp"

#include <cmath>
#include <limits>
#include <set>

#include "study/cases.hpp"
#include "support/testing.hpp"

namespace corbel::detail {
namespace {

using testing::contains;
using testing::WithinAbs;
using testing::WithinRel;
using Sampling = Study::Sampling;

TEST_CASE("a Latin hypercube has one point in each stratum of each dimension") {
  const std::size_t count = GENERATE(1, 2, 3, 16, 17, 1000);
  const Sampler sampler(Sampling::latin_hypercube, count, 3, 7);
  for (std::size_t dimension = 0; dimension < 3; ++dimension) {
    std::set<double> strata;
    for (std::size_t point = 0; point < count; ++point) {
      strata.insert(std::floor(sampler.coordinate(point, dimension) * static_cast<double>(count)));
    }
    CHECK(strata.size() == count);
    CHECK(*strata.begin() == 0);
    CHECK(*strata.rbegin() == static_cast<double>(count - 1));
  }
}

TEST_CASE("samples integrate a product over the cube, so their dimensions are independent") {
  // The integral of x y z is 1/8; with x = y = z the mean would be 1/4.
  const auto [method, error] = GENERATE(std::pair(Sampling::latin_hypercube, 4e-3),  //
                                        std::pair(Sampling::sobol, 1e-4));
  const Sampler sampler(method, 4096, 3, GENERATE(0, 1));
  double sum = 0;
  for (std::size_t k = 0; k < 4096; ++k) {
    sum += sampler.coordinate(k, 0) * sampler.coordinate(k, 1) * sampler.coordinate(k, 2);
  }
  CHECK_THAT(sum / 4096, WithinAbs(0.125, error));
}

TEST_CASE("Sobol's first two dimensions are a (0, 8, 2)-net") {
  const Sampler sampler(Sampling::sobol, 256, 2, 3);
  for (int across = 1; across <= 256; across *= 2) {
    const int up = 256 / across;
    std::set<std::pair<double, double>> boxes;
    for (std::size_t k = 0; k < 256; ++k) {
      boxes.emplace(std::floor(sampler.coordinate(k, 0) * across),
                    std::floor(sampler.coordinate(k, 1) * up));
    }
    CHECK(boxes.size() == 256);
  }
}

TEST_CASE("the seed changes the samples") {
  const Sampling method = GENERATE(Sampling::latin_hypercube, Sampling::sobol);
  CHECK(Sampler(method, 10, 1, 1).coordinate(4, 0) != Sampler(method, 10, 1, 2).coordinate(4, 0));
}

TEST_CASE("starts are drawn between the bounds, or around the usual start") {
  constexpr double open = std::numeric_limits<double>::infinity();
  CHECK(draw_start(-2, 6, 1, 0.25) == 0);
  CHECK_THAT(draw_start(1e-6, 1, 1, 0.5), WithinRel(1e-3, 1e-12));
  CHECK(draw_start(3, 3, 3, 0.7) == 3);
  CHECK(draw_start(0, open, 2, 0.5) == 11);
  CHECK(draw_start(-open, open, 0, 0.75) == 5);
}

TEST_CASE("cases combine the table, the grid and the starts, the last varying fastest") {
  const Study study{.table = {{"a", {1, 2}}, {"b", {10, 20}}},
                    .grid = {{.parameter = "c", .from = 0.1, .to = 0.5, .steps = 5}},
                    .starts = 3};
  const Cases cases(study);
  REQUIRE(cases.size() == 30);
  CHECK(cases.values(2) == std::vector<double>{1, 10, 0.1});
  CHECK(cases.start(2) == 2);
  CHECK(cases.values(6) == std::vector<double>{1, 10, 0.3});
  CHECK(cases.values(29) == std::vector<double>{2, 20, 0.5});
}

TEST_CASE("a grid's steps are the decimals that a person would write") {
  const Study study{
      .grid = {{.parameter = "a", .from = -0.3, .to = 0.6, .steps = 4},
               {.parameter = "b", .from = 1e8, .to = 1e5, .steps = 4, .logarithmic = true}}};
  const Cases cases(study);
  CHECK(cases.values(5) == std::vector<double>{0, 1e7});
  CHECK(cases.values(10) == std::vector<double>{0.3, 1e6});
}

TEST_CASE("samples of a list take each of its values equally often") {
  const Study study{.samples = {.count = 30, .factors = {{"a", {5, 7, 11}}}}};
  const Cases cases(study);
  std::multiset<double> taken;
  for (std::size_t k = 0; k < cases.size(); ++k) {
    taken.insert(cases.values(k)[0]);
  }
  CHECK((taken.count(5) == 10 && taken.count(7) == 10 && taken.count(11) == 10));
}

TEST_CASE("all faults of the factors come at once") {
  const Study study{
      .table = {{"a", {1, 2}}, {"b", {1}}},
      .samples = {.count = 4},
      .grid = {{"a", {1}}, {.parameter = "c", .from = -1, .to = 1, .logarithmic = true}}};
  CHECK_THROWS_WITH(Cases(study),
                    contains("'a' is varied twice") && contains("'b' needs a value in every row") &&
                        contains("'c' needs positive ends") && contains("at least 2 'steps'") &&
                        contains("a parameter to vary"));
}

TEST_CASE("a number of cases that would wrap around is past the limit") {
  const std::size_t steps = std::size_t{1} << 32;
  const Study study{.grid = {{.parameter = "a", .to = 1, .steps = steps},
                             {.parameter = "b", .to = 1, .steps = steps}}};
  CHECK_THROWS_WITH(Cases(study), contains("the limit is 100000000"));
}

}  // namespace
}  // namespace corbel::detail
