#include "corbel/study.hpp"

#include <atomic>
#include <cmath>
#include <stdexcept>
#include <thread>

#include "corbel/solve.hpp"
#include "corbel/subsystems/registry.hpp"
#include "corbel/table.hpp"
#include "study/folder.hpp"
#include "support/testing.hpp"

namespace corbel::testing {
namespace {

Study example_study(const std::string& name) {
  return load_study(source_file("examples/studies/" + name + ".toml"), subsystems::registry());
}

/// The least area is load / strength, between `least` and 1.
Model tie_model(double length = 2) {
  Model model;
  const auto load = model.parameter("load", 1);
  const auto strength = model.parameter("strength", 10);
  const auto area = model.variable("area", {model.parameter("least", 1e-3), 1, 0.5});
  model.output("stress", load / area);
  model.require("strong", load / area <= strength);
  model.minimize(length * area);
  return model;
}

Study tie_study(std::size_t cases) {
  return {.model = tie_model(),
          .grid = {{.parameter = "load", .from = 1, .to = 5, .steps = cases}}};
}

TEST_CASE("the three-bar sweep has 12 optimal and 3 infeasible cases, in case order") {
  const Scratch folder;
  const StudyResult result = run_study(example_study("three_bar_sweep"), folder.path());
  CHECK(result.statuses ==
        std::map<Status, std::size_t>{{Status::optimal, 12}, {Status::infeasible, 3}});

  const Table table(folder / "results.csv", {"case", "K", "sigma_max", "outer.d"});
  REQUIRE(table.rows() == 15);
  for (std::size_t row = 0; row < 15; ++row) {
    CHECK(table.id(row, "case") == std::to_string(row + 1));
    CHECK(table.number(row, "K") == std::array{0.1, 0.2, 0.3}[row / 5]);
    CHECK(table.text(row, "status") == (row % 5 == 0 ? "infeasible" : "optimal"));
  }
  CHECK_THAT(table.number(9, "objective"), WithinRel(4.625282974e-3, 1e-6));
  CHECK_THAT(table.number(9, "outer.d"), WithinRel(0.1413434, 1e-4));
  CHECK(result.best.value().number == 15);
}

TEST_CASE("many starts find both optima of the ten-bar truss") {
  const Scratch folder;
  const StudyResult result = run_study(example_study("ten_bar_starts"), folder.path());
  CHECK_THAT(result.best.value().objective, WithinAbs(5060.85, 0.01));

  const Table table(folder / "results.csv", {"start", "objective"});
  std::size_t second_optimum = 0;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const bool is_near = std::abs(table.number(row, "objective") - 5076.67) < 0.01;
    second_optimum += is_near && table.text(row, "status") == "optimal" ? 1 : 0;
  }
  CHECK(second_optimum > 0);
}

TEST_CASE("results are the same bytes on any number of threads") {
  Study study = example_study("three_bar_samples");
  study.samples.count = 32;
  study.starts = 2;
  const Scratch folder;
  for (const int threads : {1, 2}) {
    study.options.threads = threads;
    run_study(study, folder / std::to_string(threads));
  }
  CHECK(results_in(folder / "1") == results_in(folder / "2"));
}

TEST_CASE("outputs and slopes are recorded, and a failed case does not stop the rest") {
  Study study{.model = tie_model(),
              .table = {{"load", {2, 20, 2, 4}}, {"least", {0.1, 0.1, 3, 0.1}}},
              .record = {{"stress"}}};
  study.options.sensitivities = {"load"};
  const Scratch folder;
  run_study(study, folder.path());

  const Table table(folder / "results.csv", {"status"});
  CHECK(!table.has("area"));
  CHECK(table.text(1, "status") == "infeasible");
  CHECK(table.text(2, "status") == "evaluation_failed");
  CHECK_THAT(table.text(2, "message"), contains("area"));
  CHECK(table.text(2, "objective").empty());
  CHECK_THAT(table.number(3, "objective"), WithinRel(0.8, 1e-5));
  CHECK_THAT(table.number(3, "stress"), WithinRel(10, 1e-5));
  CHECK_THAT(table.number(3, table.columns().at(8)), WithinRel(0.2, 1e-4));
}

TEST_CASE("the best case of a maximized objective is the highest") {
  Model model;
  model.maximize(model.variable("x", {0, model.parameter("top", 1), 0.5}));
  const Scratch folder;
  const StudyResult result =
      run_study({.model = model, .grid = {{"top", {2, 7, 3}}}}, folder.path());
  CHECK(result.best.value().values["top"] == 7);
}

TEST_CASE("a stopped study resumes, and solves no case twice") {
  std::atomic<bool> holds_back = true;
  std::atomic<bool> is_stuck = false;
  std::atomic<bool> was_told = false;
  Model model;
  const auto target = model.parameter("target", 0);
  const auto x = model.variable("x", {0, 100, 50});
  const auto values = [&](Component::Inputs in, std::span<double> out) {
    // The sixth case lasts until the study has been told to stop.
    while (in[1] == 6 && holds_back && !was_told) {
      is_stuck = true;
      std::this_thread::yield();
    }
    out[0] = std::pow(in[0] - in[1], 2) + 1;
  };
  model.minimize(model.component({x, target}, {.outputs = {{"miss"}}, .values = values})[0]);
  Study study{.model = model, .grid = {{.parameter = "target", .from = 1, .to = 9, .steps = 9}}};
  study.options.threads = 1;
  int polls_while_stuck = 0;
  study.options.should_stop = [&] {
    polls_while_stuck += is_stuck ? 1 : 0;
    was_told = polls_while_stuck > 1;
    return polls_while_stuck > 0;
  };
  const Scratch folder;
  CHECK(run_study(study, folder / "stopped").finished == 5);
  CHECK(Table(folder / "stopped/results.csv", {"case"}).rows() == 5);

  holds_back = false;
  study.options.should_stop = {};
  const StudyResult resumed = run_study(study, folder / "stopped");
  run_study(study, folder / "whole");
  CHECK((resumed.resumed == 5 && resumed.finished == 9));
  CHECK(stored_lines(folder / "stopped") == 9);
  CHECK(results_in(folder / "stopped") == results_in(folder / "whole"));
}

TEST_CASE("the observer is called on the calling thread, and what it throws ends the study") {
  Study study = tie_study(4);
  std::vector<std::size_t> finished;
  study.observer = [&, caller = std::this_thread::get_id()](const Study::Progress& progress) {
    finished.push_back(std::this_thread::get_id() == caller ? progress.finished : 99);
  };
  const Scratch folder;
  run_study(study, folder.path());
  CHECK((finished.front() == 0 && finished.back() == 4));

  study.observer = [](const Study::Progress&) { throw std::range_error("enough"); };
  CHECK_THROWS_AS(run_study(study, folder.path()), std::range_error);
}

TEST_CASE("a folder is refused to any other study, and left as it is") {
  const Scratch folder;
  run_study(tie_study(3), folder.path());
  const std::string before = contents(folder / "cases.store") + results_in(folder.path());

  const std::vector<std::function<void(Study&)>> changes{
      [](Study& study) { study.grid[0].to = 6; },
      [](Study& study) { study.grid[0].parameter = "strength"; },
      [](Study& study) { study.starts = 2; },
      [](Study& study) { study.record = {{"stress"}}; },
      [](Study& study) { study.options.tolerance = 1e-3; },
      [](Study& study) { study.options.parameters["strength"] = {20}; },
  };
  for (const auto& change : changes) {
    Study study = tie_study(3);
    change(study);
    CHECK_THROWS_WITH(run_study(study, folder.path()), contains("a different study"));
  }
  Study study = tie_study(3);
  study.model = tie_model(3);
  CHECK_THROWS_WITH(run_study(study, folder.path()), contains("the model differs"));
  CHECK(contents(folder / "cases.store") + results_in(folder.path()) == before);

  study = tie_study(3);
  study.title = "Another title";
  study.options.threads = 1;
  CHECK(run_study(study, folder.path()).resumed == 3);
}

TEST_CASE("a change in a table that the model reads is a change of the model") {
  const Scratch folder;
  std::filesystem::copy(source_file("examples/trusses/ten_bar"), folder.path());
  const auto file = folder.write("study.toml", "model = 'model.toml'");
  run_study(load_study(file, subsystems::registry()), folder / "out");

  std::string nodes = contents(folder / "nodes.csv");
  folder.write("nodes.csv", nodes.replace(nodes.find("720"), 3, "700"));
  CHECK_THROWS_WITH(run_study(load_study(file, subsystems::registry()), folder / "out"),
                    contains("the model differs"));
}

TEST_CASE("results that no study wrote are not overwritten") {
  const Scratch folder;
  folder.write("results.csv", "mine");
  CHECK_THROWS_WITH(run_study(tie_study(2), folder.path()), contains("would be overwritten"));
  CHECK(results_in(folder.path()) == "mine");
}

}  // namespace
}  // namespace corbel::testing
