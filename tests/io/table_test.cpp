#include "corbel/table.hpp"

#include <random>

#include "support/faults.hpp"
#include "support/scratch.hpp"
#include "support/testing.hpp"

namespace corbel::testing {
namespace {

Table table_of(const std::string& text, const std::vector<std::string>& required = {"x"},
               const std::vector<std::string>& any_of = {}) {
  return {Scratch().write("t.csv", text), required, any_of};
}

double first_x(const std::string& text) { return table_of(text).number(0, "x"); }

std::string first_x_faults(const std::string& text) {
  return faults_of([&] { return first_x(text); });
}

}  // namespace

TEST_CASE("a table reads the same however it was saved") {
  const std::string text = GENERATE(
      as<std::string>(), "node_id,x\n1,-0.5\né,1200", "node_id;x\r\n1;-0,5\r\né;1200\r\n",
      "node_id\tx\n1,0\t−0,5\né\t1 200\n", "\"node_id\",\"x\"\n\"1.0\",\"-0,5\"\n\"é\",\"1.200,0\"",
      "Nodes, in mm\n\n,,,\n,Node ID,,X [mm]\n,1,,-.5\n,,,\n,é,,+1.2E3\n",
      "x (mm), note , NODE-ID\n-5d-1, \"two\nlines, \"\"quoted\"\"\", 1\n1'200, 6\" tube, é\n",
      "sep=;\nnode_id;x\n;[mm]\n1;–0,5;\n# a comment, with commas\nnode_id;x\né;1200;\n",
      ",node_id,x\n0,1,-0.5\n1,é,\"1,200.0\"\n", "# node_id,x\n1,-0.5,\né,1200,\n");
  CAPTURE(text);
  const Table table = table_of(text, {"node_id", "x"});
  REQUIRE(table.rows() == 2);
  CHECK(table.id(0, "node_id") == "1");
  CHECK(table.id(1, "node_id") == "é");
  CHECK(table.number(0, "x") == -0.5);
  CHECK(table.number(1, "x") == 1200);
}

TEST_CASE("a mark before three digits is settled by the other cells, or refused") {
  CHECK(first_x("x,y\n1.250,2") == 1.25);
  CHECK(first_x("x\n1.250") == 1.25);
  CHECK(first_x("x\n0,125") == 0.125);
  CHECK(first_x("x;y\n1,250;0,5") == 1.25);
  CHECK(first_x("x;y\n1.250;0.5") == 1.25);
  CHECK(first_x("x;y\n1.250;1\n2.500,5;1") == 1250);
  CHECK(first_x("x,y\n\"1,250\",1\n\"1,000,000\",1") == 1250);
  for (const char* text : {"x;y\n1,000;2", "x;y\n1.000;2", "x;y\n1.000;0,5", "x,y\n\"1,000\",0.5",
                           "x\n1,000", "x,y\n1.000,\"0,5\""}) {
    CHECK_THAT(first_x_faults(text),
               contains("t.csv:2: in the column 'x'") && contains("ambiguous"));
  }
}

TEST_CASE("a faulty table names its line and the cause") {
  CHECK_THAT(first_x_faults("\n\n"), contains("empty"));
  CHECK_THAT(faults_of([] {
               return table_of("title\nid,x\n", {"id", "x", "y"});
             }),
             contains("t.csv:2: the header has no column 'y'"));
  CHECK_THAT(first_x_faults("x,y\n1,\"open\n2,3"), contains("t.csv:2: a quote opens"));
  CHECK_THAT(first_x_faults("x,y\n0,5,3"), contains("t.csv:2: the row has 3 cells"));
  CHECK_THAT(first_x_faults("x,y,fixed\n0,5,3,\n1,2,xy"), contains("t.csv:2: the row has 4 cells"));
  CHECK_THAT(first_x_faults("x [m],x [mm]\n1,1000"), contains("more than one column 'x'"));
  CHECK_THAT(first_x_faults("x,y\n,1"), contains("is blank"));
  for (const char* cell : {"12 mm", "#N/A", "nan", "inf", "1e999", "50%", "1.2.3", "1 2", "--1"}) {
    CHECK_THAT(first_x_faults(std::string("x,y\n") + cell + ",1"), contains("not a finite number"));
  }
}

TEST_CASE("headers give names and units") {
  const Table table = table_of("A study of L\nL [mm],l,P[2],E (N/(mm2))\n1,2,3,4", {}, {"L", "E"});
  CHECK(table.columns() == std::vector<std::string>{"L", "l", "P[2]", "E"});
  CHECK(table.unit("L") == "mm");
  CHECK(table.unit("E") == "N/(mm2)");
  CHECK(table.number(0, "l") == 2);
  CHECK(table.where(0).line == 3);
  CHECK_FALSE(table.optional_number(0, "absent"));
  CHECK_THAT(faults_of([] { return table_of("a,b\n1,2", {}, {"L"}); }), contains("none of"));
}

TEST_CASE("a row of units needs no brackets") {
  const std::string units =
      GENERATE(as<std::string>(), ",mm,kN/m²,kN", "-,mm,kN/m²,", "Units,[mm],kN/m²,-");
  const Table table = table_of("id,x,p,f\n" + units + "\na,1,2,\nid,x,p,f\n" + units + "\nb,3,4,5");
  REQUIRE(table.rows() == 2);
  CHECK(table.unit("id").empty());
  CHECK(table.unit("x") == "mm");
  CHECK(table.unit("p") == "kN/m²");
  CHECK(table.number(0, "x") == 1);
  CHECK(table_of("id,x\n,-\na,1").rows() == 1);
}

TEST_CASE("a row of data is never taken for units") {
  for (const char* text : {"id,x\nm,N\nk,t", "id,x\nm,1\n2,2", "id,x\ntop,mm\n2,2",
                           "id,x\n,tbd\n2,2", "id,x\n,2 m\n2,2"}) {
    CHECK(table_of(text).rows() == 2);
  }
  CHECK_THAT(first_x_faults("id,x\n,furlong\n1,2"), contains("write each in brackets"));
  CHECK_THAT(first_x_faults("id,x\n1,n/a"), !contains("brackets"));
  CHECK_THAT(first_x_faults("x [m]\nmm\n1"), contains("t.csv:2: the column 'x' is in 'mm' here"));
}

TEST_CASE("an id such as 1.000 is settled like a number") {
  CHECK(table_of("x,y\n1.000,2").id(0, "x") == "1");
  CHECK(table_of("x;y\n1,000;0,500").id(0, "x") == "1");
  CHECK(table_of("x;y\n1.000;1\n1.000.000;1").id(0, "x") == "1000");
  CHECK_THAT(faults_of([] { return table_of("x;y\n1.000;0,5").id(0, "x"); }),
             contains("ambiguous"));
}

TEST_CASE("a guessed code page is shown by what it gives") {
  // In Windows-1250, this is "słup".
  const Table table = table_of("x\nbelka\ns\xB3up 1");
  REQUIRE(table.notes().size() == 1);
  CHECK_THAT(to_string(table.notes()[0]),
             contains("t.csv:3: read as Windows-1252, which gives 's³up'"));
  CHECK(table_of("x\nsłup").notes().empty());
}

TEST_CASE("a table of too many columns is refused with the limit") {
  CHECK_THAT(first_x_faults("x" + std::string(16'384, ',') + "\n1"),
             contains("t.csv:1: the table has more columns than the limit of 16384"));
}

TEST_CASE("any text survives csv_cell, and none becomes a formula") {
  CHECK(csv_cell("=1+1") == "'=1+1");
  CHECK(csv_cell("\t@x") == "\"'\t@x\"");
  std::mt19937 random(1);
  std::vector<std::string> cells;
  std::string text = "id,x\n";
  for (int k = 0; k < 200; ++k) {
    std::string& cell = cells.emplace_back("a");
    for (int n = 0; n < 6; ++n) {
      cell += "b ,;\t\"\n="[random() % 8];
    }
    text += "1," + csv_cell(cell += 'z') + "\n";
  }
  const Table table = table_of(text);
  REQUIRE(table.rows() == cells.size());
  for (std::size_t k = 0; k < cells.size(); ++k) {
    REQUIRE(table.text(k, "x") == cells[k]);
  }
}

}  // namespace corbel::testing
