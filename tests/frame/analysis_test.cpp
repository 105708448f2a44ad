#include <cmath>
#include <numbers>

#include "frame/fixtures.hpp"

namespace corbel::testing {
namespace {

using std::numbers::pi;

TEST_CASE("a propped cantilever has the reactions and moments of beam theory") {
  FrameLayout layout = straight_beam(8, 1, "fixed", "y");
  layout.member_loads = {{"snow", "m1", {0, -3}}};
  const TrussResult result = analysed(frame_model(layout, plain_frame()));
  CHECK_THAT(result.nodes[1].reaction[0][1], WithinRel(3.0 / 8 * 24, 1e-12));
  CHECK_THAT(result.nodes[0].reaction[0][5], WithinRel(3.0 * 64 / 8, 1e-12));
  CHECK_THAT(result.nodes[1].rotation[0][2], WithinRel(3.0 * 512 / (48 * 800), 1e-12));
  CHECK_THAT(std::abs(result.members[0].stress[0]), WithinRel(24 / (4.0 / 6), 1e-12));
}

TEST_CASE("a pinned end frees the moment, and a settlement bends a clamped beam") {
  FrameLayout layout = straight_beam(4, 1, "fixed", "fixed");
  layout.settlements = {{"sink", "1", {0, -0.01}}};
  const auto shear = [&] {
    return analysed(frame_model(layout, plain_frame())).nodes[0].reaction[0][1];
  };
  CHECK_THAT(shear(), WithinRel(12 * 800 * 0.01 / 64, 1e-12));
  layout.members[0].pinned = "b";
  CHECK_THAT(shear(), WithinRel(3 * 800 * 0.01 / 64, 1e-12));
}

TEST_CASE("a bent cantilever in space bends and twists, and a roll turns its section") {
  FrameLayout layout{
      .nodes = {{"wall", {0, 0, 0}, "fixed"}, {"knee", {3, 0, 0}}, {"tip", {3, 2, 0}}},
      .members = {{"1", "wall", "knee"}, {"2", "knee", "tip"}},
      .loads = {{"down", "tip", {0, 0, -1}}}};
  const double twist = 4 * 3 / (1200 / 2.6 * 0.3 * 8 / 5);
  const auto sag = [&] {
    return -analysed(frame_model(layout, plain_frame(false))).nodes[2].displacement[0][2];
  };
  CHECK_THAT(sag(), WithinRel(27.0 / 2400 + 8.0 / 2400 + twist, 1e-12));
  layout.members[1].roll = 90;
  CHECK_THAT(sag(), WithinRel(27.0 / 2400 + 8.0 / 600 + twist, 1e-12));
}

TEST_CASE("one member has the frequencies of the continuum") {
  const TrussResult result =
      analysed(frame_model(straight_beam(100, 1, "fixed", ""), plain_frame()));
  for (const auto& [mode, root] : {std::pair(0, 1.875104069), {1, 4.694091133}, {2, 7.854757438}}) {
    CHECK_THAT(result.vibration.at(mode).value,
               WithinRel(root * root / (2 * pi * 1e4) * std::sqrt(800 / 6.0), 1e-6));
  }
}

TEST_CASE("one member has Euler's buckling loads") {
  const auto [first, last, factor] = GENERATE(table<std::string, std::string, double>(
      {{"xy", "y", 1}, {"fixed", "", 0.25}, {"fixed", "y rz", 4}}));
  FrameLayout layout = straight_beam(20, 1, first, last);
  layout.loads = {{"push", "1", {-1, 0}}, {"pull", "1", {1, 0}}};
  const TrussResult result = analysed(frame_model(layout, plain_frame()));
  CHECK_THAT(result.buckling.at(0).at(0).value, WithinRel(factor * pi * pi * 800 / 400, 1e-6));
  CHECK(result.buckling.at(1).empty());
}

TEST_CASE("a finely meshed cantilever is no mechanism, until it gets a hinge") {
  FrameLayout layout = straight_beam(10, 1500, "fixed", "");
  layout.loads = {{"tip", "1500", {0, -1}}};
  const Analysis analysis = analyze(frame_model(layout, plain_frame()));
  CHECK_THAT(analysis.outputs.list("frame.displacement").at(3 * 1500 + 1),
             WithinRel(-1000.0 / 2400, 1e-4));
  layout.members[1498].pinned = "b";
  CHECK_THROWS_WITH(frame_model(layout, plain_frame()),
                    contains("mechanism") && contains("node 1500 along y"));
}

TEST_CASE("a member with no length or no section is refused by name") {
  FrameLayout layout = straight_beam(4, 2, "fixed", "");
  FrameDesign design = plain_frame();
  design.groups = {{.name = "beam", .section = "girder"}};
  CHECK_THROWS_WITH(frame_model(layout, design), contains("beam") && contains("girder"));
  layout.nodes[2].position = layout.nodes[1].position;
  CHECK_THROWS_WITH(frame_model(layout, plain_frame()), contains("member m2 has zero length"));
}

}  // namespace
}  // namespace corbel::testing
