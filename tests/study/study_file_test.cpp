#include "corbel/study.hpp"
#include "corbel/table.hpp"
#include "study/folder.hpp"
#include "support/testing.hpp"

namespace corbel::testing {
namespace {

/// A folder with a model, for studies of it.
class StudyFiles : public Scratch {
 public:
  StudyFiles() {
    write("model.toml",
          "parameters = { load = [1, 2], L = 1, l = 2, sigma_max = 10 }\n"
          "variables.area = { lower = 1e-3, upper = 10 }\n"
          "constraints.strong = 'load / area <= sigma_max'\n"
          "objective.minimize = 'L * area * coat.price'\n"
          "subsystems.coat.parameters.price = 1\n");
  }

  /// The text starts on line 2.
  [[nodiscard]] Study load(const std::string& text) const {
    return load_study(write("study.toml", "model = 'model.toml'\n" + text));
  }
  StudyResult run(const std::string& text) const { return run_study(load(text), path() / "out"); }
};

TEST_CASE("a study file varies subsystems' parameters and entries of lists, in its own order") {
  const StudyFiles files;
  files.run(
      "parameters.sigma_max = 4\n"
      "[grid]\n"
      "'load[2]' = [6, 8]\n"
      "coat.price = { from = 1, to = 100, steps = 3, scale = 'log' }\n");
  CHECK(results_in(files / "out").starts_with("case,load[2],coat.price,status,"));
  const Table table(files / "out/results.csv", {"objective"});
  REQUIRE(table.rows() == 6);
  CHECK_THAT(table.number(4, "objective"), WithinRel(8.0 / 4 * 10, 1e-5));
}

TEST_CASE("a trade-off gives the curve and its slope") {
  const StudyFiles files;
  const auto result = files.run("tradeoff.sigma_max = { from = 1, to = 4, steps = 4 }");
  // The objective is 2 / sigma_max.
  CHECK_THAT(result.best.value().objective, WithinRel(0.5, 1e-5));
  CHECK_THAT(result.best.value().values["d(objective)/d(sigma_max)"], WithinRel(-0.125, 1e-4));
}

TEST_CASE("a table of cases is read as spreadsheets save it") {
  const StudyFiles files;
  files.write(
      "cases.csv",
      "\xEF\xBB\xBFOur cases\r\n\r\nRemark;Sigma Max [MPa];L\r\nfirst;2,5;3\r\nnext;4;1\r\n");
  const Study study = files.load("cases = 'cases.csv'");

  REQUIRE(study.table.size() == 2);
  CHECK((study.table[0].parameter == "L" && study.table[1].parameter == "sigma_max"));
  CHECK(study.table[1].values == std::vector{2.5, 4.0});
  REQUIRE(study.notes.size() == 2);
  CHECK_THAT(study.notes[0].message, contains("'Remark' is not a parameter"));
  CHECK_THAT(study.notes[1].message, contains("'MPa' and is not converted"));
}

TEST_CASE("every fault of a study file is listed with its line") {
  CHECK_THROWS_WITH(StudyFiles().load("strats = 3\n"
                                      "grid.L = { from = 1, to = 2 }\n"
                                      "grid.l = { from = 1, to = 2, steps = 1 }\n"
                                      "samples = { method = 'halton', count = 4 }\n"),
                    contains("study.toml:2: unknown key 'strats'; did you mean 'starts'?") &&
                        contains("study.toml:3: 'L' needs the key 'steps'") &&
                        contains("study.toml:4: 'steps' must be at least 2") &&
                        contains("'method' cannot be 'halton'") &&
                        contains("study.toml:5: 'samples' needs the key 'parameters'"));
}

TEST_CASE("a study that does not fit its model is refused before its folder is made") {
  const auto [text, fault] = GENERATE(table<std::string, std::string>({
      {"grid.sigma_mx = [1]", "study.toml:2: the model has no parameter 'sigma_mx'; did you mean"},
      {"grid.load = [1, 2]", "'load' is a list"},
      {"grid.L = [1]\nparameters.L = 2", "both fixed and varied"},
      {"parameters.nothing = 2", "nothing"},
      {"record = ['aera']", "did you mean 'area'?"},
      {"solver.tolerance = -1", "tolerance"},
      {"cases = 'model.toml'", "model.toml"},
      {"format = 2", "reads only format 1"},
  }));
  const StudyFiles files;
  CHECK_THROWS_WITH(files.run(text), contains(fault));
  CHECK(!std::filesystem::exists(files / "out"));
}

TEST_CASE("the example of a table of cases is solved") {
  const Scratch folder;
  const Study study = load_study(source_file("examples/studies/three_bar_materials.toml"));
  CHECK(run_study(study, folder.path()).statuses.at(Status::optimal) == 3);
}

}  // namespace
}  // namespace corbel::testing
