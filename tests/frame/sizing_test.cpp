#include <fmt/core.h>

#include <cmath>
#include <numbers>

#include "frame/fixtures.hpp"

namespace corbel::testing {
namespace {

using std::numbers::pi;

/// A rectangle 1 wide, whose depth is sized.
FrameDesign sized_depth() {
  FrameDesign design = plain_frame();
  design.section = [](Subsystem section, const Beams&) {
    rectangle(section, 1, section.variable("h", {0.01, 9, 2}));
  };
  return design;
}

Result frame_optimum(const FrameLayout& layout, const FrameDesign& design, Method method) {
  Result result = solve(frame_model(layout, design), {.method = method});
  INFO(to_string(method) << ": " << result.message);
  CHECK(to_string(result.status) == "optimal");
  return result;
}

double depth_of(const FrameLayout& layout, const FrameDesign& design) {
  const Method method = GENERATE(Method::automatic, Method::newton, Method::dual, Method::ks);
  return frame_optimum(layout, design, method).variables["frame.section[beam].h"];
}

TEST_CASE("the stress limit holds between a member's ends") {
  // The end moment moves the peak off the middle: M = w L²/8 + M0/2 + M0²/(2 w L²).
  FrameLayout layout = straight_beam(8, 1, "xy", "y");
  layout.member_loads = {{"snow", "m1", {0, -3}}};
  layout.loads = {{.load_case = "snow", .node = "1", .moment = {0, 0, 12}}};
  FrameDesign design = sized_depth();
  design.stress_limit = 100;
  CHECK_THAT(depth_of(layout, design),
             WithinRel(std::sqrt(6 * (24 + 6 + 144.0 / 384) / 100), 1e-5));
}

TEST_CASE("a load may follow its member's size") {
  FrameLayout layout = straight_beam(8, 1, "xy", "y");
  layout.member_loads = {
      {.load_case = "ice", .member = "m1", .formulas = {std::nullopt, formula("-2*h")}}};
  FrameDesign design = sized_depth();
  design.stress_limit = 100;
  CHECK_THAT(depth_of(layout, design), WithinRel(6 * 2 * 8.0 / 100, 1e-5));
}

TEST_CASE("drift, frequency and buckling each size a cantilever as in closed form") {
  FrameLayout layout = straight_beam(10, 1, "fixed", "");
  layout.loads = {{"side", "1", {0, -0.1}}, {"push", "1", {-2, 0}}};
  FrameDesign design = sized_depth();
  SECTION("drift") {
    design.drift_limits = {{.limit = 0.01, .directions = "y"}};
    CHECK_THAT(depth_of(layout, design), WithinRel(std::cbrt(0.1 * 100 / (3 * 100 * 0.01)), 1e-5));
  }
  SECTION("frequency") {
    design.frequency_limits = {{.lower = 0.02}};
    CHECK_THAT(
        depth_of(layout, design),
        WithinRel(0.02 * 2 * pi * 100 / std::pow(1.875104069, 2) / std::sqrt(100 / 3.0), 1e-5));
  }
  SECTION("buckling") {
    design.buckling_limit = 3;
    CHECK_THAT(depth_of(layout, design), WithinRel(std::cbrt(6 * 400 / (pi * pi * 100)), 1e-5));
  }
}

TEST_CASE("a column that may buckle either way ends square, with a double mode") {
  const FrameLayout layout{.nodes = {{"foot", {0, 0, 0}, "fixed"}, {"head", {0, 0, 10}}},
                           .members = {{"1", "foot", "head", "post"}},
                           .loads = {{"push", "head", {0, 0, -2}}}};
  FrameDesign design = plain_frame(false);
  design.buckling_limit = 3;
  design.section = [](Subsystem section, const Beams&) {
    const Expression width = section.variable("b", {0.01, 9, 0.5});
    rectangle(section, width, section.variable("h", {0.01, 9, 3}));
  };
  const Result result = frame_optimum(layout, design, GENERATE(Method::automatic, Method::newton));
  CHECK_THAT(result.objective, WithinRel(30 * std::sqrt(6 * 400 / (pi * pi * 100)), 1e-5));
}

/// Storeys of uneven bays, with two groups in each.
FrameLayout storeys(int bays, int levels) {
  FrameLayout layout;
  const auto id = [](int i, int level) { return fmt::format("{}-{}", i, level); };
  for (int level = 0; level <= levels; ++level) {
    for (int i = 0; i <= bays; ++i) {
      layout.nodes.push_back(
          {id(i, level), {6 * i + std::sin(3 * i), 3.5 * level}, level == 0 ? "fixed" : ""});
      if (level > 0) {
        layout.members.push_back(
            {"C" + id(i, level), id(i, level - 1), id(i, level), fmt::format("C{}", level)});
      }
      if (level > 0 && i > 0) {
        layout.members.push_back(
            {"B" + id(i, level), id(i - 1, level), id(i, level), fmt::format("B{}", level)});
        layout.member_loads.push_back({"floor", "B" + id(i, level), {0, -2e4}});
      }
    }
    layout.loads.push_back({"wind", id(0, level), {2e4, 0}});
  }
  layout.combinations = {{"calm", "floor", 1.5},
                         {"east", "floor", 1.2},
                         {"east", "wind", 1.5},
                         {"west", "floor", 1.2},
                         {"west", "wind", -1.5}};
  return layout;
}

TEST_CASE("a frame whose rows are screened has the optimum that all its rows give") {
  const FrameDesign design{.plane = true,
                           .modulus = 2.1e11,
                           .density = 7850,
                           .section =
                               [](Subsystem section, const Beams&) {
                                 const Expression h = section.variable("h", {0.1, 1, 0.12});
                                 box(section, h, h / 2, h / 40);
                               },
                           .stress_limit = 2.75e8,
                           .drift_limits = {{.limit = 0.004, .directions = "x"}}};
  const Result screened = frame_optimum(storeys(4, 3), design, Method::newton);
  CHECK(screened.constraints.size() > 60 * screened.variables.size());
  CHECK_THAT(
      screened.objective,
      WithinRel(frame_optimum(storeys(4, 3), design, Method::reduced_gradient).objective, 1e-5));
}

}  // namespace
}  // namespace corbel::testing
