// Never edited, only added to: see frozen.hpp.

#include <cmath>
#include <numbers>
#include <sstream>

#include "compatibility/frozen.hpp"
#include "corbel/corbel.hpp"
#include "corbel/subsystems/ode.hpp"
#include "corbel/subsystems/registry.hpp"
#include "corbel/subsystems/sections.hpp"
#include "corbel/subsystems/stock.hpp"
#include "corbel/subsystems/terminal_control.hpp"
#include "corbel/subsystems/truss.hpp"
#include "corbel/subsystems/truss_results.hpp"

namespace corbel::testing {
namespace {

using namespace subsystems;

/// The strut, 1200 long, carries -40000, and the tie, 1500 long, 50000. Their areas are 400 and
/// 200.
Model bracket() {
  const Location here = Location::here();
  const TrussLayout layout{
      .nodes = {TrussLayout::Node{
                    .id = "foot", .position = {0, 0, 0}, .fixed = "xy", .where = here},
                {"head", {0, 900}, "xy"},
                {"tip", {1200, 0}}},
      .members =
          {TrussLayout::Member{
               .id = "1", .node_a = "foot", .node_b = "tip", .group = "strut", .where = here},
           {"tie", "head", "tip"}},
      .loads = {TrussLayout::Action{
          .load_case = "hoist", .node = "tip", .value = {0, -3e4, 0}, .where = here}},
      .settlements = {{"sink", "foot", {0, -1}}},
      .gravity = {0, -9.81, 0},
      .gravity_cases = {"weight"}};
  const TrussDesign design{
      .modulus = 2.1e5,
      .density = 1e-6,
      .area = {.lower = 10, .upper = 5000},
      .tension_limit = 200,
      .compression_limit = 100,
      .displacement_limits = {TrussDesign::DisplacementLimit{
          .limit = 50, .directions = "y", .nodes = {"tip"}, .cases = {"hoist"}, .where = here}},
      .groups = {TrussDesign::Group{.name = "tie",
                                    .area_min = 20,
                                    .area_max = 4000,
                                    .area_start = 600,
                                    .tension_limit = 250,
                                    .compression_limit = 250,
                                    .modulus = 2e5,
                                    .density = 2e-6,
                                    .where = here}},
      .section = [](const Subsystem& section, const Bars& bars) {
        solid_bar(section, bars, Solid{.modulus = 2.1e5, .effective_length = 0.1});
      }};
  Model model;
  const TrussOutputs outputs = truss(model.subsystem("truss"), layout, design);
  model.minimize(outputs.mass);
  model.output("firsts",
               take(concat({outputs.area, outputs.stress, outputs.displacement}), {0, 2, 8}));
  return model;
}

}  // namespace

TEST_CASE("a truss keeps its results") {
  const Model model = bracket();
  const Result result = solve(model);
  CHECK_THAT(result.outputs["firsts[1]"], near(400));
  CHECK_THAT(result.outputs["firsts[2]"], near(-100));
  CHECK(result.outputs["firsts[3]"] == 0);

  const std::vector<TrussResult> trusses = truss_results(model, result);
  const TrussResult& found = trusses.at(0);
  CHECK((found.path == "truss" && found.cases.size() == 3));
  CHECK_THAT(found.mass, near(1.08));
  const TrussResult::Node& tip = found.nodes.at(2);
  CHECK((tip.id == "tip" && tip.position[0] == 1200 && !tip.supported));
  CHECK_THAT(tip.displacement.at(0)[0], near(-100 * 1200 / 2.1e5));
  const TrussResult::Member& member = found.members.at(1);
  CHECK((member.id == "tie" && member.nodes[0] == 1 && member.length == 1500));
  CHECK_THAT(member.stress.at(member.governing_case), near(250));
  CHECK_THAT(member.utilisation, near(1));
  CHECK_THAT(member.governing_limit, contains("tension"));
  const TrussResult::Group& group = found.groups.at(member.group);
  CHECK((group.name == "tie" && group.stock.empty()));
  CHECK_THAT(group.dimensions.at("d"), near(std::sqrt(4 * group.area / std::numbers::pi)));

  CHECK(drawings(trusses).at(0).bars.size() == 2);
  std::ostringstream text;
  write_schedule(text, trusses);
  write_vtk(text, trusses);
  CHECK_THAT(text.str(), contains("strut") && contains("# vtk"));
}

TEST_CASE("stock sizes and decks keep their functions") {
  const Model model = bracket();
  std::vector<Diagnostic> notes;
  std::vector<StockSection> catalogue =
      read_catalogue(sample("truss/stock.csv"), model, Options{}, &notes);
  catalogue.push_back({.name = "own", .area = 405, .dimensions = {}});
  const StockDesign design = choose_stock(model, solve(model), catalogue, Options{});
  CHECK((design.feasible && design.analyses > 0 && notes.empty()));
  CHECK((design.trusses.at(0).groups.at(0).stock == "own" &&
         design.analysis.variables["truss.area[tie]"] == 210));
  CHECK_THAT(design.mass, near(1.116));
  CHECK_THAT(design.excess, WithinAbs(1.116 / 1.08 - 1, 1e-4));

  const Model deck = load(sample("truss/bracket.bdf"), registry());
  const TrussInventory inventory = truss_inventory(deck);
  CHECK((inventory.trusses == 1 && inventory.decks == 1 && inventory.obstacles.empty()));
  std::ostringstream text;
  write_deck(text, deck, analyze(deck));
  CHECK_THAT(text.str(), contains("BEGIN BULK"));
}

TEST_CASE("sections keep their limits") {
  Model model;
  const Bars bars{.area = 400, .length = 1000, .stress = -50};
  const Hollow hollow{.modulus = 2e5,
                      .size = {.start = 50},
                      .wall_min = 1,
                      .wall_max = 5,
                      .wall_ratio = 0.1,
                      .crippling = 4,
                      .effective_length = 2};
  tube(model.subsystem("round"), bars, hollow);
  square_hollow(model.subsystem("square"), bars, hollow);
  const Analysis analysis = analyze(model);
  const double pi = std::numbers::pi;
  CHECK_THAT(analysis.outputs["round.t"], near(8 / pi));
  CHECK_THAT(analysis.constraints["square.buckling"], near(50 - pi * pi * 2e5 * 2500 / (6 * 4e6)));
  CHECK_THAT(analysis.constraints["square.crippling"], near(50 - 4 * 2e5 * 0.04 * 0.04));
}

TEST_CASE("a differential equation keeps its integral") {
  Model model;
  const Ode decay{.states = {Ode::State{.name = "x", .start = 2}},
                  .parameters = {model.variable("k", {.start = 0.5})},
                  .duration = 2,
                  .rates = [](double, auto x, auto p, auto rates) { rates[0] = -p[0] * x[0]; },
                  .tolerance = 1e-10,
                  .trapezoidal_steps = GENERATE(0, 200)};
  model.minimize(integrate(model.subsystem("decay"), decay)[0]);
  CHECK_THAT(analyze(model).outputs["decay.x"], near(2 / std::numbers::e));
}

TEST_CASE("terminal control keeps its optimum") {
  // dx/dt = u takes x from 3 down to 2, where x²/2 + x is 4.
  const TerminalControl problem{.A = TerminalControl::Matrix{{0}},
                                .b = TerminalControl::Vector{1},
                                .duration = 1,
                                .Q = {{1}},
                                .c = {1},
                                .H = {},
                                .g = {},
                                .G = {{1}},
                                .gamma = {3},
                                .lower = {0},
                                .upper = {5}};
  const OptimalControl best = solve(problem, 0);
  CHECK((best.status == Status::optimal && best.suboptimality < 1e-6 && best.multipliers.empty()));
  CHECK_THAT(best.cost, near(4));
  CHECK_THAT(best.initial_state.at(0) - best.final_state.at(0), near(1));
  const OptimalControl::Arc& arc = best.control.back();
  CHECK((arc.end == 1 && arc.value == -1));

  Model model;
  model.minimize(
      terminal_control(model.subsystem("plant"), problem, 0.0, model.variable("b", {.start = 2})));
  CHECK_THAT(analyze(model).outputs["plant.cost"], near(1.5));
}

}  // namespace corbel::testing
