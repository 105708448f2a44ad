#include <cmath>

#include "truss/fixtures.hpp"

namespace corbel::testing {
namespace {

const TrussDesign plain_design{.modulus = 1000, .density = 3, .area = {.start = 2}};

void check_refused(const TrussLayout& layout, const std::string& message) {
  CHECK_THROWS_WITH(truss_model(layout, plain_design), contains(message));
}

TEST_CASE("a determinate truss has the stresses and displacements of virtual work") {
  const TrussResult result = analysed(truss_model(bracket_layout(), plain_design));
  CHECK_THAT(result.mass, WithinRel(3 * 2 * 9.0, 1e-14));
  CHECK_THAT(result.members[0].stress[0], WithinRel(-20, 1e-12));
  CHECK_THAT(result.members[1].stress[0], WithinRel(25, 1e-12));
  const auto tip = result.nodes[2].displacement[0];
  CHECK_THAT(tip[0], WithinRel(-40.0 * 4 / 2000, 1e-12));
  CHECK_THAT(tip[1], WithinRel(-(40.0 * 40 * 4 + 50 * 50 * 5) / (30 * 2000), 1e-12));
  CHECK(tip[2] == 0);
}

TEST_CASE("a hanging chain carries its own weight, in the cases that have gravity") {
  const TrussLayout chain{.nodes = {{"a", {0, 0, 0}, "xyz"}, {"b", {0, 0, -5}}, {"c", {0, 0, -10}}},
                          .members = {{"1", "a", "b"}, {"2", "b", "c"}},
                          .loads = {{"live", "c", {0, 0, -8}}},
                          .gravity = {0, 0, -10},
                          .gravity_cases = {"dead"}};
  const Model model = truss_model(chain, plain_design);
  const TrussResult result = analysed(model);
  CHECK(result.cases == std::vector<std::string>{"live", "dead"});
  CHECK_THAT(result.members[0].stress[0], WithinRel(4, 1e-12));
  CHECK_THAT(result.members[0].stress[1], WithinRel(3 * 10 * 7.5, 1e-12));
  CHECK_THAT(result.nodes[2].displacement[1][2], WithinRel(-3.0 * 10 * 100 / (2 * 1000), 1e-12));
  CHECK_THAT(notes_of(model), contains("held, having no stiffness and no load: node b along"));
}

TEST_CASE("a settlement strains bars in series by their flexibility") {
  const TrussLayout line{.nodes = {{"a", {0, 0}, "xy"}, {"b", {1, 0}, "y"}, {"c", {3, 0}, "xy"}},
                         .members = {{"1", "a", "b"}, {"2", "b", "c"}},
                         .settlements = {{"pull", "c", {0.01, 0}}}};
  TrussDesign design = plain_design;
  design.groups = {{.name = "2", .modulus = 500}};
  const Model model = truss_model(line, design);
  const TrussResult result = analysed(model);
  CHECK_THAT(result.members[0].stress[0], WithinRel(0.01 / (1.0 / 1000 + 2.0 / 500), 1e-12));
  CHECK(result.nodes[2].displacement[0][0] == 0.01);
  CHECK(notes_of(model).empty());
}

TEST_CASE("a mechanism is refused with the nodes and directions that can move") {
  TrussLayout out_of_plane = bracket_layout();
  out_of_plane.loads[0].value[2] = 1;
  check_refused(out_of_plane, "node tip along z");

  check_refused({.nodes = {{"a", {0, 0}, "xy"}, {"b", {1, 0}, "xy"}, {"c", {1, 1}}, {"d", {0, 1}}},
                 .members = {{"1", "a", "d"}, {"2", "b", "c"}, {"3", "c", "d"}},
                 .loads = {{"down", "c", {0, -1}}}},
                "Free to move: node c along x, node d along x");

  check_refused({.nodes = {{"a", {0, 0}, "xy"}, {"b", {3, 4}}, {"c", {6, 8}, "xy"}},
                 .members = {{"1", "a", "b"}, {"2", "b", "c"}},
                 .loads = {{"side", "b", {1, 0}}}},
                "node b along (0.8, -0.6, 0)");
}

TEST_CASE("a slender cantilever is no mechanism, until it loses one diagonal") {
  TrussLayout layout{.loads = {{"tip", "t300", {0, -1}}}};
  for (int bay = 0; bay <= 300; ++bay) {
    const std::string n = std::to_string(bay);
    const std::string before = std::to_string(bay - 1);
    layout.nodes.push_back({"b" + n, {1.0 * bay, 0}, bay == 0 ? "xy" : ""});
    layout.nodes.push_back({"t" + n, {1.0 * bay, 1}, bay == 0 ? "xy" : ""});
    if (bay > 0) {
      layout.members.insert(layout.members.end(), {{"top" + n, "t" + before, "t" + n},
                                                   {"bottom" + n, "b" + before, "b" + n},
                                                   {"post" + n, "b" + n, "t" + n},
                                                   {"brace" + n, "b" + before, "t" + n}});
    }
  }
  CHECK_THAT(analysed(truss_model(layout, plain_design)).members[0].stress[0],
             WithinRel(150, 1e-5));
  layout.members.pop_back();
  check_refused(layout, "Free to move: node b300 along y, node t300 along y");
}

TEST_CASE("a wide lattice under uniform tension has uniform stress") {
  // The diagonals carry nothing, since each storey is free to sway.
  constexpr int side = 24;
  const auto id = [](int i, int j) { return std::to_string(i * 100 + j); };
  TrussLayout layout;
  for (int i = 0; i <= side; ++i) {
    for (int j = 0; j <= side; ++j) {
      layout.nodes.push_back({id(i, j), {1.0 * i, 1.0 * j}, j == 0 ? "xy" : ""});
      if (j > 0) {
        layout.members.push_back({"v" + id(i, j), id(i, j - 1), id(i, j)});
      }
      if (i > 0 && j > 0) {
        layout.members.push_back({"h" + id(i, j), id(i - 1, j), id(i, j)});
        layout.members.push_back({"d" + id(i, j), id(i - 1, j - 1), id(i, j)});
      }
    }
    layout.loads.push_back({"pull", id(i, side), {0, 6}});
  }
  double worst = 0;
  const TrussResult result = analysed(truss_model(layout, plain_design));
  for (const TrussResult::Member& member : result.members) {
    worst = std::max(worst, std::abs(member.stress[0] - (member.id[0] == 'v' ? 3 : 0)));
  }
  CHECK(worst < 1e-9);
}

TEST_CASE("faults of a layout are refused together") {
  TrussLayout layout = bracket_layout();
  layout.nodes.insert(layout.nodes.end(), {{"tip", {9, 9}}, {"twin", {4, 0}, "q"}});
  layout.members.insert(
      layout.members.end(),
      {{"tie", "foot", "head"}, {"stub", "tip", "twin"}, {"lost", "tip", "moon"}});
  layout.loads.push_back({"hoist", "sun", {1, 0}});
  layout.settlements.push_back({"hoist", "tip", {0, 1}});
  for (const char* fault :
       {"duplicate node id tip", "'q' must name directions", "duplicate member id tie",
        "member stub has zero length", "member lost refers to node moon", "refers to node sun",
        "node tip cannot settle along y"}) {
    check_refused(layout, fault);
  }
  TrussDesign design = plain_design;
  design.groups = {{.name = "chord"}};
  CHECK_THROWS_WITH(truss_model(bracket_layout(), design), contains("group chord is missing"));
  design.groups.clear();
  design.displacement_limits = {{.limit = 1, .nodes = {"top"}}};
  CHECK_THROWS_WITH(truss_model(bracket_layout(), design), contains("missing node: top"));
}

}  // namespace
}  // namespace corbel::testing
