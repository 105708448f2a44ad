#include <cmath>
#include <numbers>
#include <sstream>

#include "truss/decks.hpp"
#include "truss/fixtures.hpp"

namespace corbel::testing {
namespace {

const std::string two_areas = R"(DESVAR,1,STRUT,3.,.1,100.
DESVAR,2,TIE,3.,.1,100.
DVPREL1,1,PROD,1,4
,1,1.
DVPREL1,2,PROD,2,A
,2,1.
)";
const std::string stress_limits = "DRESP1,2,S,STRESS,PROD,,2,,1\n,2\nDCONSTR,1,2,-8.,5.\n";

std::string design_deck(const std::string& cards) {
  const std::string control =
      replaced(bracket_deck, "SOL 101\nCEND", "SOL 200\nCEND\nDESOBJ=1\nDESSUB=1");
  return replaced(control, "ENDDATA\n", "DRESP1,1,W,WEIGHT\n" + cards);
}

/// Also checks that the deck written back is the optimum, and is solved as it stands.
void check_areas(const std::string& deck, double strut, double tie) {
  INFO(deck);
  const Model model = deck_model(deck);
  const Result result = solve(model);
  REQUIRE(result.status == Status::optimal);
  std::ostringstream written;
  write_deck(written, model, result);
  INFO(written.str());
  for (const TrussResult& truss :
       {truss_results(model, result).at(0), analysed(deck_model(written.str())),
        analysed(deck_model(replaced(written.str(), "SOL 200", "SOL 101")))}) {
    CHECK_THAT(truss.groups[0].area, WithinRel(strut, 2e-5));
    CHECK_THAT(truss.groups[1].area, WithinRel(tie, 2e-5));
  }
}

TEST_CASE("a sizing deck is fully stressed, from the start that its DESVARs give") {
  const std::string deck = design_deck(two_areas + stress_limits);
  CHECK_THAT(analysed(deck_model(deck)).mass, WithinRel(3 * 3 * 9.0, 1e-12));
  check_areas(deck, 5, 10);
  check_areas(design_deck(two_areas + "DRESP1,2,S,STRESS,ELEM,,2,,1\nDRESP1,3,S,STRESS,PROD,,2\n"
                                      "DCONSTR,7,2,-4.\nDCONSTR,8,3,-8.,5.\nDCONADD,1,7,8\n"),
              10, 10);
  check_areas(replaced(deck, "DESVAR,2,TIE,3.,.1,100.", "=,*1,=,*1.,=="), 5, 10);
}

TEST_CASE("links and property limits bind the variables") {
  const std::string deck = design_deck(two_areas + stress_limits);
  check_areas(deck + "DLINK,1,1,1.,2.,2,1.5\n", 31, 10);
  check_areas(replaced(deck, "PROD,1,4", "PROD,1,4,7."), 7, 10);
  check_areas(replaced(deck, "PROD,1,4\n,1,1.", "PROD,1,4,9.,,.5\n,1,PVAL,2,.25"), 9, 10);
  check_areas(replaced(replaced(deck, "CROD,2,2,2,3", "CONROD,2,2,3,1,2."), "DVPREL1,2,PROD",
                       "DVCREL1,2,CONROD") +
                  "DRESP1,3,S,STRESS,ELEM,,2,,2\nDCONSTR,1,3,,2.\n",
              5, 25);
}

TEST_CASE("a tube is sized by its wall or its diameter") {
  const std::string deck =
      replaced(replaced(design_deck(two_areas + "DRESP1,2,S,STRESS,ELEM,,2\nDCONSTR,1,2,-8.,5.\n"),
                        "CROD,2", "CTUBE,2"),
               "PROD,2,1,2.", "PTUBE,2,1,8.,1.");
  check_areas(replaced(deck, "PROD,2,A", "PTUBE,2,T"), 5, 10);
  check_areas(replaced(deck, "PROD,2,A", "PTUBE,2,OD"), 5, 10);
}

TEST_CASE("a displacement is limited in its grid's own frame, or is the objective") {
  // By virtual work the best areas are |N| Σ|N|L / (P E sag).
  const double per_force = 410 / (30 * 1000 * 0.1);
  const std::string sag = two_areas + "DRESP1,2,V,DISP,,,2,,3\n";
  check_areas(design_deck(sag + "DCONSTR,1,2,-.1\n"), 40 * per_force, 50 * per_force);
  check_areas(replaced(design_deck(replaced(sag, ",2,,3", ",1,,3") + "DCONSTR,1,2,,.1\n"),
                       "3,,4.,0.,0.", "3,,4.,0.,0.,5\nCORD2R,5,,0.,0.,0.,0.,0.,1.\n,0.,-1."),
              40 * per_force, 50 * per_force);
  check_areas(replaced(design_deck(sag + "DCONSTR,1,1,,130.\nCONM2,9,3,,7.\n"), "DESOBJ=1\nDESSUB",
                       "DESOBJ(MAX)=2\nDESGLB"),
              4, 5);
}

TEST_CASE("a deck whose responses are not supported is analysed, but not sized") {
  const Model model = deck_model(design_deck(two_areas + "DRESP2,2,EULER,1\nDCONSTR,1,2,,1.\n"));
  CHECK_THAT(analysed(model).members[1].stress[0], WithinRel(50.0 / 3, 1e-12));
  CHECK_THAT(to_string(truss_inventory(model).obstacles.at(0)), contains("deck.bdf:25: DRESP2 2"));
  CHECK_THROWS_AS(solve(model), InputError);
  CHECK_THROWS_WITH(deck_model(design_deck(two_areas + "DVSHAP,1,3,1.")), contains("DVSHAP 1"));
  CHECK_THROWS_WITH(deck_model(design_deck(replaced(two_areas, "100.", "100.,,4"))),
                    contains("DDVAL"));
}

TEST_CASE("design limits that repeat their elements are spelled out once") {
  std::string cards = two_areas + "DRESP1,2,S,STRESS,PROD,,2,,1\n";
  for (int k = 0; k < 1000; ++k) {
    cards += ",1,THRU,2,1,THRU,2\n";
  }
  const Model model = deck_model(design_deck(cards + "DCONSTR,1,2,-8.,5.\n=,==\n=1300\n"));
  CHECK(analyze(model).constraints.size() <= 1302 * 2 * 2);
}

TEST_CASE("a model file sizes a statics deck, which is written back with its tubes") {
  const Scratch scratch;
  scratch.write("deck.bdf", replaced(replaced(bracket_deck, "CROD,1", "CTUBE,1"), "PROD,1,1,2.",
                                     "PTUBE,1,1,2.,.5 $ the strut"));
  const Model model = load_truss(scratch.write("model.toml", R"(objective.minimize = "truss.mass"
[subsystems.truss]
type = "truss"
deck = "deck.bdf"
tension_limit = 5
compression_limit = 8
section = { type = "tube", d = { lower = 4, upper = 4 } })"));
  CHECK_THAT(analysed(model).groups[1].area, WithinRel(2, 1e-12));
  const Result result = solve(model);
  CHECK_THAT(result.objective, WithinRel(3 * (5 * 4 + 10 * 5), 1e-5));
  std::ostringstream written;
  write_deck(written, model, result);
  CHECK_THAT(analysed(deck_model(written.str())).mass, WithinRel(result.objective, 1e-8));
  CHECK_THAT(written.str(), contains("$ the strut\nPTUBE*"));
  CHECK_THAT(written.str(), contains(" 4.39788"));  // The outside: 4 + 5 / (4 π).
}

}  // namespace
}  // namespace corbel::testing
