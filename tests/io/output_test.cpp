#include "corbel/output.hpp"

#include <cmath>
#include <nlohmann/json.hpp>
#include <random>
#include <sstream>

#include "support/faults.hpp"
#include "support/scratch.hpp"
#include "support/testing.hpp"

namespace corbel::testing {
namespace {

/// A result with that many variables and active constraints, of any size and sign.
Result result_with(std::size_t count) {
  std::mt19937 random(3);
  std::vector<Values::Pair> variables;
  std::vector<Values::Pair> constraints;
  for (std::size_t k = 1; k <= count; ++k) {
    const std::string copy = "bar[" + std::to_string(k) + "].";
    const double fraction = std::uniform_real_distribution(-1.0, 1.0)(random);
    variables.emplace_back(copy + "d",
                           std::ldexp(fraction, static_cast<int>(random() % 600) - 300));
    constraints.emplace_back(copy + "stress", 0);
  }
  Result result;
  result.status = Status::optimal;
  result.objective = 1;
  result.variables = Values(variables);
  result.lower.assign(count, -HUGE_VAL);
  result.upper.assign(count, HUGE_VAL);
  result.constraints = Values(constraints);
  result.utilisation.assign(count, 1);
  result.multipliers.assign(count, 0.5);
  result.history.resize(2);
  return result;
}

std::string json_text(const Result& result, const JsonOptions& options = {}) {
  std::ostringstream out;
  write_json(out, result, options);
  return out.str();
}

}  // namespace

TEST_CASE("variables read back bit for bit") {
  const Result result = result_with(2000);
  const Values read = read_variables(Scratch().write("r.json", json_text(result)));
  CHECK(read.list("bar.d") == result.variables.list("bar.d"));
  CHECK(read.path(1999) == "bar[2000].d");
}

TEST_CASE("the JSON is valid whatever the text, and its large parts can be left out") {
  Result result = result_with(2);
  result.title = "\"é\"\\\n\xFF";
  const auto full = nlohmann::json::parse(json_text(result, {.extra = {{"mass", "[1]"}}}));
  CHECK(full["title"] == "\"é\"\\\n\uFFFD");
  CHECK(full["kkt_residual"].is_null());
  CHECK(full["constraints"]["bar[2].stress"]["multiplier"] == 0.5);
  CHECK(full["history"].size() == 2);
  CHECK(full["mass"][0] == 1);

  const auto brief =
      nlohmann::json::parse(json_text(result, {.constraints = false, .history = false}));
  CHECK_FALSE(brief.contains("constraints"));
  CHECK_FALSE(brief.contains("history"));
}

TEST_CASE("a file that is no result is refused as a start") {
  const auto faults = [](const char* text) {
    return faults_of([&] { return read_variables(Scratch().write("r.json", text)); });
  };
  CHECK_THAT(faults("{\n\"variables\": {\"x\": 1"), contains("r.json:2: this is not a result"));
  CHECK_THAT(faults(R"({"history": {"variables": 1}})"), contains("no 'variables'"));
  CHECK_THAT(faults(R"({"variables": [1]})"), contains("no 'variables'"));
  CHECK_THAT(faults(R"({"variables": {"x": null}})"), contains("'x' is not a number"));
  CHECK_THAT(faults(R"({"format": 2, "variables": {"x": 1}})"), contains("format 1"));
}

TEST_CASE("the summary of a large result fits a screen") {
  std::ostringstream out;
  out << result_with(2000);
  const std::string summary = out.str();
  CHECK_THAT(summary, contains("bar.d (2000 of them)") && contains("bar.stress (2000 of them)"));
  CHECK(std::count(summary.begin(), summary.end(), '\n') < 24);
}

}  // namespace corbel::testing
