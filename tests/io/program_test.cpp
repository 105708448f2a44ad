#include <chrono>
#include <thread>

#include "corbel/corbel.hpp"
#include "support/faults.hpp"
#include "support/scratch.hpp"
#include "support/testing.hpp"

namespace corbel::testing {
namespace {

/// A model that minimizes the output `y` of a shell script, from x = 3.
Model scripted(const Scratch& folder, const std::string& script, const std::string& more = "") {
  folder.write("run.sh", script);
  return load(folder.write("m.toml", R"(
    parameters.P = [1.5, 2]
    variables.x = { lower = 0.1, upper = 10, start = 3 }
    objective.minimize = "code.y"
    [subsystems.code.program]
    command = ["sh", "./run.sh", "$HOME; *"]
    inputs = ["x", { name = "P", size = 2 }]
    outputs = ["y"]
  )" + more));
}

}  // namespace

TEST_CASE("a program gets its inputs, files and arguments as they are, in a folder of its own") {
  const Scratch folder;
  folder.write("data/offset", "y = 1.25D+1 # comment\n");
  const std::string seen = (folder / "seen").string();
  const Model model = scripted(folder,
                               "{ cat inputs.txt; echo \"$1\"; } > " + seen + "; pwd > " + seen +
                                   ".folder; cp offset outputs.txt",
                               "files = [\"data/offset\"]");

  CHECK(analyze(model).objective == 12.5);
  CHECK(contents(seen) == "# format 1\nx 3\nP 1.5 2\n$HOME; *\n");
  const std::string used = contents(seen + ".folder");
  CHECK_FALSE(std::filesystem::exists(used.substr(0, used.size() - 1)));
  CHECK(input_files(model) ==
        std::vector{folder / "m.toml", folder / "./run.sh", folder / "data/offset"});
}

TEST_CASE("a file that the command names and its folder will lack is pointed out") {
  const Scratch folder;
  folder.write("run.sh", "echo y 1 > outputs.txt");
  const std::string text =
      "program = { command = ['sh', 'run.sh'], inputs = ['p'], outputs = ['y']";
  const auto notes = [&](const std::string& end) {
    return analyze(load(folder.write("m.toml", text + end + "\nparameters.p = 1"))).notes;
  };
  CHECK_THAT(notes(" }").at(0).message, contains("write './run.sh'"));
  CHECK(notes(", files = ['run.sh'] }").empty());
}

TEST_CASE("a program that fails at the start is named with the cause") {
  const auto [script, cause] = GENERATE(table<std::string, std::string>({
      {"echo mesh is bad >&2; exit 3", "exited with status 3; it last printed: mesh is bad"},
      {"kill -KILL $$", "crashed: Killed"},
      {"true", "wrote no outputs.txt"},
      {"echo y 1 2 > outputs.txt", "wrote 2 numbers for 'y', not 1"},
      {"printf '# format 2\\ny 1' > outputs.txt", "reads only format 1"},
      {"echo y NaN > outputs.txt", "not a finite number"},
      {"echo y 1,000 > outputs.txt", "not a finite number"},
  }));
  const Scratch folder;
  const Result result = solve(scripted(folder, script));
  CHECK(result.status == Status::evaluation_failed);
  CHECK_THAT(result.message, contains("code") && contains(cause));
}

TEST_CASE("a time-out ends the program and what it started") {
  const Scratch folder;
  const std::string survivor = (folder / "survivor").string();
  const Model model =
      scripted(folder, "(sleep 0.5; touch " + survivor + ") & sleep 60", "timeout = 0.05");
  CHECK_THAT(analyze(model).message, contains("timed out after 0.05 s"));
  std::this_thread::sleep_for(std::chrono::milliseconds(700));
  CHECK_FALSE(std::filesystem::exists(survivor));
}

TEST_CASE("the solver steps back from where a program fails, and copes with seven digits") {
  const Scratch folder;
  const Model model = scripted(
      folder,
      R"(awk '$1 == "x" { if ($2 < 1.9) exit 1; printf "y %.7g\n", $2 + 4/$2 }' inputs.txt > outputs.txt)");
  const Result result = solve(model, {.tolerance = 1e-3});
  CHECK(result.status == Status::optimal);
  CHECK_THAT(result.variables["x"], WithinAbs(2, 1e-2));
}

TEST_CASE("a faulty program table is refused before anything runs") {
  const Scratch folder;
  CHECK_THAT(faults_of([&] { return scripted(folder, "", "files = [\"absent\"]\ntimeout = 0"); }),
             contains("cannot read the file") && contains("'timeout' must be positive"));
}

}  // namespace corbel::testing
