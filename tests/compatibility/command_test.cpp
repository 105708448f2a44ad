// Never edited, only added to: see frozen.hpp.

#include "support/command.hpp"

#include <nlohmann/json.hpp>
#include <sstream>

#include "compatibility/frozen.hpp"
#include "corbel/table.hpp"

namespace corbel::testing {
namespace {

/// A folder with a copy of the samples, in which the command runs.
class Desk : public Scratch {
 public:
  Desk() { std::filesystem::copy(sample(""), path(), std::filesystem::copy_options::recursive); }

  /// Checks the exit status, and gives the standard output.
  std::string corbel(const std::string& line, int status = 0) const {
    std::istringstream words(line);
    const Finished finished = run_corbel({std::istream_iterator<std::string>(words), {}}, path());
    CAPTURE(line, finished.err);
    REQUIRE(finished.status == status);
    return finished.out;
  }

  [[nodiscard]] nlohmann::json json(const std::string& line, int status = 0) const {
    return nlohmann::json::parse(corbel(line + " --json -", status));
  }
};

}  // namespace

TEST_CASE("solve keeps its options") {
  const Desk desk;
  const auto result = desk.json(
      "solve model.toml --method reduced-gradient --set load=2000 --set lengths=[1,2] --threads 2 "
      "--start result.json --tolerance 1e-6 --feasibility 1e-7 --max-iterations 300 --constraints "
      "--sensitivity load,strength --sensitivity density --report page.html --quiet");
  CHECK(result.at("method") == "reduced-gradient");
  CHECK_THAT(result.at("objective").get<double>(), near(240));
  CHECK_THAT(result.at("sensitivities").at("strength").get<double>(), near(-240.0 / 200));
  CHECK_THAT(result.at("sensitivities").at("density").get<double>(), near(120));
  CHECK((result.contains("constraints") && result.contains("history")));
  CHECK_THAT(contents(desk / "page.html"), contains("<html"));

  CHECK(desk.corbel("solve model.toml -q --no-constraints --no-history --json r.json").empty());
  const auto brief = nlohmann::json::parse(contents(desk / "r.json"));
  CHECK_FALSE((brief.contains("constraints") || brief.contains("history")));
  for (const std::string method : {"auto", "dual", "ks", "interpolation"}) {
    CHECK_THAT(desk.json("solve child.toml --method " + method).at("objective").get<double>(),
               near(0.25));
  }
  CHECK_THAT(desk.json("solve bowl.qps --method qp").at("variables").at("x[a]").get<double>(),
             near(2));
}

TEST_CASE("the exit status keeps its meaning") {
  const Desk desk;
  CHECK(desk.json("solve model.toml --set strength=1", 1).at("status") == "infeasible");
  CHECK(desk.json("solve model.toml --max-iterations 1", 1).at("status") == "iteration_limit");
  desk.corbel("solve model.toml --set unknown=1", 2);
  for (const char* request : {"--version", "-v", "--help", "-h", "study --help"}) {
    CHECK_THAT(desk.corbel(request), contains("corbel"));
  }
}

TEST_CASE("analyze, check and study keep their options") {
  const Desk desk;
  const std::string shared = " model.toml --set density=1 --start result.json --threads 1 --quiet";
  CHECK_THAT(desk.json("analyze" + shared + " --constraints")
                 .at("outputs")
                 .at("hanger.mass")
                 .get<double>(),
             near(60));
  CHECK_FALSE(desk.json("analyze" + shared + " --no-constraints").contains("outputs"));
  CHECK_THAT(desk.corbel("check" + shared + " --dot -"), contains("digraph"));
  CHECK(desk.corbel("study sobol.toml --out new --threads 2 --quiet").empty());
  CHECK(Table(desk / "new/results.csv", {"case", "status", "objective"}).rows() == 4);
  CHECK(std::filesystem::exists(desk / "new/report.html"));
}

TEST_CASE("a truss keeps its outputs") {
  const Desk desk;
  const auto result =
      desk.json("solve truss/model.toml --stock truss/stock.csv --schedule s.csv --vtk t.vtk");
  CHECK_THAT(result.at("mass").get<double>(), near(1.08));
  CHECK(result.at("cases").at(0).at("name") == "hoist");
  CHECK_THAT(result.at("cases").at(0).at("stress").at("2").get<double>(), near(250));
  CHECK_THAT(result.at("cases").at(0).at("displacement").at("tip").at(0).get<double>(),
             near(-100 * 1200 / 2.1e5));
  const auto& stock = result.at("stock");
  CHECK((stock.at("feasible") == true && stock.at("sections").at("truss.area[tie]") == "M"));
  CHECK_THAT(stock.at("mass").get<double>(), near(1.17));
  CHECK_THAT(stock.at("excess").get<double>(), near(1.17 / 1.08 - 1));
  CHECK((stock.at("max_violation") <= 1e-6 && stock.at("analyses") > 0));
  CHECK(
      Table(desk / "s.csv", Table(sample("truss/schedule.csv"), {}).columns()).number(1, "area") ==
      210);
  CHECK(contents(desk / "t.vtk").starts_with("# vtk"));

  desk.corbel("solve truss/bracket.bdf --deck sized.bdf");
  const auto again = desk.json("analyze sized.bdf --deck same.bdf --schedule s.csv --vtk t.vtk");
  CHECK_THAT(again.at("cases").at(0).at("stress").at("1").get<double>(), near(-100));
}

TEST_CASE("AMPL keeps its solver") {
  const Desk desk;
  desk.corbel("line -AMPL max_iterations=100 tolerance=1e-8");
  const std::string solution = contents(desk / "line.sol");
  std::istringstream words(solution.substr(solution.find("Options") + 7));
  const std::vector<double> numbers(std::istream_iterator<double>(words), {});
  REQUIRE(numbers.size() == 10);
  CHECK_THAT(numbers[8], near(3));
  CHECK_THAT(numbers[9], near(2));
  CHECK(solution.ends_with("objno 0 0\n"));
}

}  // namespace corbel::testing
