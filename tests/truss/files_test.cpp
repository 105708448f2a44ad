#include <nlohmann/json.hpp>

#include "corbel/subsystems/stock.hpp"
#include "corbel/table.hpp"
#include "support/command.hpp"
#include "support/faults.hpp"
#include "truss/decks.hpp"
#include "truss/fixtures.hpp"

namespace corbel::testing {
namespace {

/// The bracket as tables. The root's names are also those of the truss's own values.
struct BracketFiles : Scratch {
  BracketFiles() {
    write("nodes.csv", "id,x,y,fixed\nfoot,0,0,xy\nhead,0,3,XY\ntip,4,0,\n");
    write("members.csv", "id,node_a,node_b\nstrut,foot,tip\n=tie,head,tip\n");
    write("loads.csv", "case,node,fx,fy\nfull hoist,tip,,-30\nsway,tip,-10,0\n");
    write("model.toml", text);
  }
  [[nodiscard]] Model model() const { return load_truss(path() / "model.toml"); }

  std::string text = R"(objective.minimize = "truss.mass"
parameters = { area = 2, stress = 5, density = 3 }
[subsystems.truss]
type = "truss"
nodes = "nodes.csv"
members = "members.csv"
loads = "loads.csv"
modulus = 1000
density = "density"
area = { lower = 0.1, start = "area" }
tension_limit = "stress"
compression_limit = 8
)";
};

TEST_CASE("tables read the same as a spreadsheet saves them") {
  const BracketFiles files;
  files.write("nodes.csv",
              "\xEF\xBB\xBFNodes\r\nY [m];ID;X [m];Fixed\r\n0;foot;0;x "
              "y\r\n3,0;head;0;xy\r\n0;tip;4,0;\r\n");
  CHECK_THAT(analysed(files.model()).members[1].stress[0], WithinRel(25, 1e-12));
  CHECK_THAT(notes_of(files.model()), contains("the tables are in m;"));
}

TEST_CASE("names and numbers in full-width letters match the usual ones") {
  const BracketFiles files;
  files.write("members.csv",
              "id,node_a,ｎｏｄｅ_b,group\nstrut,ｆｏｏｔ,tip,Ｇ１\ntie,head,tip,G1\n");
  files.write("loads.csv", "case,node,fy\nhoist,tip,-10\nｈｏｉｓｔ,ｔｉｐ,－２０\n");
  const TrussResult result = analysed(files.model());
  REQUIRE(result.groups.size() == 1);
  CHECK(result.groups[0].name == "Ｇ１");
  CHECK(result.cases == std::vector<std::string>{"hoist"});
  CHECK_THAT(result.members[1].stress[0], WithinRel(25, 1e-12));
}

TEST_CASE("tables give groups, settlements and self-weight") {
  const BracketFiles files;
  files.write("groups.csv", "group,area_start,densty\nstrut,4,1\n");
  files.write("moves.csv", "case,node,dy\nsinking,foot,-0.5\nsinking,head,-0.5\n");
  files.write("model.toml", files.text +
                                "groups = 'groups.csv'\nsettlements = 'moves.csv'\n"
                                "gravity = [0, -1]\ngravity_cases = ['dead']");
  const TrussResult result = analysed(files.model());
  CHECK_THAT(result.members[0].stress[0], WithinRel(-10, 1e-12));
  CHECK_THAT(result.nodes[2].displacement[2][1], WithinRel(-0.5, 1e-12));
  CHECK_THAT(result.members[1].stress[3], WithinRel(3 * (16 + 10) / 2.0 * 5 / 3 / 2, 1e-12));
  CHECK_THAT(notes_of(files.model()), contains("not all of the columns group, area_start, densty"));
}

TEST_CASE("a truss's faulty keys are refused by line") {
  const BracketFiles files;
  const auto faults = [&](const std::string& text) {
    files.write("model.toml", text);
    return faults_of([&] { return analyze(files.model()); });
  };
  CHECK_THAT(faults(replaced(files.text, "1000", "0")), contains(":8: 'modulus' must be positive"));
  CHECK_THAT(faults(replaced(files.text, "\"density\"", "-3")),
             contains(":9: 'density' must not be negative"));
  CHECK_THAT(faults(files.text + "displacement_limits = [{ limit = -1 }]"),
             contains(":13: 'limit' must not be negative"));
  CHECK_THAT(faults(files.text + "section = { type = 'tube', effective_length = 0 }"),
             contains(":13: 'effective_length' must be positive"));
  CHECK_THAT(faults(files.text + "section = { type = 'tube', d = { lower = 2, upper = 1 } }"),
             contains("model.toml:13: variable 'truss.section[strut].d'"));
  CHECK_THAT(faults(files.text + "gravity_cases = ['dead']"), contains("needs the key 'gravity'"));
  CHECK_THAT(faults(files.text + "deck = 'a.bdf'"),
             contains(":5: 'nodes' does not go with 'deck'"));
  CHECK(faults(replaced(files.text, "= 8", "= -8")).empty());
}

TEST_CASE("a member that is entered twice is noted") {
  const BracketFiles files;
  CHECK(notes_of(files.model()).empty());
  files.write("members.csv", "id,node_a,node_b\n1,foot,tip\n2,head,tip\n3,tip,foot\n");
  CHECK_THAT(notes_of(files.model()), contains("share both their nodes: 1 with 3"));
}

TEST_CASE("groups that differ only in spelling are noted") {
  const BracketFiles files;
  files.write("members.csv", "id,node_a,node_b,group\n1,foot,tip,Bars\n2,head,tip,bars\n");
  CHECK_THAT(notes_of(files.model()), contains("sized apart: 'Bars' and 'bars'"));
}

TEST_CASE("a load is never dropped for the way that its unit is written") {
  const BracketFiles files;
  const std::string heading = GENERATE(as<std::string>(), "Fy/kN", "fy kN", "FY_kN", "fy in kN");
  files.write("loads.csv", "case,node,fx," + heading + "\nhoist,tip,1,-30\n");
  CHECK_THAT(faults_of([&] { return files.model(); }),
             contains("loads.csv: the column '" + heading + "' is not read. If it is fy"));
  files.write("loads.csv", "case,node,fy," + heading + "\nhoist,tip,-30,-0.03\n");
  CHECK_THAT(analysed(files.model()).members[1].stress[0], WithinRel(25, 1e-12));
}

TEST_CASE("a catalogue's units are pointed out where the model states none") {
  const BracketFiles files;
  const auto catalogue = files.write("c.csv", "name,area [cm2]\nA,20\n");
  std::vector<Diagnostic> notes;
  read_catalogue(catalogue, files.model(), {}, &notes);
  CHECK_THAT(to_string(notes.at(0)), contains("c.csv: the tables are in cm2;"));
}

TEST_CASE("units in headers are never mixed") {
  const BracketFiles files;
  files.write("nodes.csv", "id,x [m],y [mm],fixed\nfoot,0,0,xy\n");
  CHECK_THROWS_WITH(files.model(), contains("column y is in mm, but column x"));
  files.write("nodes.csv", "id,x [mm],y [mm],fixed\nfoot,0,0,xy\nhead,0,3,xy\ntip,4,0,\n");
  files.write("groups.csv", "group,area_min [mm²],tension_limit [MPa]\nstrut,1,5\n");
  files.write("model.toml", files.text + "groups = 'groups.csv'");
  files.write("loads.csv", "case,node,fy [N]\n1,tip,-30\n");
  CHECK_NOTHROW(files.model());
  files.write("loads.csv", "case,node,fy [kN]\n1,tip,-30\n");
  CHECK_THROWS_WITH(files.model(), contains("not of one system"));
}

TEST_CASE("a fault in a table is named by file and line") {
  const BracketFiles files;
  files.write("members.csv", "id,node_a,node_b\n1,foot,tip\n2,head,top\n");
  CHECK_THROWS_WITH(files.model(), contains("members.csv:3: member 2 refers to node top"));
}

TEST_CASE("a slip that would leave the truss too light is pointed out") {
  const BracketFiles files;
  files.write("model.toml", replaced(files.text, "compression_limit = 8", ""));
  CHECK_THAT(notes_of(files.model()), contains("no compression_limit for group strut, =tie"));
  files.write("loads.csv", "case,node,fy\nhoist,tip,-20\nHoist,tip,-10\n");
  CHECK_THROWS_WITH(files.model(), contains("loads.csv:3: the load cases 'hoist' and 'Hoist'"));
}

TEST_CASE("solve writes the schedule, the VTK file and the JSON") {
  const BracketFiles files;
  REQUIRE(run_corbel(
              {"solve", "model.toml", "--schedule", "s.csv", "--vtk", "t.vtk", "--json", "r.json"},
              files.path())
              .status == 0);
  const Table schedule(files / "s.csv", {"member"});
  CHECK_THAT(schedule.number(0, "area"), WithinRel(5, 1e-5));
  CHECK(schedule.text(0, "governing_limit") == "compression");
  CHECK(schedule.text(1, "governing_case") == "full hoist");
  CHECK_THAT(schedule.number(1, "force"), WithinRel(50, 1e-6));
  CHECK(schedule.number(1, "utilisation") == 1);
  CHECK_THAT(contents(files / "s.csv"), !contains("\n=tie"));

  const std::string vtk = contents(files / "t.vtk");
  CHECK_THAT(vtk, contains("POINTS 3 double\n0 0 0\n0 3 0\n4 0 0\nLINES 2 6\n2 0 2\n2 1 2\n"));
  CHECK_THAT(vtk, contains("stress_full%20hoist 1 2 double\n"));

  const auto json = nlohmann::json::parse(contents(files / "r.json"));
  CHECK_THAT(json["mass"].get<double>(), WithinRel(210, 1e-5));
  CHECK(json["cases"][1]["name"] == "sway");
  CHECK_THAT(json["cases"][1]["stress"]["strut"].get<double>(), WithinRel(-2, 1e-5));
  CHECK_THAT(json["cases"][1]["displacement"]["tip"][0].get<double>(), WithinRel(-0.008, 1e-5));
}

TEST_CASE("solve --stock reports the sections, and fails if none will do") {
  const BracketFiles files;
  files.write("stock.csv", "name,area\nlight,6\nheavy,12\n");
  const Finished done = run_corbel(
      {"solve", "model.toml", "--stock", "stock.csv", "--schedule", "s.csv"}, files.path());
  CHECK(done.status == 0);
  CHECK_THAT(done.out, contains("20.00 % above the continuous optimum"));
  CHECK(Table(files / "s.csv", {"member"}).text(1, "section") == "heavy");
  files.write("stock.csv", "name,area\nlight,6\n");
  CHECK(run_corbel({"solve", "model.toml", "--stock", "stock.csv"}, files.path()).status == 1);
}

TEST_CASE("an input is never overwritten, and a request that cannot be met is refused first") {
  const BracketFiles files;
  files.write("stock.csv", "name,area\nheavy,12\n");
  files.write("parts.bdf", bracket_deck);
  files.write("main.bdf", "INCLUDE 'parts.bdf'");
  const auto status = [&](const std::vector<std::string>& words) {
    return run_corbel(words, files.path()).status;
  };
  CHECK(status({"solve", "model.toml", "--schedule", "./members.csv"}) == 2);
  CHECK(status({"solve", "model.toml", "--stock", "stock.csv", "--schedule", "stock.csv"}) == 2);
  CHECK(status({"analyze", "main.bdf", "--deck", "parts.bdf"}) == 2);
  CHECK(contents(files / "parts.bdf") == bracket_deck);
  CHECK(status({"solve", "model.toml", "--deck", "new.bdf"}) == 2);
  CHECK(status({"analyze", "main.bdf"}) == 0);
  CHECK_THAT(run_corbel({"solve", "main.bdf"}, files.path()).err, contains("nothing to size"));
}

TEST_CASE("copies of a truss each have their own results and drawing") {
  const BracketFiles files;
  files.write("model.toml",
              replaced(replaced(replaced(files.text, "truss.mass", "sum(bay.truss.mass)"),
                                "[subsystems.truss]",
                                "[subsystems.bay]\ncount = 2\n[subsystems.bay.subsystems.truss]"),
                       "\"stress\"", "\"stress*index\""));
  const Model model = files.model();
  const std::vector<Drawing> drawn = drawings(truss_results(model, solve(model)));
  REQUIRE(drawn.size() == 2);
  CHECK(drawn[1].name == "bay[2].truss");
  CHECK_THAT(drawn[0].bars[1].area, WithinRel(10, 1e-5));
  CHECK_THAT(drawn[1].bars[1].area, WithinRel(5, 1e-5));
  CHECK(drawn[1].bars[1].governing_limit == "tension");
  CHECK(drawn[1].nodes[0].supported);
  CHECK_FALSE(drawn[1].nodes[2].supported);
}

}  // namespace
}  // namespace corbel::testing
