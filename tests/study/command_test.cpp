#include "support/command.hpp"

#include <csignal>
#include <nlohmann/json.hpp>
#include <optional>
#include <random>
#include <thread>

#include "study/folder.hpp"
#include "study/log_file.hpp"
#include "support/testing.hpp"

namespace corbel::testing {
namespace {

using Words = std::vector<std::string>;
using namespace std::chrono_literals;

/// A study of many quick cases, and its results from one undisturbed run.
class LongStudy : public Scratch {
 public:
  static constexpr std::size_t cases = 1000;

  LongStudy() {
    std::filesystem::copy(source_file("examples/three_bar.toml"), path());
    write("study.toml",
          "model = 'three_bar.toml'\n"
          "samples = { count = 1000, parameters.K = { from = 0.1, to = 0.3 } }\n");
  }

  [[nodiscard]] Words command(Words launcher = {}) const {
    launcher.insert(launcher.end(), {built("corbel"), "study", path() / "study.toml", "--out",
                                     path() / "out", "--threads", "1"});
    return launcher;
  }

  [[nodiscard]] std::size_t stored() const { return stored_lines(path() / "out"); }

  void wait_for(std::size_t count) const {
    for (int tries = 0; stored() < count && tries < 60'000; ++tries) {
      std::this_thread::sleep_for(1ms);
    }
  }

  /// At most `torn` lines of the store may be other than the one row of a case.
  void check_complete(std::size_t torn = 0) const {
    static const std::string expected = [] {
      const LongStudy undisturbed;
      run(undisturbed.command());
      return results_in(undisturbed / "out");
    }();
    CHECK(std::count(expected.begin(), expected.end(), '\n') == cases + 1);
    CHECK((results_in(path() / "out") == expected));
    CHECK(stored() <= cases + torn);
  }
};

TEST_CASE("the command prints plain lines into a pipe, and refuses a changed study") {
  const Scratch folder;
  const auto study = [&](const std::string& name) {
    return run_corbel({"study", source_file("examples/studies/" + name), "--out", folder.path()});
  };
  const Finished first = study("three_bar_sweep.toml");
  CHECK(first.status == 0);
  CHECK_THAT(first.out, contains("15 of 15 cases\n") && contains("12 optimal, 3 infeasible") &&
                            !contains("\r"));
  CHECK_THAT(study("three_bar_sweep.toml").out, contains("and 15 earlier"));

  const Finished other = study("three_bar_tradeoff.toml");
  CHECK(other.status == 2);
  CHECK_THAT(other.err, contains("a different study"));
}

TEST_CASE("a study that is killed at random moments resumes with no case lost or repeated") {
  const LongStudy study;
  std::mt19937 random(3);
  constexpr std::size_t kills = 8;
  std::size_t kills_in_the_middle = 0;
  for (std::size_t k = 0; k < kills; ++k) {
    const std::size_t before = study.stored();
    Running running(study.command());
    study.wait_for(std::min(LongStudy::cases, before + random() % 150));
    running.send(SIGKILL);
    running.wait();
    CHECK(study.stored() >= before);
    kills_in_the_middle += study.stored() > 0 && study.stored() < LongStudy::cases ? 1 : 0;
  }
  CHECK(kills_in_the_middle > 0);
  CHECK(run(study.command()).status == 0);
  study.check_complete(kills);
}

TEST_CASE("a second writer is refused, and writes nothing") {
  const LongStudy study;
  const detail::LogFile first(study.write("out/cases.store", ""));
  const Finished second = run(study.command());
  CHECK(second.status == 2);
  CHECK_THAT(second.err, contains("another study is writing"));
  CHECK(contents(first.path()).empty());
}

TEST_CASE("a study waits for a writer that is about to end") {
  const LongStudy study;
  std::optional<detail::LogFile> first(study.write("out/cases.store", ""));
  Running second(study.command());
  std::this_thread::sleep_for(200ms);
  first.reset();
  CHECK(second.wait().status == 0);
  study.check_complete();
}

/// Files cannot grow past 100 blocks, and writing says so instead of sending a signal.
const Words on_a_small_disk{"sh", "-c", "trap '' XFSZ; ulimit -f 100; exec \"$@\"", "sh"};

TEST_CASE("a full disk stops the study with a message, and it resumes") {
  const LongStudy study;
  const Finished full = run(study.command(on_a_small_disk));
  CHECK(full.status == 2);
  CHECK_THAT(full.err, contains("cases.store: cannot write"));
  CHECK((study.stored() > 0 && study.stored() < LongStudy::cases));

  CHECK(run(study.command()).status == 0);
  study.check_complete(1);
}

#ifdef CORBEL_OPEN_MPI_LAUNCHER

/// Open MPI leaks at exit, which is not for a sanitized build to report.
const std::string ignore_leaks = "ASAN_OPTIONS=detect_leaks=0";

/// Ranks talk through shared memory, and to the launcher on the loopback interface.
Words on_ranks(const std::string& count) {
  return {"env",
          ignore_leaks,
          CORBEL_OPEN_MPI_LAUNCHER,
          "--allow-run-as-root",
          "--oversubscribe",
          "--bind-to",
          "none",
          "--timeout",
          "120",
          "--host",
          "localhost",
          "--mca",
          "pml",
          "ob1",
          "--mca",
          "btl",
          "self,vader",
          "--mca",
          "oob_tcp_if_include",
          "lo",
          "--mca",
          "odls_base_sigkill_timeout",
          "0",
          "-n",
          count};
}

TEST_CASE("ranks share the cases, and give the same bytes as one process") {
  const LongStudy study;
  const Finished finished = run(study.command(on_ranks(GENERATE("2", "3"))));
  CHECK(finished.status == 0);
  CHECK(finished.out.find("1000 optimal") == finished.out.rfind("1000 optimal"));
  study.check_complete();

  // One thread alone would have stored them in order.
  const std::string store = contents(study / "out/cases.store");
  bool is_in_order = true;
  for (std::size_t number = 1, at = 0; number <= LongStudy::cases; ++number) {
    at = store.find(',', store.find('\n', at)) + 1;
    is_in_order = is_in_order && std::stoul(store.substr(at, 8)) == number;
  }
  CHECK(!is_in_order);
}

TEST_CASE("a study resumes after the loss of a rank") {
  const LongStudy study;
  Words launcher = on_ranks("2");
  launcher.insert(
      launcher.end(),
      {"sh", "-c", "echo $$ > \"$0/rank$OMPI_COMM_WORLD_RANK\"; exec \"$@\"", study.path()});
  Running running(study.command(launcher));
  study.wait_for(1);
  REQUIRE(::kill(std::stoi(contents(study / "rank1")), SIGKILL) == 0);
  CHECK(running.wait().status != 0);

  const Finished resumed = run(study.command());
  CAPTURE(resumed.err);
  CHECK(resumed.status == 0);
  study.check_complete(1);
}

TEST_CASE("a folder that rank 0 refuses ends the other ranks too") {
  const LongStudy study;
  study.write("out/cases.store", "something else");
  const Finished finished = run(study.command(on_ranks("2")));
  CHECK(finished.status == 2);
  CHECK_THAT(finished.err, contains("not the store of a study"));
}

TEST_CASE("a rank that reads another model is refused") {
  const LongStudy study;
  const LongStudy other;
  other.write("three_bar.toml",
              contents(study / "three_bar.toml") + "\n[solver]\ntolerance = 1e-3");
  Words launcher = study.command(on_ranks("1"));
  launcher.insert(launcher.end(), {":", "-n", "1"});
  const Finished finished = run(other.command(launcher));
  CHECK(finished.status == 2);
  CHECK_THAT(finished.err, contains("rank 1 has read another study or model"));
}

Words solve_command(Words launcher, const Words& arguments) {
  launcher.insert(launcher.end(), {built("corbel"), "solve", "--threads", "1"});
  launcher.insert(launcher.end(), arguments.begin(), arguments.end());
  return launcher;
}

const std::string programs_as_children = source_file("benchmarks/children.toml");

TEST_CASE("ranks share one solve, and reach the bits of one process") {
  Words arguments = GENERATE(
      Words{programs_as_children, "--set", "N=6", "--set", "work=1"},
      Words{source_file("examples/many_trusses.toml"), "--set", "N=200", "--method", "ks"},
      Words{source_file("examples/stepped_beam.toml"), "--set", "N=2000", "--method", "ks"});
  arguments.insert(arguments.end(), {"--quiet", "--json", "-"});
  const auto design = [&](const Words& launcher) {
    const Finished finished = run(solve_command(launcher, arguments));
    REQUIRE(finished.status == 0);
    return nlohmann::json::parse(finished.out).at("variables");
  };
  CHECK(design(on_ranks("3")) == design({}));
}

TEST_CASE("a solve that loses a rank goes on from its checkpoint") {
  const Scratch folder;
  Words launcher = on_ranks("2");
  launcher.insert(
      launcher.end(),
      {"sh", "-c", "echo $$ > \"$0/rank$OMPI_COMM_WORLD_RANK\"; exec \"$@\"", folder.path()});
  Running running(solve_command(
      launcher, {programs_as_children, "--set", "N=8", "--checkpoint", folder / "saved.json"}));
  for (int wait = 0; wait < 6000 && !std::filesystem::exists(folder / "saved.json"); ++wait) {
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  REQUIRE(::kill(std::stoi(contents(folder / "rank1")), SIGKILL) == 0);
  const Finished lost = running.wait();
  CHECK(lost.status != 0);
  CHECK_THAT(lost.out + lost.err, contains("rank 1"));
  CHECK(run(solve_command({}, {programs_as_children, "--set", "N=8", "--set", "work=1", "--start",
                               folder / "saved.json"}))
            .status == 0);
}

TEST_CASE("the launcher of another MPI is named") {
  const Finished finished = run(solve_command({"env", ignore_leaks, "PMI_RANK=0", "PMI_SIZE=2"},
                                              {source_file("examples/three_bar.toml")}));
  CHECK(finished.status == 2);
  CHECK_THAT(finished.err, contains("the launcher is that of"));
}

#endif

}  // namespace
}  // namespace corbel::testing
