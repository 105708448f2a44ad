#include <numbers>

#include "steel/fixtures.hpp"

namespace corbel::testing {
namespace {

SteelDesign only(const std::string& name, const DesignCode& code = {}) {
  return {{{standard_section(name)}}, code, 355.0};
}

double demand_of(const TrussResult::Member& member, const std::string& check) {
  return member.checks
      .at(std::ranges::find(member.checks, check, &MemberCheck::name) - member.checks.begin())
      .demand;
}

FrameLayout loaded_post(double side, double weight) {
  return {.nodes = {{"foot", {0, 0}, "fixed"}, {"head", {0, 4000}}},
          .members = {{"post", "foot", "head"}},
          .loads = {{"load", "head", {side, -weight}}}};
}

TEST_CASE("second-order analysis has the closed forms of Timoshenko and Gere") {
  const double rigidity = 210000 * standard_section("HEB200").Iy;
  const double thrust = GENERATE(1e6, 1.0, -2e6);
  const double u = std::sqrt(std::abs(thrust) / rigidity) * 4000;
  SECTION("a cantilever under a side load") {
    const TrussResult post = analysed(
        steel_model(loaded_post(1e3, thrust), {.plane = true}, only("HEB200", {.order = 2})));
    const double growth = (thrust > 0 ? std::tan(u) : std::tanh(u)) / u;
    CHECK_THAT(post.nodes[0].reaction[0][5], WithinRel(1e3 * 4000 * growth, 1e-7));
    CHECK_THAT(post.nodes[1].displacement[0][0],
               WithinRel(1e3 * 4000 * (growth - 1) / thrust, 1e-6));
  }
  SECTION("a strut under a uniform load, whether its ends are pinned or merely free to turn") {
    FrameLayout strut = straight_beam(4000, 1, "pinned", "y");
    strut.members[0].pinned = GENERATE("", "a", "ab");
    strut.loads = {{"load", "1", {-thrust, 0}}};
    strut.member_loads = {{"load", "m1", {0, -5}}};
    const TrussResult found =
        analysed(steel_model(strut, {.plane = true}, only("HEB200", {.order = 2})));
    const double secant = 1 / (thrust > 0 ? std::cos(u / 2) : std::cosh(u / 2));
    CHECK_THAT(demand_of(found.members[0], "bending_y"),
               WithinRel(5 * rigidity / thrust * (secant - 1), 1e-6));
  }
}

TEST_CASE("a structure beyond its critical load has no value") {
  const double critical =
      std::pow(std::numbers::pi / 8000, 2) * 210000 * standard_section("HEB200").Iy;
  const auto message = [](double weight) {
    return analyze(
               steel_model(loaded_post(1, weight), {.plane = true}, only("HEB200", {.order = 2})))
        .message;
  };
  CHECK(message(0.99 * critical).empty());
  CHECK_THAT(message(1.01 * critical), contains("unstable in case load"));
}

TEST_CASE("imperfections lean a frame for its checks, and leave its motions alone") {
  const TrussResult by_eurocode = analysed(
      steel_model(loaded_post(0, 2e5), {.plane = true}, only("HEB200", {.imperfections = true})));
  CHECK_THAT(demand_of(by_eurocode.members[0], "bending_y"), WithinRel(2e5 * 4000 / 200, 1e-9));
  CHECK_THAT(by_eurocode.nodes[1].displacement[0][0], WithinAbs(0, 1e-12));

  const DesignCode direct{.name = DesignCode::Name::aisc360, .order = 2, .imperfections = true};
  const TrussResult by_aisc =
      analysed(steel_model(loaded_post(5e3, 2e5), {.plane = true}, only("HEB200", direct)));
  const double u = std::sqrt(2e5 / (0.8 * 210000 * standard_section("HEB200").Iy)) * 4000;
  CHECK_THAT(demand_of(by_aisc.members[0], "bending_y"),
             WithinRel((5e3 + 0.003 * 2e5) * 4000 * std::tan(u) / u, 1e-7));
}

TEST_CASE("in first order, a space frame has the forces of the finite elements") {
  std::mt19937 random(GENERATE(1, 2, 3));
  const auto any = [&](double size) {
    return size * (static_cast<double>(random() % 2001) / 1000 - 1);
  };
  FrameLayout layout{.gravity = {0, 0, -9.81}};
  for (int k = 0; k < 7; ++k) {
    const std::string id = std::to_string(k);
    layout.nodes.push_back({id, {any(3000), any(3000), any(3000)}, k < 2 ? "fixed" : ""});
    layout.loads.push_back(
        {"one", id, {any(1e4), any(1e4), any(1e4)}, {}, {any(1e6), 0, any(1e6)}});
    for (int back = 1; back <= 2 && k >= 2; ++back) {
      const std::string name = id + "-" + std::to_string(back);
      layout.members.push_back({name,
                                std::to_string(k - back),
                                id,
                                "all",
                                {},
                                any(90),
                                back == 1 ? "" : std::array{"a", "b", "ab"}[k % 3]});
      layout.member_loads.push_back({"two", name, {any(5), any(5), any(5)}});
    }
  }
  layout.settlements = {{"two", "0", {0, 0, -3}}};
  layout.combinations = {{"both", "one", 1.35}, {"both", "two", -1.5}};
  const BeamSection same = [s = standard_section("IPE300")](Subsystem section, const Beams&) {
    for (const auto& [name, value] :
         {std::pair("A", s.area), {"Iy", s.Iy}, {"Iz", s.Iz}, {"J", s.It}}) {
      section.output(name, value);
    }
  };
  const TrussResult expected =
      analysed(frame_model(layout, {.modulus = 210000, .density = 7.85e-6, .section = same}));
  const TrussResult found = analysed(steel_model(layout, {}, only("IPE300")));
  const auto check_alike = [](const auto& first, const auto& second, double margin) {
    for (std::size_t k = 0; k < first.size(); ++k) {
      CHECK_THAT(first[k], WithinRel(second[k], 1e-6) || WithinAbs(second[k], margin));
    }
  };
  for (std::size_t m = 0; m < found.members.size(); ++m) {
    check_alike(found.members[m].forces[0].axial, expected.members[m].forces[0].axial, 1e-2);
    check_alike(found.members[m].forces[0].moment_y, expected.members[m].forces[0].moment_y, 10);
    check_alike(found.members[m].forces[0].moment_z, expected.members[m].forces[0].moment_z, 10);
  }
  check_alike(found.nodes[6].displacement[0], expected.nodes[6].displacement[0], 1e-6);
  check_alike(found.nodes[0].reaction[0], expected.nodes[0].reaction[0], 1e-2);
}

}  // namespace
}  // namespace corbel::testing
