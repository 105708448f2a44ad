#include <cmath>
#include <numbers>

#include "corbel/study.hpp"
#include "study/distribution.hpp"
#include "study/folder.hpp"
#include "support/faults.hpp"
#include "support/testing.hpp"

namespace corbel::testing {
namespace {

/// A member of size 2, whose resistance 2 R meets the load S.
Study member_study(const Scratch& folder, const std::string& samples) {
  folder.write("member.toml", R"toml(
    parameters = { R = 1, S = 1, idle = 1 }
    variables.size = { start = 1 }
    outputs.margin = "size*R - S"
    constraints = { strength = "S <= size*R", never = "size <= 3" }
  )toml");
  folder.write("design.json", R"({"format": 1, "variables": {"size": 2}})");
  return load_study(folder.write(
      "study.toml",
      "model = 'member.toml'\nmode = 'analyze'\ndesign = 'design.json'\n[samples]\n" + samples));
}

}  // namespace

TEST_CASE("a probability of failure with a closed form lies in its interval") {
  // The margin is normal, with the mean 10 and the deviation √(4² + 3²) = 5.
  const Scratch folder;
  const std::string method = GENERATE("latin-hypercube", "sobol");
  const Study study = member_study(folder, "count = 4096\nmethod = '" + method + R"toml('
    parameters.R = { distribution = "normal", mean = 20, deviation = 2 }
    parameters.S = { distribution = "normal", mean = 30, variation = 0.1 }
    parameters.idle = { from = 0, to = 1 }
  )toml");
  const StudyResult result = run_study(study, folder / "out");
  const double exact = std::erfc(2 / std::numbers::sqrt2) / 2;
  REQUIRE(result.risks.size() == 3);
  CHECK(result.risks[1].limit == "strength");
  CHECK((result.risks[1].lower < exact && exact < result.risks[1].upper));
  CHECK(result.risks[0].failures == 4096 - result.feasible);
  CHECK_THAT(result.risks[2].upper, WithinRel(1 - std::pow(0.025, 1 / 4096.0), 1e-9));
  CHECK_FALSE((result.best || result.statuses.contains(Status::optimal)));
  CHECK_THAT(results_in(folder / "out"),
             contains("utilisation(strength)") && contains(",feasible,"));

  const StudyResult::Scatter& margin = result.scatter.at(0);
  CHECK_THAT(margin.deviation, WithinRel(5, 0.03));
  CHECK_THAT(margin.percentiles.at(5), WithinAbs(10 - 1.644854 * 5, 0.4));
  CHECK_THAT(margin.shares["R"], WithinAbs(16 / 25.0, 0.03));
  CHECK_THAT(margin.shares["S"], WithinAbs(9 / 25.0, 0.03));
  CHECK(margin.shares["idle"] < 0.02);

  const StudyResult resumed = run_study(study, folder / "out");
  CHECK((resumed.resumed == 4096 && resumed.feasible == result.feasible));
}

TEST_CASE("the intervals of independent samples cover the probability about 19 times in 20") {
  const Scratch folder;
  Study study =
      member_study(folder, "count = 100\nmethod = 'random'\nparameters.S = { from = 0, to = 2.5 }");
  int covered = 0;
  for (study.seed = 0; study.seed < 20; ++study.seed) {
    const StudyResult::Risk risk =
        run_study(study, folder / std::to_string(study.seed)).risks.at(0);
    covered += risk.lower < 0.2 && 0.2 < risk.upper ? 1 : 0;
  }
  CHECK(covered >= 17);
}

TEST_CASE("each distribution has the mean and deviation that it is given") {
  using enum Study::Distribution;
  const double variation = GENERATE(0.02, 0.4);
  const detail::RandomVariable variable(
      {.distribution = GENERATE(normal, lognormal, weibull, gumbel),
       .mean = 50,
       .deviation = 50 * variation});
  constexpr int points = 4000;
  double mean = 0;
  double square = 0;
  for (int k = 0; k < points; ++k) {
    const double value = variable.quantile((k + 0.5) / points);
    mean += value / points;
    square += (value - 50) * (value - 50) / points;
  }
  CHECK_THAT(mean, WithinRel(50, 1e-4));
  CHECK_THAT(std::sqrt(square), WithinRel(50 * variation, 2e-3));
}

TEST_CASE("the distributions of extremes take their usual parameters") {
  const Scratch folder;
  const Study study = member_study(folder, R"toml(count = 2
    parameters.R = { distribution = "weibull", shape = 2, scale = 7 }
    parameters.S = { distribution = "gumbel", location = 3, scale = 2 }
  )toml");
  const auto quantile = [&](int k) {
    return detail::RandomVariable(study.samples.factors[k]).quantile(0.9);
  };
  CHECK_THAT(quantile(0), WithinRel(7 * std::sqrt(std::log(10)), 1e-9));
  CHECK_THAT(quantile(1), WithinRel(3 - 2 * std::log(-std::log(0.9)), 1e-9));
}

TEST_CASE("a faulty distribution is refused") {
  const auto [keys, message] = GENERATE(table<std::string, std::string>({
      {"'gauss', mean = 1, deviation = 1", "cannot be 'gauss'"},
      {"'normal', mean = 1", "study.toml:6: 'R' needs either 'deviation' or 'variation'"},
      {"'normal', mean = 1, deviation = 0", "a standard deviation above 0"},
      {"'lognormal', mean = -1, deviation = 1", "a mean above 0"},
  }));
  const Scratch folder;
  const std::string samples = "count = 2\nparameters.R = { distribution = " + keys + " }";
  CHECK_THAT(faults_of([&] { return run_study(member_study(folder, samples), folder / "out"); }),
             contains(message));
}

TEST_CASE("a table of cases is converted to its parameters' units") {
  const Scratch folder;
  folder.write("model.toml",
               "parameters.F = '1 kN'\noutputs.twice = { formula = '2*F', unit = 'N' }");
  folder.write("cases.csv", "F [MN]\n3\n");
  const auto file =
      folder.write("study.toml", "model = 'model.toml'\nmode = 'analyze'\ncases = 'cases.csv'");
  run_study(load_study(file), folder / "out");
  CHECK_THAT(results_in(folder / "out"), contains("1,3000,feasible,,1,0,6000000,"));
  folder.write("cases.csv", "F [mm]\n3\n");
  CHECK_THAT(faults_of([&] { return load_study(file); }), contains("cannot be converted"));
}

}  // namespace corbel::testing
