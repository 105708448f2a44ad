#include "corbel/subsystems/stock.hpp"

#include <cmath>
#include <numbers>

#include "truss/fixtures.hpp"

namespace corbel::testing {
namespace {

/// The least mass of any choice that passes, by trying every one that could be lighter.
double exhaustive_search(const Model& model, const Result& optimum,
                         const std::vector<StockSection>& catalogue) {
  const TrussResult truss = truss_results(model, optimum).at(0);
  std::vector<double> lengths(truss.groups.size());
  for (const TrussResult::Member& member : truss.members) {
    lengths[member.group] += member.length;
  }
  double least = INFINITY;
  double least_volume = INFINITY;
  const auto choices = static_cast<std::size_t>(std::pow(catalogue.size(), lengths.size()));
  for (std::size_t choice = 0; choice < choices; ++choice) {
    std::vector<Values::Pair> start;
    double volume = 0;
    for (std::size_t g = 0, rest = choice; g < lengths.size(); ++g, rest /= catalogue.size()) {
      const StockSection& section = catalogue[rest % catalogue.size()];
      volume += section.area * lengths[g];
      start.emplace_back("truss.area[" + truss.groups[g].name + "]", section.area);
      for (const auto& [name, value] : section.dimensions) {
        start.emplace_back("truss.section[" + truss.groups[g].name + "]." + name, value);
      }
    }
    if (volume < least_volume) {
      if (const Analysis trial = analyze(model, {.start = Values(start)});
          trial.max_violation <= 1e-6) {
        least = trial.objective;
        least_volume = volume;
      }
    }
  }
  return least;
}

TEST_CASE("on small random towers, the stock sizes are those of an exhaustive search") {
  const int seed = GENERATE(range(1, 13));
  CAPTURE(seed);
  std::mt19937 random(seed);
  TrussDesign design{.modulus = 1000,
                     .density = 1,
                     .area = {0.05, 20, 2},
                     .tension_limit = 12,
                     .compression_limit = 9,
                     .displacement_limits = {{0.25}}};
  std::vector<StockSection> catalogue;
  catalogue.reserve(6);
  for (int k = 0; k < 6; ++k) {
    catalogue.push_back({std::to_string(k), 0.3 * std::pow(1.7, k)});
  }
  if (seed % 2 == 0) {
    design.section = [](const Subsystem& s, const Bars& bars) { tube(s, bars, {1000, {0.1, 3}}); };
    for (StockSection& section : catalogue) {
      section.dimensions["d"] =
          std::sqrt(section.area) * (1.3 + static_cast<double>(random() % 7) / 20);
    }
  }
  const Model model = truss_model(random_tower(random, 6, 4), design);
  const Result optimum = solve(model);
  REQUIRE(optimum.status == Status::optimal);
  const StockDesign stock = choose_stock(model, optimum, catalogue);
  REQUIRE(stock.feasible);
  CHECK_THAT(stock.mass, WithinRel(exhaustive_search(model, optimum, catalogue), 1e-12));
  CHECK_THAT(stock.excess, WithinRel(stock.mass / optimum.objective - 1, 1e-12));
}

TEST_CASE("the ten-bar truss reaches the best published mass for the 42 standard areas") {
  std::vector<StockSection> catalogue;
  for (const double area :
       {1.62, 1.80, 1.99, 2.13, 2.38, 2.62, 2.63, 2.88, 2.93, 3.09, 3.13, 3.38, 3.47, 3.55,
        3.63, 3.84, 3.87, 3.88, 4.18, 4.22, 4.49, 4.59, 4.80, 4.97, 5.12, 5.74, 7.22, 7.97,
        11.5, 13.5, 13.9, 14.2, 15.5, 16.0, 16.9, 18.8, 19.9, 22.0, 22.9, 26.5, 30.0, 33.5}) {
    catalogue.push_back({std::to_string(area), area});
  }
  const Model model = example_truss("ten_bar/model.toml");
  const StockDesign stock = choose_stock(model, solve(model), catalogue);
  CHECK(stock.feasible);
  CHECK_THAT(stock.mass, WithinAbs(5490.74, 0.01));
}

TEST_CASE("a catalogue that is too weak, or out of bounds, is never passed off as a design") {
  const Model model = truss_model(
      bracket_layout(), {.modulus = 1000, .density = 1, .area = {1, 100}, .tension_limit = 10});
  const Result optimum = solve(model);
  const StockDesign stock = choose_stock(model, optimum, {{"small", 2}, {"large", 4}});
  CHECK_FALSE(stock.feasible);
  CHECK(stock.trusses[0].groups[1].stock == "large");
  CHECK_THROWS_WITH(choose_stock(model, optimum, {{"huge", 500}}), contains("truss.area[strut]"));
}

TEST_CASE("a stock member shows its strength, and not a rule on its wall that is just met") {
  TrussDesign design{
      .modulus = 1e7, .density = 1, .area = {1, 100}, .tension_limit = 10, .compression_limit = 10};
  design.section = [](Subsystem section, const Bars& bars) {
    section.require("wall", bars.area >= 50);
  };
  TrussLayout layout = bracket_layout();
  layout.loads.push_back({"idle", "tip", {0, -1}});
  const Model model = truss_model(layout, design);
  const TrussResult truss =
      choose_stock(model, solve(model), {{"least", 50}, {"more", 60}}).trusses.at(0);
  for (const TrussResult::Member& member : truss.members) {
    const MemberCheck& check = member.checks.at(0);
    CHECK(member.governing_limit == (member.stress[0] > 0 ? "tension" : "compression"));
    CHECK_THAT(check.demand, WithinRel(std::abs(member.stress[0]), 1e-9));
    CHECK_THAT(check.capacity, WithinRel(10.0, 1e-9));
  }
  CHECK_THAT(quantities(truss).at(0).mass, WithinRel(truss.mass, 1e-12));
}

TEST_CASE("a catalogue gives tubes by their outside, and is never misread") {
  const Model model = example_truss("footbridge/model.toml");
  const Scratch scratch;
  const auto read = [&](const std::string& text) {
    return read_catalogue(scratch.write("c.csv", text), model);
  };
  const StockSection section = read("name,outer_diameter,t\nA,0.11,0.01\n").at(0);
  CHECK_THAT(section.area, WithinRel(std::numbers::pi * (0.11 * 0.11 - 0.09 * 0.09) / 4, 1e-12));
  CHECK_THAT(section.dimensions.at("d"), WithinRel(0.1, 1e-12));
  CHECK(read("name,area,d,t\nA,3.14e-3,0.1,0.01\n").at(0).dimensions.at("d") == 0.1);
  CHECK_THROWS_WITH(read("name,area,D,t\nA,3.14e-3,0.11,0.01\n"), contains("outer_diameter"));
  CHECK_THROWS_WITH(read("name,area\nA,3e-3\n"), contains("lacks the column d"));
  CHECK_THROWS_WITH(read("name,area [cm2],d [mm]\nA,31,100\n"), contains("not of one system"));
  CHECK_THROWS_WITH(read("name,area,d\nA,3e-3,0.1\nA,4e-3,0.1\n"), contains("c.csv:3: duplicate"));
}

}  // namespace
}  // namespace corbel::testing
