#include "support/command.hpp"

#include <chrono>
#include <csignal>
#include <nlohmann/json.hpp>
#include <thread>

#include "support/testing.hpp"

namespace corbel::testing {
namespace {

using nlohmann::json;

const std::string three_bar = source_file("examples/three_bar.toml");

json result_of(std::vector<std::string> arguments, int status = 0) {
  arguments.insert(arguments.end(), {"--json", "-"});
  const Finished finished = run_corbel(arguments);
  INFO(finished.err);
  REQUIRE(finished.status == status);
  return json::parse(finished.out);
}

bool appears(const std::filesystem::path& file) {
  for (int k = 0; k < 3000 && !std::filesystem::exists(file); ++k) {
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  return std::filesystem::exists(file);
}

}  // namespace

TEST_CASE("solve prints the iterations, the design and what is active") {
  const Finished finished = run_corbel({"solve", three_bar});
  CHECK(finished.status == 0);
  CHECK(finished.err.empty());
  CHECK_THAT(finished.out, contains("Iteration") && contains("Objective  0.004625283\n") &&
                               contains("outer.d") && contains("middle.crippling"));
  CHECK_THAT(finished.out, !contains("thin_wall"));
  CHECK(run_corbel({"solve", three_bar, "--quiet"}).out.empty());
}

TEST_CASE("the result has the documented fields") {
  const json result = result_of({"solve", three_bar, "--method", "ks", "--threads", "1"});
  CHECK(result["format"] == 1);
  CHECK(result["status"] == "optimal");
  CHECK(result["method"] == "ks");
  CHECK_THAT(result["objective"], WithinRel(4.625282974e-3, 1e-6));
  CHECK_THAT(result["variables"]["outer.d"], WithinRel(0.1413434, 1e-5));
  CHECK(result["kkt_residual"] <= 1e-6);
  CHECK(result["max_violation"] <= 1e-6);
  CHECK(result["history"].size() == result["iterations"].get<std::size_t>() + 1);
  CHECK(result["constraints"]["middle.buckling[2]"]["multiplier"] > 0);
}

TEST_CASE("--set changes a parameter, and --sensitivity gives its slope") {
  // Buckling and the wall give d³ proportional to the load, and a mass proportional to d.
  const std::string strut = source_file("examples/strut.toml");
  const double mass = result_of({"solve", strut})["objective"];
  const json heavier = result_of({"solve", "--set", "load=8e5", strut, "--sensitivity", "load"});
  CHECK_THAT(heavier["objective"], WithinRel(2 * mass, 1e-5));
  CHECK_THAT(heavier["sensitivities"]["load"], WithinRel(2 * mass / (3 * 8e5), 1e-4));
}

TEST_CASE("--start continues from an earlier result") {
  const Scratch folder;
  const std::string earlier = folder / "earlier.json";
  CHECK(run_corbel({"solve", three_bar, "--max-iterations", "4", "--tolerance", "1e-14", "--json",
                    earlier})
            .status == 1);
  const json stopped = json::parse(contents(earlier));
  CHECK(stopped["status"] == "iteration_limit");
  const json continued = result_of({"solve", three_bar, "--start", earlier});
  CHECK(continued["history"][0]["objective"] == stopped["objective"]);
  CHECK(run_corbel({"solve", three_bar, "--start", earlier, "--json", earlier}).status == 2);
}

TEST_CASE("an infeasible model exits with 1 and names the conflict") {
  const Finished finished = run_corbel({"solve", source_file("tests/cases/infeasible.toml")});
  CHECK(finished.status == 1);
  CHECK_THAT(finished.out, contains("cannot hold together:\n  stress\n  mass\n"));
}

TEST_CASE("analyze evaluates the start") {
  const json analysis = result_of({"analyze", three_bar});
  CHECK_THAT(analysis["objective"], WithinRel(0.01, 1e-14));
  CHECK_THAT(analysis["outputs"]["s2[2]"], WithinRel(-4 * 3e5 / 5e-3, 1e-14));
}

TEST_CASE("a start outside its bounds is moved, with a warning") {
  const Scratch folder;
  folder.write("m.toml", "objective.minimize = 'x'\nvariables.x = { lower = 1, start = 0 }");
  const Finished finished = run_corbel({"solve", "m.toml", "--quiet"}, folder.path());
  CHECK(finished.status == 0);
  CHECK_THAT(finished.err, contains("m.toml:2: warning:"));
}

TEST_CASE("bad input exits with 2 before any work") {
  const Scratch folder;
  const std::string original = contents(three_bar);
  folder.write("m.toml", original);
  folder.write("aimless.toml", "variables.x = {}");
  folder.write("crossed.toml", "objective.minimize = 'x'\nvariables.x = { lower = 2, upper = 1 }");
  using Words = std::vector<std::string>;
  const auto [arguments, cause] = GENERATE(table<Words, std::string>({
      {Words{}, "a command is needed"},
      {Words{"slove", "m.toml"}, "'slove' is not a command"},
      {Words{"solve", "m.toml", "--tolerence=1"}, "--tolerence=1; see corbel solve --help"},
      {Words{"solve"}, "FILE"},
      {Words{"solve", "absent.toml"}, "absent.toml: cannot read"},
      {Words{"solve", "aimless.toml"}, "objective"},
      {Words{"check", "crossed.toml"}, "crossed.toml:2:"},
      {Words{"solve", "m.toml", "--method", "simplex"}, "'simplex' is none of auto, dual"},
      {Words{"solve", "m.toml", "--tolerance", "-1"}, "tolerance"},
      {Words{"solve", "m.toml", "--threads", "many"}, "--threads"},
      {Words{"solve", "m.toml", "--set", "sigma=1"}, "'sigma'"},
      {Words{"solve", "m.toml", "--set", "P1=[1,2,3]"}, "m.toml:"},
      {Words{"solve", "m.toml", "--json", "no/such.json"}, "no/such.json: cannot write"},
      {Words{"solve", "m.toml", "--json", ""}, "--json: the name is empty"},
      {Words{"solve", "m.toml", "--json", "./m.toml"}, "is an input"},
  }));
  const Finished finished = run_corbel(arguments, folder.path());
  CAPTURE(arguments);
  CHECK(finished.status == 2);
  CHECK_THAT(finished.err, contains(cause));
  CHECK_THAT(finished.out, !contains("Iteration"));
  CHECK(contents(folder / "m.toml") == original);
}

TEST_CASE("every output is tried before any work, and left as it was by a write that fails") {
  const auto [command, option] = GENERATE(table<std::string, std::string>({
      {"solve", "--json"},
      {"solve", "--report"},
      {"solve", "--schedule"},
      {"solve", "--vtk"},
      {"solve", "--deck"},
      {"analyze", "--json"},
      {"analyze", "--schedule"},
      {"analyze", "--vtk"},
      {"analyze", "--deck"},
      {"check", "--dot"},
  }));
  CAPTURE(command, option);
  const std::string model = source_file("examples/trusses/bracket/model.toml");
  const Scratch folder;
  const Finished refused = run_corbel({command, model, option, "no/such"}, folder.path());
  CHECK(refused.status == 2);
  CHECK(refused.out.empty());
  CHECK_THAT(refused.err, contains("no/such: cannot write"));

  // No file may grow, so the command's messages leave through a pipe.
  folder.write("out", "old");
  const Finished failed = run({"sh", "-c", R"((ulimit -f 0; "$@"; echo "status $?") 2>&1 | cat)",
                               "sh", built("corbel"), command, model, option, "out"},
                              folder.path());
  CHECK_THAT(failed.out, contains("out: cannot write the file: File too large\nstatus 2"));
  CHECK(contents(folder / "out") == "old");
  CHECK(std::distance(std::filesystem::directory_iterator(folder.path()), {}) == 1);
}

TEST_CASE("a guessed code page is reported for a catalogue, a study file and its cases") {
  const Scratch folder;
  folder.write("stock.csv", "name,area\nl\xE9ger,40\n");
  CHECK_THAT(run_corbel({"solve", source_file("examples/trusses/ten_bar/model.toml"), "--stock",
                         "stock.csv"},
                        folder.path())
                 .err,
             contains("stock.csv:2: warning: read as Windows-1252"));

  folder.write("cases.csv", "K,remark\n0.2,l\xE9ger\n");
  folder.write("study.toml",
               "title = '\xE9t\xE9'\ncases = 'cases.csv'\nmodel = '" + three_bar + "'");
  CHECK_THAT(
      run_corbel({"study", "study.toml", "--out", "out"}, folder.path()).err,
      contains("study.toml:1: warning: read as") && contains("cases.csv:2: warning: read as"));
}

TEST_CASE("a table that the model reads is never overwritten") {
  const Scratch folder;
  std::filesystem::copy(source_file("examples/trusses/ten_bar"), folder.path());
  const std::string nodes = contents(folder / "nodes.csv");
  const Finished finished =
      run_corbel({"solve", "model.toml", "--json", "nodes.csv"}, folder.path());
  CHECK(finished.status == 2);
  CHECK(contents(folder / "nodes.csv") == nodes);
}

TEST_CASE("a summary that cannot be written is no success") {
  const Finished finished =
      run({"sh", "-c", R"("$@" > /dev/full)", "sh", built("corbel"), "solve", three_bar});
  CHECK(finished.status == 2);
  CHECK_THAT(finished.err, contains("cannot write to the standard output"));
}

TEST_CASE("every command has help") {
  for (const char* command : {"solve", "analyze", "check"}) {
    CHECK_THAT(run_corbel({"--help"}).out, contains(command));
    const Finished finished = run_corbel({command, "--help"});
    CHECK(finished.status == 0);
    CHECK_THAT(finished.out, contains("--set NAME=VALUE"));
  }
}

TEST_CASE("Ctrl-C returns the best point so far") {
  // The program holds the solve up until the signal has been sent.
  const Scratch folder;
  folder.write("run.sh", R"(cd=$(dirname "$0"); touch "$cd/started"
    until [ -e "$cd/sent" ]; do sleep 0.01; done
    sed -n 's/^x/y/p' inputs.txt > outputs.txt)");
  folder.write("m.toml", R"(
    variables.x = { lower = 1, start = 3 }
    objective.minimize = "y"
    program = { command = ["sh", "./run.sh"], inputs = ["x"], outputs = ["y"], timeout = 60 })");
  Running solve({built("corbel"), "solve", "m.toml", "--json", "-"}, folder.path());
  REQUIRE(appears(folder / "started"));
  solve.send(SIGINT);
  folder.write("sent", "");

  const Finished finished = solve.wait();
  CHECK(finished.status == 1);
  const json result = json::parse(finished.out);
  CHECK(result["status"] == "interrupted");
  CHECK(result["objective"] == 3);
}

TEST_CASE("a hang-up ends the external programs too, and removes their folders") {
  const Scratch folder;
  folder.write("run.sh", R"(mkdir -p mesh/parts; touch mesh/parts/a; ln -s "${0%/*}" link
    cd "${0%/*}"; touch started
    for k in $(seq 1000); do [ -e sent ] && touch survived && exit; sleep 0.01; done)");
  folder.write("m.toml", R"(
    variables.x = {}
    program = { command = ["sh", "./run.sh"], inputs = ["x"], outputs = ["y"] })");
  std::filesystem::create_directory(folder / "runs");
  Running analyze({"env", "TMPDIR=runs", built("corbel"), "analyze", "m.toml"}, folder.path());
  REQUIRE(appears(folder / "started"));
  CHECK_FALSE(std::filesystem::is_empty(folder / "runs"));
  analyze.send(SIGHUP);
  CHECK(analyze.wait().status == 128 + SIGHUP);
  CHECK(std::filesystem::is_empty(folder / "runs"));
  CHECK(std::filesystem::exists(folder / "run.sh"));
  folder.write("sent", "");
  std::this_thread::sleep_for(std::chrono::milliseconds(200));
  CHECK_FALSE(std::filesystem::exists(folder / "survived"));
}

}  // namespace corbel::testing
