#include "corbel/study.hpp"
#include "support/command.hpp"
#include "support/testing.hpp"

namespace corbel::testing {
namespace {

/// Three cases of a program that first runs the file `mood`.
class MoodyStudy : public Scratch {
 public:
  MoodyStudy() {
    write("model.toml", R"(
      parameters.p = 2
      variables.x = { lower = 1, upper = 3, start = 1 }
      objective.minimize = "p*y"
      program = { command = ["sh", "./run.sh"], inputs = ["x"], outputs = ["y"] })");
    write("run.sh",
          ". '" + (path() / "mood").string() + "'\nsed 's/^x/y/' inputs.txt > outputs.txt\n");
    write("study.toml", "model = 'model.toml'\ngrid.p = [1, 2, 3]\n");
  }

  /// What the command prints.
  [[nodiscard]] std::string in_mood(const std::string& mood, std::vector<std::string> before = {},
                                    const std::vector<std::string>& flags = {}) const {
    write("mood", mood + "\n");
    before.insert(before.end(),
                  {built("corbel"), "study", path() / "study.toml", "--out", path() / "out"});
    before.insert(before.end(), flags.begin(), flags.end());
    return run(before).out;
  }
};

TEST_CASE("resuming retries the cases that met an outage") {
  const MoodyStudy study;
  SECTION("no folder to run in") {
    CHECK_THAT(study.in_mood("", {"env", "TMPDIR=" + (study / "gone").string()}),
               contains("3 evaluation_failed"));
  }
  SECTION("killed from outside") {
    CHECK_THAT(study.in_mood("kill -TERM $$"), contains("3 evaluation_failed"));
  }
  CHECK_THAT(study.in_mood(""), contains("3 optimal"));
}

TEST_CASE("a program's own failure is retried only on request") {
  const MoodyStudy study;
  CHECK_THAT(study.in_mood("echo no licence; exit 3"), contains("3 evaluation_failed"));
  CHECK_THAT(study.in_mood(""), contains("3 evaluation_failed"));
  CHECK_THAT(study.in_mood("", {}, {"--retry-failed"}), contains("3 optimal"));
  CHECK_THAT(study.in_mood("exit 3"), contains("3 optimal"));
}

TEST_CASE("a program's failure is seen though SIGCHLD is ignored") {
  CHECK_THAT(
      MoodyStudy().in_mood("echo y 1 > outputs.txt; exit 3", {"env", "--ignore-signal=CHLD"}),
      contains("3 evaluation_failed"));
}

TEST_CASE("a program does not take itself for a rank of the launcher's job") {
  const std::string mood = "[ -z \"$PMIX_NAMESPACE$OMPI_MCA_ess\" ] && [ \"$KEPT\" = 1 ] || exit 3";
  CHECK_THAT(MoodyStudy().in_mood(
                 mood, {"env", "PMI_RANK=0", "PMIX_NAMESPACE=job", "OMPI_MCA_ess=pmi", "KEPT=1"}),
             contains("3 optimal"));
}

}  // namespace
}  // namespace corbel::testing
