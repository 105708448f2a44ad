// Never edited, only added to: see frozen.hpp.

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <numbers>
#include <sstream>

#include "compatibility/frozen.hpp"
#include "corbel/corbel.hpp"
#include "corbel/study.hpp"
#include "corbel/subsystems/registry.hpp"
#include "corbel/table.hpp"
#include "support/faults.hpp"

namespace corbel::testing {
namespace {

/// Every field of `old` is in `now`, and of the same kind.
void check_fields_remain(const nlohmann::json& old, const nlohmann::json& now) {
  REQUIRE((old.is_number() ? now.is_number() : old.type() == now.type()));
  if (old.is_array() && !old.empty()) {
    check_fields_remain(old.front(), now.at(0));
  }
  for (auto field = old.begin(); old.is_object() && field != old.end(); ++field) {
    CAPTURE(field.key());
    check_fields_remain(*field, now.at(field.key()));
  }
}

std::string first_line(const std::filesystem::path& file) {
  const std::string text = contents(file);
  return text.substr(0, text.find('\n'));
}

/// Resumes a copy of the stored study, which lacks every other case.
Table resumed(const std::string& name, const std::vector<std::string>& varied) {
  const Scratch folder;
  const std::string stored = contents(sample(name + "/cases.store"));
  folder.write("cases.store", stored);
  const StudyResult result = run_study(load_study(sample(name + ".toml")), folder.path());
  CHECK(result.finished == result.cases);
  CHECK(result.resumed == result.cases / 2);
  CHECK(contents(folder / "cases.store").starts_with(stored));

  CHECK(first_line(folder / "results.csv") == first_line(sample(name + "/results.csv")));
  const Table old(sample(name + "/results.csv"), varied);
  Table now(folder / "results.csv", varied);
  REQUIRE(now.rows() == old.rows());
  for (std::size_t row = 0; row < old.rows(); ++row) {
    CHECK(now.text(row, "status") == "optimal");
    for (const std::string& column : varied) {
      CHECK_THAT(now.number(row, column), WithinRel(old.number(row, column), 1e-14));
    }
  }
  return now;
}

}  // namespace

TEST_CASE("a model file of format 1 gives its optimum") {
  const Result result = solve(load(sample("model.toml")));
  REQUIRE(result.status == Status::optimal);
  CHECK(result.title == "Ties");
  CHECK_THAT(result.objective, near(2 * 5 * (2 * 6 + 6)));
  CHECK_THAT(result.variables["bay[3].tie.area"], near(15));
  CHECK_THAT(result.sensitivities["load"], near(result.objective / 1000));
  CHECK_THAT(result.constraints["falling:lower"], near(0.5 - 3));

  const double x = 3;
  CHECK_THAT(result.outputs["signs"], near(-9 + 512 - 2 + 1));
  CHECK_THAT(result.outputs["powers"],
             near(std::sqrt(x) + std::exp(x) + std::log(x) + std::log10(x) + x));
  CHECK_THAT(result.outputs["angles"], near(std::sin(x) + std::cos(x) + std::tan(x) + std::atan(x) +
                                            std::tanh(x) + 1.5 * std::numbers::pi));
  CHECK(result.outputs["choices"] == 2 + 4 + 16);
  CHECK(result.outputs["joined[3]"] == 8);
  CHECK_THAT(result.outputs["loop"], near(2 * x));
}

TEST_CASE("a solver table of format 1 gives its options") {
  const Options options = load(sample("model.toml")).options();
  CHECK((options.method == Method::automatic && options.threads == 1));
  CHECK(
      (options.tolerance == 1e-7 && options.feasibility == 1e-8 && options.max_iterations == 500));
  CHECK(options.start["x"] == 2.5);
  CHECK((options.ks.rho == 80 && options.ks.move_limit == 0.5));
  CHECK(options.ks.parent == Method::reduced_gradient);
  CHECK(options.reduced_gradient.search == ReducedGradientOptions::Search::golden_section);
  CHECK(options.interpolation.variant == InterpolationOptions::Variant::full);
  CHECK(options.differences.scheme == DifferenceOptions::Scheme::forward_relative);
  CHECK(options.differences.step == 1e-7);
}

TEST_CASE("an external program of format 1 and a nested model are run") {
  const Analysis start = analyze(load(sample("children.toml")));
  CAPTURE(start.message);
  REQUIRE(start.message.empty());
  CHECK(start.outputs["outside.y"] == 16);
  CHECK(start.outputs.list("outside.echo") == std::vector<double>{1, 2});
  CHECK_THAT(start.outputs["inside.optimum"], near(9.0 / 4));
}

TEST_CASE("the ready-made types keep their keys, columns and paths") {
  const Result sized = solve(load(sample("truss/model.toml"), subsystems::registry()));
  REQUIRE(sized.status == Status::optimal);
  CHECK_THAT(sized.variables["truss.area[strut]"], near(400));
  CHECK_THAT(sized.objective, near(1e-6 * 1200 * 400 + 2e-6 * 1500 * 200));
  for (const char* path : {"truss.tension[2, hoist]", "truss.compression[1, hoist]"}) {
    CHECK_THAT(sized.utilisation.at(sized.constraints.find(path).value()), near(1));
  }

  const Analysis start = analyze(load(sample("truss/sections.toml"), subsystems::registry()));
  const double pi = std::numbers::pi;
  CHECK_THAT(start.outputs["truss.section[1].d"], near(std::sqrt(4 * 500 / pi)));
  CHECK_THAT(start.outputs["square.t"], near(2));
  CHECK_THAT(start.constraints["round.buckling"],
             near(50 - pi * pi * 2e5 * 2500 / (8 * 500 * 500)));
  CHECK_THAT(start.constraints["round.crippling"], near(50 - 0.3 * 2e5 * 300 / (pi * 2500)));
}

TEST_CASE("a result of format 1 is a start, and a new result has all its fields") {
  const Model model = load(sample("model.toml"));
  Options options = model.options();
  options.start = read_variables(sample("result.json"));
  CHECK(options.start.size() == 5);
  CHECK_THAT(analyze(model, options).objective, near(180));

  std::ostringstream now;
  write_json(now, solve(model));
  check_fields_remain(nlohmann::json::parse(contents(sample("result.json"))),
                      nlohmann::json::parse(now.str()));
}

TEST_CASE("a study of format 1 is resumed with the same cases") {
  const Table table =
      resumed("study", {"case", "load", "strength", "lengths[1]", "hanger.safety", "start"});
  REQUIRE(table.rows() == 32);
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const auto cell = [&](const char* column) { return table.number(row, column); };
    const double area = cell("load") / cell("strength");
    CHECK_THAT(cell("objective"),
               near(2 * area * (cell("hanger.safety") * (cell("lengths[1]") + 4) + 3)));
    CHECK_THAT(cell("bay[2].tie.area"), near(2 * area));
  }
  CHECK(resumed("sobol", {"load", "strength"}).rows() == 4);
}

TEST_CASE("a later format is refused as such") {
  const Scratch folder;
  const auto later = [&](const std::string& name, const std::string& mark) {
    std::string text = contents(sample(name));
    text.at(text.find(mark) + mark.size()) = '9';
    return folder.write(name, text);
  };
  const auto names_the_version = contains("version of Corbel");
  CHECK_THAT(faults_of([&] { return load(later("model.toml", "format = ")); }), names_the_version);
  CHECK_THAT(faults_of([&] { return load_study(later("study.toml", "format = ")); }),
             names_the_version);
  CHECK_THAT(faults_of([&] { return read_variables(later("result.json", "\"format\": ")); }),
             names_the_version);
  CHECK_THAT(faults_of([&] {
               return run_study(load_study(sample("study.toml")),
                                later("study/cases.store", "store ").parent_path());
             }),
             names_the_version);

  later("program.sh", "format ");
  for (const char* name : {"children.toml", "child.toml", "inputs.expected"}) {
    folder.write(name, contents(sample(name)));
  }
  CHECK_THAT(analyze(load(folder / "children.toml")).message, names_the_version);
}

}  // namespace corbel::testing
