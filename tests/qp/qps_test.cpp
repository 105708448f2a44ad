#include "io/qps/qps.hpp"

#include <random>

#include "corbel/corbel.hpp"
#include "support/scratch.hpp"
#include "support/testing.hpp"

using namespace corbel;
using namespace corbel::testing;
using detail::parse_qps;

namespace {

constexpr double endless = std::numeric_limits<double>::infinity();
using Numbers = std::vector<double>;

/// The 2012 example plus 100, with blanks in names and a set that has no name.
constexpr const char* fixed_format = R"(NAME          Adapted method
* A comment
ROWS
 N  COST
 E  ROW 1
 E  ROW 2
COLUMNS
    X 1       COST                2.   ROW 1               1.
    X 1       ROW 2               2.
    X 2       COST                1.   ROW 1              -4.
    X 2       ROW 2               1.
    X 3       COST               -3.   ROW 1               1.
    X 4       COST               -1.   ROW 2               1.
RHS
              ROW 1               3.   ROW 2           .4D+01
              COST             -100.
BOUNDS
 LO B         X 1                -2.
 UP B         X 1                 2.
 UP B         X 2                 4.
 LO B         X 3                 2.
 UP B         X 3                 5.
 LO B         X 4                -3.
 UP B         X 4                 6.
QUADOBJ
    X 1       X 1                 8.   X 2                -4.
    X 2       X 2                 4.
ENDATA
)";

std::string qps_with(const std::string& sections) {
  return "ROWS\n N f\n L r\nCOLUMNS\n a f 1 r 1\n b r 1\n" + sections + "ENDATA\n";
}

Result solve_qps(const std::string& text) {
  const Scratch folder;
  return solve(load(folder.write("model.QPS", text)));
}

}  // namespace

TEST_CASE("a fixed-format file is solved") {
  const Result result = solve_qps(fixed_format);
  CHECK(result.status == Status::optimal);
  CHECK(result.method == Method::qp);
  CHECK(result.title == "Adapted method");
  CHECK_THAT(result.objective, WithinRel(81.78, 1e-12));
  CHECK_THAT(result.variables["x[X 4]"], WithinRel(4.58, 1e-12));
  CHECK(result.constraints.find("ROW 2"));
}

TEST_CASE("QMATRIX holds both triangles, and OBJSENSE turns the objective") {
  const std::string sense =
      GENERATE("OBJSENSE\n    MAX\n", "objsense maximize\n", "OBJSENSE\nMAX\n");
  const Result result =
      solve_qps(sense + qps_with("RHS\nRHS r 9\nBOUNDS\n FR b\n"
                                 "QMATRIX\n a a -2\n a b 1\n b a 1\n\tb\tb\t-2\n"));
  CHECK(result.status == Status::optimal);
  CHECK_THAT(result.objective, WithinRel(1.0 / 3, 1e-12));
  CHECK(result.method == Method::qp);
}

TEST_CASE("a file that is not convex is left to the other methods") {
  const Result result = solve_qps(qps_with("RHS\n r 4\nBOUNDS\n LO b 1\nQUADOBJ\n b b -2\n"));
  CHECK(result.status == Status::optimal);
  CHECK_THAT(result.objective, WithinRel(-16.0, 1e-5));
}

TEST_CASE("ranges of each kind of row") {
  const std::string text =
      "ROWS\n N f\n L l\n G g\n E up\n E down\n N spare\n L open\nCOLUMNS\n a l 1 spare 1\n"
      " a g 1 up 1\nRHS\n s l 5 g 5\n s up 5 down 5\n s open 1e30\n other l 7\n"
      "RANGES\n s l -2 g 2\n s up 2 down -2\nENDATA";
  const detail::QpsFile file = parse_qps(text, "f");
  CHECK(file.program.row_lower == Numbers{3, 5, 5, 3});
  CHECK(file.program.row_upper == Numbers{5, 7, 7, 5});
  REQUIRE(file.notes.size() == 1);
  CHECK(file.notes[0].where.line == 16);

  const Result result = solve_qps(text);
  CHECK(result.status == Status::infeasible);
  CHECK(result.conflict == std::vector<std::string>{"down"});
}

TEST_CASE("each kind of bound") {
  const auto bounds = [](const std::string& lines) {
    const QuadraticProgram program = parse_qps(qps_with("BOUNDS\n" + lines), "f").program;
    return Numbers{program.lower[0], program.upper[0]};
  };
  CHECK(bounds("") == Numbers{0, endless});
  CHECK(bounds(" FX s a 2\n") == Numbers{2, 2});
  CHECK(bounds(" FR s a\n") == Numbers{-endless, endless});
  CHECK(bounds(" UP s a 3\n MI s a 0\n") == Numbers{-endless, 3});
  CHECK(bounds(" UP a 3\n PL a\n LO a 1\n") == Numbers{1, endless});
  CHECK(bounds(" UP s a -3\n") == Numbers{-endless, -3});
  CHECK(bounds(" LO s a -Inf\n UP s a 1e30\n") == Numbers{-endless, endless});
}

TEST_CASE("the blocks of a flat file are reported") {
  std::string rows = "ROWS\n N f\n";
  std::string columns = "COLUMNS\n";
  for (int k = 0; k < 12; ++k) {
    const std::string row = "r" + std::to_string(k / 3);
    rows += k % 3 == 0 ? " G " + row + "\n" : "";
    columns += " x" + std::to_string(k) + " f 1 " + row + " 1\n";
  }
  const Result result = solve_qps(rows + columns + "ENDATA");
  CHECK(result.notes.empty());
  CHECK(result.blocks.count == 4);
  CHECK(result.blocks.largest == 3);
}

TEST_CASE("faults name their line and cause") {
  const auto [sections, fault] = GENERATE(table<std::string, std::string>({
      {" M 'MARKER' 'INTORG'\n", "f:7: integer variables"},
      {"BOUNDS\n BV s a\n", "f:8: integer"},
      {" c missing 1\n", "f:7: 'missing' is not declared in ROWS"},
      {" b r 2\n", "f:7: 'b' has a second entry"},
      {" c r 1,5\n", "f:7: '1,5' is not a number"},
      {"SOS\n", "f:7: the section 'SOS' is not supported"},
      {"QCMATRIX r\n", "f:7: quadratic constraints"},
      {"QUADOBJ\n a b 1\n b a 1\n", "f:9: 'b' and 'a' have a second entry"},
      {"BOUNDS\n LO s a 2\n UP s a 1\n", "f:9: no value lies within the bounds of 'a'"},
  }));
  CHECK_THROWS_WITH(parse_qps(qps_with(sections), "f"), contains(fault));
}

TEST_CASE("a file that is cut short is refused, and a damaged one is survived") {
  const std::string whole = fixed_format;
  std::mt19937 random(1);
  for (std::size_t size = 0; size + 1 < whole.size(); ++size) {
    CHECK_THROWS_AS(parse_qps(whole.substr(0, size), "f"), InputError);
    std::string damaged = whole;
    damaged[size] = static_cast<char>(random());
    try {
      const detail::QpsFile file = parse_qps(damaged, "f");
      CHECK(file.columns.size() == file.program.cost.size());
    } catch (const InputError& error) {
      CHECK(error.faults()[0].where.line > 0);
    }
  }
}

TEST_CASE("a QPS file past the limit is refused with that limit") {
  CHECK_THROWS_WITH(parse_qps(std::string(2'000'001, '\n'), "f"),
                    contains("f: the file has more lines than the limit of 2000000"));
}

TEST_CASE("the qp method takes formulas, and refuses what is not a convex quadratic program") {
  Model model;
  const Expression x = model.variable("x");
  const Expression y = model.variable("y", {.start = 7});
  const Options qp{.method = Method::qp};
  SECTION("a minimum of 0, where the gradient vanishes") {
    model.minimize(pow(x - 0.1, 2) + 1e3 * pow(0.3 * x - 0.7 * y + 1, 2));
    const Result result = solve(model, qp);
    CHECK(result.status == Status::optimal);
    CHECK_THAT(result.variables["y"], WithinRel(1.03 / 0.7, 1e-9));
  }
  SECTION("multipliers") {
    model.maximize(-x * x - y * y);
    model.require("away", x + y >= 2);
    CHECK_THAT(solve(model, qp).multipliers[0], WithinRel(2.0, 1e-12));
  }
  SECTION("unbounded") {
    model.minimize(x * x - y);
    CHECK(solve(model, qp).status == Status::unbounded);
  }
  SECTION("not convex") {
    model.minimize(x * y);
    CHECK_THROWS_WITH(solve(model, qp), contains("convex"));
  }
  SECTION("not quadratic") {
    model.minimize(exp(x));
    model.require("disc", x * x + y * y <= 1);
    CHECK_THROWS_WITH(solve(model, qp), contains("degree 2") && contains("linear constraints"));
  }
}

TEST_CASE("A maximum is read wherever its writer marks it") {
  const std::string body =
      "NAME m\nROWS\n N obj\n L c\nCOLUMNS\n x obj 3 c 1\n y obj 2 c 1\nRHS\n RHS c 5\nBOUNDS\n UP "
      "BND x 4\nENDATA\n";
  const Scratch folder;
  const std::string mark = GENERATE("OBJSENSE\n MAX\n", "*SENSE:Maximize\n");
  CHECK_THAT(solve(load(folder.write("m.mps", mark + body))).objective, WithinRel(14, 1e-9));
}

TEST_CASE("A QMATRIX with one triangle is refused") {
  const Scratch folder;
  const auto file = folder.write("q.qps",
                                 "NAME q\nROWS\n N obj\nCOLUMNS\n x obj -3\n y obj "
                                 "-3\nRHS\nQMATRIX\n x x 2\n x y 1\n y y 2\nENDATA\n");
  CHECK_THROWS_WITH(load(file), contains("q.qps:") && contains("symmetric"));
}
