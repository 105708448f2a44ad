#include <cmath>
#include <numbers>

#include "truss/decks.hpp"
#include "truss/fixtures.hpp"

namespace corbel::testing {
namespace {

/// The bracket's deck with one piece of text changed.
std::string bracket_with(const std::string& from, const std::string& to) {
  return replaced(bracket_deck, from, to);
}

void check_stresses(const std::string& deck, double strut = -20, double tie = 25,
                    std::size_t subcase = 0) {
  INFO(deck);
  const TrussResult result = analysed(deck_model(deck));
  CHECK_THAT(result.members.at(0).stress.at(subcase), WithinAbs(strut, 1e-7));
  CHECK_THAT(result.members.at(1).stress.at(subcase), WithinAbs(tie, 1e-7));
}

void check_deck_refused(const std::string& deck, const std::string& message) {
  CHECK_THROWS_WITH(deck_model(deck), contains(message));
}

const std::string tip_grid = "GRID,3,,4.,0.,0.";
const std::string tip_force = "FORCE,1,3,,30.,0.,-1.,0.";
const std::string wall_supports = "SPC1,1,123,1,2";

TEST_CASE("every field format and continuation reads the same") {
  for (const char* force :
       {"FORCE   1       3               30.     0.      -1.     0.",
        "force\t1\t3\t\t3.+1\t0.\t-1.\t\t\t\t\ttext past column 80, with a comma",
        "FORCE          1       3       0300.00-10.000000-1.00000 $ touching fields",
        "FORCE*  1               3                               .3D2\n*       0.              -1.",
        "FORCE*,1,3,,30.,+F\n*F,0.,-1.",
        "FORCE*  1               3                               30.             *A\n"
        "PARAM,POST,0\n*A,0.,-1.",
        "  FORCE , 1.0 , 3 , , 30 , , \xE2\x88\x92"
        "1.",
        "FORCE,1,3,,5.,0.,-1.\n=,=,=,=,*(5.),==\n=1"}) {
    check_stresses(bracket_with(tip_force, force));
  }
  for (const char* supports :
       {"SPC1    1       123     1\n        2", "SPC1,1,123,1,,,,,,+S\n+S,2", "SPC1,1,123,1\n,2",
        "SPC1,1,123,1\n+       2", "SPC1,1,123,1,1,1,1,1,1,1,2"}) {
    check_stresses(bracket_with(wall_supports, supports));
  }
  check_stresses(bracket_with("ENDDATA\n", ""));
  check_stresses(bracket_deck + "CBAR,1\nENDDATA\n");
}

TEST_CASE("every way of giving supports holds the same nodes") {
  for (const char* supports :
       {"SPC,1,1,123456,,2,12", "SPC1,1,12,1,THRU,2", "SPCADD,1,7,8\nSPC1,7,12,1\nSPC,8,2,21,0."}) {
    check_stresses(bracket_with(wall_supports, supports));
  }
  const std::string unselected = bracket_with("SPC = 1\n", "");
  check_stresses(replaced(unselected, tip_grid, "GRDSET,,,,,,,123456\n" + tip_grid + ",,3456"));
  check_stresses(
      replaced(replaced(unselected, "1,,0.,0.,0.", "1,,0.,0.,0.,,12"), "3.,0.", "3.,0.,,12"));
  check_deck_refused(unselected, "mechanism");
}

TEST_CASE("coordinate systems nest, in any order") {
  // System 7 has its origin at the head, and its x along the basic -y; 8 and 9 lie in it.
  const std::string frames =
      "\nCORD2C,8,7,0.,0.,0.,0.,0.,1.\n,1.,0.,0.\nCORD2S,9,8,0.,0.,0.,0.,0.,1.\n,1.,0.,0."
      "\nCORD2R,7,,0.,3.,0.,0.,3.,1.\n,0.,0.,0.";
  check_stresses(bracket_with(tip_grid, "GRID,3,7,3.,4.,0." + frames));
  check_stresses(bracket_with(tip_grid, "GRID,3,8,5.,53.130102354156,0." + frames));
  check_stresses(bracket_with(tip_grid, "GRID,3,9,5.,90.,53.130102354156" + frames));
  // At the tip, the radial direction runs along the tie.
  check_stresses(bracket_with(tip_force, "FORCE,1,3,8,30.,.6,-.8" + frames));
  check_stresses(bracket_with(tip_force, "FORCE,1,3,9,30.,.6,0.,-.8" + frames));
  check_stresses(bracket_with(tip_force, "FORCE,1,3,5,30.,0.,0.,1.\nCORD1R,4,1,3,2,5,2,1,3"));
  // A roller that holds the tip along the tie leaves the strut alone to carry the load.
  check_stresses(bracket_with(tip_grid, tip_grid + ",8,1" + frames), -20, 0);
  check_deck_refused(bracket_with(tip_grid, "GRID,3,4,1.\nCORD1R,4,1,2,3"), "in terms of itself");
  check_deck_refused(bracket_with(tip_grid, "GRID,3,4,1."), "coordinate system 4 is missing");
}

TEST_CASE("loads combine, and gravity acts on rods and point masses") {
  check_stresses(
      bracket_with(tip_force, "LOAD,1,2.,3.,5,-1.,6\nFORCE,5,3,,4.,0.,-1.\nFORCE1,6,3,3.,1,2"));
  check_stresses(bracket_with(tip_force, "FORCE2,1,3,30.,1,3,1,4\nGRID,4,,0.,0.,7."));
  // Half of the rods' mass of 54 hangs at the tip.
  const std::string heavy =
      bracket_with(tip_force, "GRAV,1,,10.,0.,-1.\nPARAM,WTMASS,.1\nCONM2,9,3,,3.");
  check_stresses(heavy);
  CHECK_THAT(analysed(deck_model(heavy)).mass, WithinRel(54, 1e-12));
  const std::string clad = replaced(heavy, "PROD,1,1,2.", "PROD,1,1,2.,,,15.");
  check_stresses(clad, -40, 50);
  CHECK_THAT(analysed(deck_model(clad)).mass, WithinRel(114, 1e-12));
  check_deck_refused(replaced(heavy, "3,,3.", "3,,3.,1."), "the load on node 3 about z");
}

TEST_CASE("subcases inherit, and may differ in supports and settlements") {
  const std::string deck = replaced(
      bracket_with("BEGIN BULK", "SUBCASE 35\nSUBCASE 8\nSPC=2\nSUBC 9\nSPC=2\nLOAD=3\nBEGIN BULK"),
      wall_supports, wall_supports + "\nSPC1,2,12,1,2\nSPC,2,3,1,.04,3,2\nSPCD,3,3,1,.08");
  CHECK(analysed(deck_model(deck)).cases == std::vector<std::string>{"35", "8", "9"});
  check_stresses(deck);
  check_stresses(deck, 1000 * 0.04 / 4, 1000 * 0.04 * 0.8 / 5, 1);
  check_stresses(deck, 1000 * 0.08 / 4, 1000 * 0.08 * 0.8 / 5, 2);
  check_deck_refused(bracket_with(tip_force, "SPCD,1,3,1,.1"),
                     "no SPC holds component 1 of grid 3");
}

TEST_CASE("each kind of rod has its area, and a rigid bar joins coincident grids") {
  check_stresses(bracket_with("CROD,2,2,2,3", "CONROD,2,2,3,1,5."), -20, 10);
  check_stresses(bracket_with("CROD,2,2,2,3", "CROD,2,,2,3"));
  check_stresses(bracket_with("\nCROD,2,2,2,3", ",2,2,2,3"));
  check_stresses(bracket_with("CROD,2,2,2,3", "CTUBE,2,5,2,3\nPTUBE,5,1,3.,1."), -20,
                 25 / std::numbers::pi);
  check_stresses(bracket_with("CROD,2,2,2,3", "CTUBE,2,5,2,3\nPTUBE,5,1,2."), -20,
                 50 / std::numbers::pi);
  const TrussResult from_shear = analysed(deck_model(bracket_with("1000.,,.3", ",400.,.25")));
  CHECK_THAT(from_shear.nodes[2].displacement[0][0], WithinRel(-0.08, 1e-12));

  const std::string split =
      bracket_with("CROD,2,2,2,3", "CROD,2,2,2,4\nGRID,4,,4.,0.,0.\nRBAR,9,3,4,123456");
  check_stresses(split);
  check_stresses(replaced(split, "RBAR,9,3,4,123456", "RBE2,9,3,123,4,1.-5"));
  check_deck_refused(replaced(split, "4,,4.,0.", "4,,4.,1."), "mechanism");
}

TEST_CASE("INCLUDE finds files in any letter case, and refuses a cycle") {
  const Scratch scratch;
  const auto main =
      scratch.write("main.dat", bracket_with(tip_force, "include 'Parts\\\n  LOADS.bdf'"));
  scratch.write("parts/loads.bdf", "INCLUDE force.inc $ beside this file\n");
  scratch.write("parts/force.inc", tip_force);
  CHECK_THAT(analysed(load_truss(main)).members[1].stress[0], WithinRel(25, 1e-12));
  CHECK(input_files(load_truss(main)).size() == 3);
  scratch.write("parts/force.inc", "$\nINCLUDE '../main.dat'");
  CHECK_THROWS_WITH(load_truss(main),
                    contains("force.inc:2: INCLUDE '../main.dat': the file includes itself"));
  for (int k = 0; k < 40; ++k) {
    scratch.write(std::to_string(k) + ".bdf", "INCLUDE " + std::to_string(k + 1) + ".bdf");
  }
  CHECK_THROWS_WITH(load_truss(scratch / "0.bdf"), contains("nested 32 deep"));
  CHECK_THROWS_WITH(load_truss(scratch / "39.bdf"), contains("no such file"));
}

TEST_CASE("included lines, and all replications together, count towards the limits") {
  const Scratch scratch;
  scratch.write("a.inc", std::string(4'000'001, '\n'));
  CHECK_THROWS_WITH(load_truss(scratch.write("deck.bdf", bracket_with("ENDDATA", "INCLUDE a.inc"))),
                    contains("a.inc: the deck is past the limit of 4000000 lines"));
  check_deck_refused(bracket_with("ENDDATA", "GRID,9\n=,*1\n=2\n=199999"),
                     "deck.bdf:19: the replication is past the limit of 200000 cards");
}

TEST_CASE("what would change the answer is refused by name and line") {
  const auto with_card = [](const std::string& card) { return bracket_with("ENDDATA", card); };
  check_deck_refused(with_card("CTETRA,7,1,1,2"),
                     "deck.bdf:16: CTETRA 7: this card is not supported");
  check_deck_refused(with_card("MOMENT,1,3,,1.,0.,0.,1."), "the load on node 3 about z");
  check_deck_refused(with_card("PARAM,INREL,-2"), "deck.bdf:16: PARAM INREL");
  check_deck_refused(with_card("GRID,3,,9."), "deck.bdf:16: GRID 3: duplicate id");
  check_deck_refused(with_card("CROD,3,1,1,8"), "deck.bdf:16: CROD 3: GRID 8 is missing");
  check_deck_refused(with_card("CROD,3,1,1,1"), "deck.bdf:16: member 3 has zero length");
  check_deck_refused(with_card("GRID,4,,1.0.0"), "field 4 must be a number, but is '1.0.0'");
  check_deck_refused(with_card("=,*1,==\n=999999999"), "past the limit");
  check_deck_refused(with_card("BEGIN SUPER=1"), "deck.bdf:16: BEGIN SUPER=1");
  check_deck_refused(bracket_with("SOL 101", "SOL 111"), "deck.bdf:1: SOL 111");
  check_deck_refused(bracket_with("LOAD = 1", "TEMP(LOAD) = 1"), "deck.bdf:4: there is no TEMP");
  check_deck_refused(bracket_with("LOAD = 1", "MPC = 1"), "deck.bdf:4: there is no MPC");
  check_deck_refused(bracket_with("LOAD = 1", "LOAD = 2"),
                     "deck.bdf:4: there is no load card of set 2");
}

TEST_CASE("what changes nothing is passed over, with one note") {
  const std::string deck =
      replaced(bracket_with("BEGIN BULK",
                            "SET 1 = 1,\n2\nDISP(PLOT) = 1\nOUTPUT(PLOT)\nFIND SCALE\nBEGIN BULK"),
               "ENDDATA",
               "CONM2,9,3,,3.\nDEQATN  1       F(A,B)=A*B+\n        "
               "MAX(A,*B)\nMOMENT,2,3,,1.,0.,0.,1.\nSESET,1,3");
  check_stresses(deck);
  CHECK_THAT(notes_of(deck_model(deck)),
             contains("change nothing: CONM2, DEQATN, DISP, OUTPUT, SESET, SET, load set 2\n"));
}

TEST_CASE("a damaged deck is read or refused, and nothing else") {
  const std::string whole = contents(source_file("examples/trusses/bracket/bracket.bdf"));
  const std::string alphabet = " ,\n*=+-.0129\t$'E";
  std::mt19937 random(7);
  int refused = 0;
  for (int trial = 0; trial < 300; ++trial) {
    std::string deck = whole;
    for (int edit = 0; edit < 2; ++edit) {
      deck.replace(random() % deck.size(), random() % 3, 1, alphabet[random() % alphabet.size()]);
    }
    try {
      analyze(deck_model(deck));
    } catch (const InputError&) {
      ++refused;
    }
  }
  CHECK(refused > 0);
  CHECK(refused < 300);
}

}  // namespace
}  // namespace corbel::testing
