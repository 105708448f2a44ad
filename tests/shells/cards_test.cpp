#include <numbers>
#include <sstream>

#include "shells/meshes.hpp"

namespace corbel::testing {
namespace {

/// A cantilever 10 long, 1 wide along y and 2 deep, with E = 1000. Its tip is grid 9.
std::string cantilever(const std::string& element = "CBAR",
                       const std::string& property = "PBAR,1,1,2.,.16666667,.66666667,1.\n") {
  std::string text = property + "MAT1,1,1000.,400.,,3.,1.e-3\nGRID,1,,0.,0.,0.\nSPC1,1,123456,1\n";
  for (int k = 1; k <= 8; ++k) {
    text += fmt::format("GRID,{0},,{1:.2f},0.,0.\n{2},{3},1,{3},{0},0.,1.,0.\n", k + 1, 1.25 * k,
                        element, k);
  }
  return text;
}

TEST_CASE("a beam's loads give the deflections of beam theory") {
  constexpr double stiffness = 1000 * 2.0 / 3;
  std::string spread;
  for (int k = 1; k <= 8; ++k) {
    spread += fmt::format("PLOAD1,1,{},FZ,FR,0.,1.,1.,1.\n", k);
  }
  CHECK_THAT(move_of(cantilever() + force_at(9, 0, 0, 1), 9)[2],
             WithinRel(1e3 / 3 / stiffness, 1e-6));
  CHECK_THAT(move_of(cantilever() + "MOMENT,1,9,,1.,0.,-1.,0.\n", 9)[2],
             WithinRel(50 / stiffness, 1e-6));
  CHECK_THAT(move_of(cantilever() + spread, 9)[2], WithinRel(1e4 / 8 / stiffness, 1e-6));
  CHECK_THAT(move_of(cantilever("CBEAM", "PBEAML,1,1,,BAR\n,2.,1.\n") + force_at(9, 0, 0, 1), 9)[2],
             WithinRel(1e3 / 3 / stiffness + 10 / (400 * 2 * 5.0 / 6), 1e-6));
  const std::string heated =
      replaced(in_statics, "LOAD", "TEMP(LOAD)") + cantilever() + "TEMPD,1,5.\n";
  CHECK_THAT(result_of(heated).nodes[8].displacement[0][0], WithinRel(0.05, 1e-9));
}

TEST_CASE("a beam vibrates and buckles as Euler's does") {
  const double stiffness = 1000.0 / 6;
  CHECK_THAT(first_mode(in_modes + cantilever() + "PARAM,COUPMASS,1\n"),
             WithinRel(3.51602 / (2 * std::numbers::pi) * std::sqrt(stiffness / 6e4), 1e-4));
  CHECK_THAT(first_mode(in_buckling + cantilever() + force_at(9, -1, 0, 0)),
             WithinRel(std::pow(std::numbers::pi / 20, 2) * stiffness, 1e-4));
}

TEST_CASE("a free beam has six modes at rest, and then the free-free one") {
  const std::string deck =
      replaced(in_modes, "SPC = 1\n", "") + cantilever() + "PARAM,COUPMASS,1\nCONM2,99,5\n,1.e-3\n";
  const auto modes = result_of(deck).modal_cases.at(0).modes;
  CHECK(modes.at(5).value < 1e-3 * modes.at(6).value);
  CHECK_THAT(modes.at(6).value,
             WithinRel(22.3733 / (2 * std::numbers::pi) * std::sqrt(1000.0 / 6 / 6e4), 1e-3));
}

TEST_CASE("springs, rigid links and masses act as in statics") {
  const std::string lever =
      "GRID,1,,0.,0.,0.\nGRID,2,,2.,0.,0.\nRBE2,1,1,123456,2\nSPC1,1,12345,1\nCELAS2,2,8.,1,6\n";
  CHECK_THAT(move_of(lever + force_at(2, 0, 1, 0), 2)[1], WithinRel(0.5, 1e-9));
  CHECK_THAT(first_mode(in_modes + lever + "CONM2,3,2,,.5\n"),
             WithinRel(1 / std::numbers::pi, 1e-6));
  const std::string shared =
      "GRID,1,,0.,0.,0.\nGRID,2,,4.,0.,0.\nGRID,3,,1.,0.,0.\nRBE3,1,,3,2,3.,2,1,1.\n,2,2\n"
      "CELAS2,2,1.,1,2\nCELAS2,3,1.,2,2\nSPC1,1,13456,1,2,3\n";
  CHECK_THAT(move_of(shared + force_at(3, 0, 1, 0), 1)[1], WithinRel(0.75, 1e-9));
}

TEST_CASE("an old deck may give a rod the number of a bar") {
  const TrussResult result =
      result_of(in_statics + cantilever() + "CONROD,8,1,9,1,2.\n" + force_at(9, 4, 0, 0));
  CHECK_THAT(result.nodes[8].displacement[0][0], WithinRel(0.01, 1e-9));
  CHECK(std::ranges::count(result.members, "8 (CONROD)", &TrussResult::Member::id) == 1);
}

TEST_CASE("what is out of scope is refused by name and line") {
  CHECK_THROWS_WITH(deck_model(in_statics + "CHEXA,1,1,1,2,3,4,5,6\n,7,8\n" + cantilever()),
                    contains(":6: CHEXA 1"));
  CHECK_THROWS_WITH(deck_model(in_statics + "CSHEAR,20,1,1,2,3,4,5\n" + cantilever()),
                    contains("beyond its last field"));
  CHECK_THROWS_WITH(deck_model(replaced(in_statics, "101", "106") + cantilever()),
                    contains(":1: SOL 106"));
}

/// A strip 10 by 1 under a tip force of 1, sized to a tip deflection of 4 t₀⁻³ at t₀ = 1.
std::string strip_to_size(const std::string& variable) {
  const Sheet strip{10, 1, [](double u, double v) -> Position { return {10 * u, v, 0}; }};
  return "SOL 200\nCEND\nDESOBJ = 1\nSPC = 1\nSUBCASE 1\nANALYSIS = STATICS\nLOAD = 1\nDESSUB = "
         "1\nBEGIN BULK\n" +
         strip.cards() + strip.hold("123456", [](int i, int) { return i == 0; }) +
         "PSHELL,1,1,2.,1\nMAT1,1,1000.,,0.,1.\n" + force_at(11, 0, 0, 0.5) +
         force_at(22, 0, 0, 0.5) + variable +
         "DRESP1,1,W,WEIGHT\nDRESP1,2,TIP,DISP,,,3,,11\nDCONSTR,1,2,,4.\n";
}

TEST_CASE("a deck of shells is sized, and written back with its new design") {
  const std::string linear = "DVPREL1,1,PSHELL,1,T\n,1,1.\n";
  const auto [cards, mass] = GENERATE_COPY(table<std::string, double>(
      {{"DESVAR,1,T,2.,.1,5.\n" + linear, 10},
       {"DESVAR,1,ROOT,2.,.1,5.\nDVPREL2,1,PSHELL,1,T,,,7\n,DESVAR,1\nDEQATN  7       F(X) = "
        "X**2\n",
        10},
       {"DESVAR,1,T,2.,.1,5.,,4\nDDVAL,4,.3\n,.5,THRU,2.3,BY,.3\n" + linear, 11}}));
  const Model model = deck_model(strip_to_size(cards));
  const Result result = solve(model);
  CHECK(result.status == Status::optimal);
  CHECK_THAT(result.objective, WithinRel(mass, 1e-5));
  std::ostringstream written;
  write_deck(written, model, result);
  const TrussResult again = result_of(written.str());
  CHECK_THAT(again.mass, WithinRel(mass, 1e-5));
  CHECK(again.nodes[10].displacement[0][2] < 4.0001);
}

TEST_CASE("a field that rounding has put past a limit next to 0 still meets it") {
  const auto violation = [](const std::string& excess) {
    const std::string cards =
        "DESVAR,1,M,1.,.1,5.\nPSHELL,2,1,2.,1\nCQUAD4,99,2,1,2,13,12\n"
        "DVPREL2,1,PSHELL,1,NSM,0.,,7\n,DESVAR,1\nDEQATN  7       F(X) = X\n"
        "DVPREL2,2,PSHELL,2,NSM,0.,,8\n,DESVAR,1\nDEQATN  8       G(X) = X - 1. - ";
    return analyze(deck_model(strip_to_size(cards + excess + "\n"))).max_violation;
  };
  CHECK(violation("1.E-12") < 1e-6);
  CHECK(violation("0.01") > 0.5);
}

}  // namespace
}  // namespace corbel::testing
