#include "corbel/report.hpp"

#include <fmt/core.h>

#include <fstream>
#include <nlohmann/json.hpp>
#include <sstream>

#include "corbel/corbel.hpp"
#include "corbel/files.hpp"
#include "study/report.hpp"
#include "support/command.hpp"
#include "support/testing.hpp"

namespace corbel::testing {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t ten_megabytes = 10'000'000;
const std::string nasty = "</script><img src=x onerror=alert(1)> {{data}} & \"é\"";

std::string script_text(const fs::path& file, const std::string& id) {
  const std::string page = contents(file);
  const std::size_t begin = page.find('>', page.find("<script id=\"" + id)) + 1;
  return page.substr(begin, page.find("</script>", begin) - begin);
}

/// The objective is 6 at x = 3, in proportion to the limit.
void write_nasty_report(const fs::path& file) {
  Model model(nasty);
  const auto x = model.subsystem("source").variable("x", {.lower = 1, .upper = 10, .start = 5});
  model.subsystem("part").require("limit", {nasty}, x >= std::vector{3.0});
  model.minimize(2 * x);
  const Drawing drawing{.name = nasty,
                        .nodes = {{{0, 0, 0}, true}, {{3, 4, 0}}},
                        .bars = {{nasty, {0, 1}, 2, -120, 1, "buckling", "snow"}},
                        .overlays = {{nasty, nasty, false, {{0, 0, 0}, {1, 0, 0}, {0, 0, 0}}}},
                        .reactions = {{nasty, nasty, {0, 72.5}}}};
  const CalculationSheet sheet{nasty, nasty,
                               nasty, {{nasty, nasty, 1, 2, nasty}},
                               {},    {{nasty, {{nasty, nasty, nasty, nasty, 1, nasty}}}}};
  std::ofstream out(file);
  write_report(out, model, solve(model), {drawing}, {{nasty, {nasty}, {{nasty}}, {sheet}}});
}

/// An infeasible model, with a saddle of 100 by 100 bays.
void write_roof_report(const fs::path& file) {
  Drawing roof{.name = "roof"};
  for (std::size_t row = 0; row <= 100; ++row) {
    for (std::size_t column = 0; column <= 100; ++column) {
      const auto x = static_cast<double>(column) / 3;
      const auto y = static_cast<double>(row) / 3;
      const std::size_t node = roof.nodes.size();
      roof.nodes.push_back({{x, y, x * y / 99}, row == 0});
      for (const std::size_t step : {1, 101}) {
        if (row > 0 && column > 0) {
          roof.bars.push_back({std::to_string(roof.bars.size()),
                               {node - step, node},
                               x / 7,
                               -y * 1e7,
                               std::min(1.0, x / 20),
                               "truss.section.buckling",
                               "snow"});
        }
      }
    }
  }
  const Model model = load(source_file("tests/cases/infeasible.toml"));
  std::ofstream out(file);
  write_report(out, model, solve(model), {roof});
}

/// Every hundredth case has stalled, each with a message of its own.
void write_large_study(const fs::path& file, std::size_t cases, std::size_t results) {
  const detail::RowLayout columns{{"a", "b"}, std::vector<std::string>(results, nasty)};
  std::ofstream out(file);
  const Study study;
  detail::StudyReport report(out, study, columns, cases);
  detail::Row row{.results = std::vector<double>(results, 1)};
  for (; row.index < cases; ++row.index) {
    const bool has_stalled = row.index % 100 == 0;
    const auto across = static_cast<double>(row.index % 400);
    row.inputs = {across, static_cast<double>(row.index) - across};
    row.objective = row.inputs[0] * row.inputs[1];
    row.status = has_stalled ? Status::stalled : Status::optimal;
    row.message = has_stalled ? nasty + std::to_string(row.index) : "";
    report.add(row);
  }
  StudyResult result;
  result.cases = result.finished = cases;
  result.statuses = {{Status::optimal, cases - cases / 100}, {Status::stalled, cases / 100}};
  report.finish(result);
}

TEST_CASE("a study's report stays under 10 MB by leaving out columns, and then cases") {
  const Scratch folder;
  write_large_study(folder / "page", 300'000, 20);
  CHECK(fs::file_size(folder / "page") < ten_megabytes);
  CHECK(nlohmann::json::parse(script_text(folder / "page", "data"))["results"].empty());
  // 266,666 rows of six words, in base 64.
  CHECK(script_text(folder / "page", "rows").size() == 266'666 * 32);
}

TEST_CASE("a large model's report lists every kind of variable, and counts them all") {
  Model model;
  auto part = model.copies("part", 20'000);
  const auto x = part.variable("x", {.lower = 1, .upper = 9, .start = 5});
  part.require("floor", x >= 2);
  model.minimize(sum(x) + model.variable("last", {.lower = 1, .upper = 9, .start = 1}));
  Result result;
  static_cast<Analysis&>(result) = analyze(model);
  const Scratch folder;
  write_file(folder / "page", [&](std::ostream& out) { write_report(out, model, result); });

  const auto data = nlohmann::json::parse(script_text(folder / "page", "data"));
  CHECK(data["variables"]["rows"].size() == 5'000);
  CHECK_THAT(data["variables"].dump(), contains("\"last\"") && contains("\"part[19996].x\""));
  CHECK(data["variables"]["atBound"] == 1);
  CHECK(data["subsystems"][1]["copies"] == 20'000);
  CHECK(data["subsystems"][1]["constraints"] == 20'000);
  CHECK(data["subsystems"][1]["utilisation"] == 0.4);
}

TEST_CASE("a drawing with a loose end is refused") {
  const Model model = load(source_file("examples/three_bar.toml"));
  std::ostringstream out;
  CHECK_THROWS_WITH(write_report(out, model, solve(model), {{.bars = {{"strut"}}}}),
                    contains("'strut' ends at a node that the drawing lacks"));
}

TEST_CASE("reports work in a browser") {
  if (!fs::exists(CORBEL_CHROMIUM)) {
    WARN("Chromium is not installed, so the reports' scripts are not tested");
    return;
  }
  const Scratch folder;
  run_corbel({"solve", source_file("examples/three_bar.toml"), "--report", folder / "solve.html"});
  run_corbel(
      {"study", source_file("examples/studies/three_bar_sweep.toml"), "--out", folder / "out"});
  fs::copy(folder / "out/report.html", folder / "sweep.html");
  run_corbel({"solve", source_file("examples/frames/portal/model.toml"), "--report",
              folder / "frame.html"});
  run_corbel({"solve", source_file("examples/steel/portal/model.toml"), "--report",
              folder / "steel.html"});
  write_nasty_report(folder / "names.html");
  write_roof_report(folder / "roof.html");
  write_large_study(folder / "large.html", 100'000, 50);

  std::string frames = "<meta charset='utf-8'><script src='checks.js'></script>";
  for (const std::string name : {"solve", "names", "frame", "roof", "sweep", "large", "steel"}) {
    frames += fmt::format("<iframe id='{0}' src='{0}.html' width='1000'></iframe>", name);
    CHECK(fs::file_size(folder / (name + ".html")) < ten_megabytes);
  }
  fs::copy(source_file("tests/report/checks.js"), folder.path());
  // No name resolves, so neither the pages nor the browser itself can reach a network.
  const Finished browser =
      run({CORBEL_CHROMIUM, "--headless", "--no-sandbox", "--disable-gpu",
           "--disable-dev-shm-usage", "--disable-background-networking", "--no-proxy-server",
           "--host-resolver-rules=MAP * ~NOTFOUND", "--allow-file-access-from-files",
           "--user-data-dir=" + (folder / "profile").string(), "--dump-dom",
           folder.write("frames.html", frames)});
  INFO(browser.err);
  CHECK_THAT(browser.out, contains("all checks ran") && !contains("FAILED"));
}

}  // namespace
}  // namespace corbel::testing
