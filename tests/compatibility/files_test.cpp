// Never edited, only added to: see frozen.hpp.

#include "corbel/files.hpp"

#include <nlohmann/json.hpp>
#include <sstream>
#include <type_traits>

#include "compatibility/frozen.hpp"
#include "corbel/ampl.hpp"
#include "corbel/corbel.hpp"
#include "corbel/drawing.hpp"
#include "corbel/report.hpp"
#include "corbel/shutdown.hpp"
#include "corbel/study.hpp"
#include "corbel/table.hpp"

namespace corbel::testing {

static_assert(std::is_nothrow_invocable_v<decltype(emergency_cleanup)>);

TEST_CASE("a user's own type and format keep their way in") {
  const auto build = [](Subsystem target, const Settings& settings) {
    CHECK((settings.has("on") && settings.flag("on") && settings.where("on").line == 6));
    CHECK((settings.where().line == 3 && settings.file("file").filename() == "a.csv"));
    CHECK((settings.text("file") == "a.csv" && settings.texts("ids").at(1) == "2"));
    CHECK((settings.table("one").number("n") == 1 &&
           settings.tables("many").at(0).numbers("n").at(1) == 3));
    target.output("y", target.variable("x", settings.range("x")) * settings.expression("factor"));
    Subsystem inner = target.subsystem("inner");
    inner.input("given", formula("y"));
    settings.instantiate("inner", inner, {"given"});
  };
  const Registry::Format plain = [](const std::filesystem::path& file) {
    return Model(read_text(file));
  };
  const Registry registry{.types = {{"own", Registry::Type{.inputs = {"a"}, .build = build}}},
                          .formats = {{".own", plain}}};
  const Scratch folder;
  const auto file = folder.write("m.toml", R"(
    types.half = { inputs = ["given"], outputs.z = "given/2" }
    [subsystems.part]
    type = "own"
    inputs.a = 4
    on = true
    file = "a.csv"
    ids = ["a", 2]
    one.n = 1
    many = [{ n = [2, 3] }]
    x = { start = 5 }
    factor = "a + 2"
    inner = "half")");
  const Model model = load(file, registry);
  CHECK(analyze(model).outputs["part.inner.z"] == 15);
  CHECK(input_files(model) == std::vector{file});
  CHECK(load(folder.write("m.own", "Title"), registry).title() == "Title");

  Options options;
  set_parameter(options, "P=[1, 2]");
  set_options(options, "ks.rho = 80");
  CHECK((options.parameters.at("P").at(1) == 2 && options.ks.rho == 80));
}

TEST_CASE("files and tables keep their functions") {
  const Scratch folder;
  check_outputs({folder / "t.csv"}, {});
  write_file(folder / "t.csv", [](std::ostream& out) {
    out << "id,x [mm],y\r\n1.0,2.5,\r\n" << csv_cell("a,b") << ",1,2";
  });
  CHECK_THROWS_AS(check_outputs({folder / "t.csv"}, {folder / "t.csv"}), InputError);
  CHECK((is_standard_output("/dev/stdout") && !is_standard_output(folder / "t.csv")));

  const Table table(locate_file(folder.path(), "T.csv"), {"id"}, {"x", "z"});
  CHECK(table.columns() == std::vector<std::string>{"id", "x", "y"});
  CHECK((table.rows() == 2 && table.has("X") && table.unit("x") == "mm" && table.notes().empty()));
  CHECK((table.id(0, "id") == "1" && table.text(1, "id") == "a,b" && table.where(1).line == 3));
  CHECK((table.number(0, "x") == 2.5 && !table.optional_number(0, "y")));
}

TEST_CASE("results keep their writers") {
  const Model model = load(sample("line.nl"));
  std::ostringstream text;
  const Result result = solve(model, {.observer = iteration_table(text)});
  CHECK_FALSE(text.str().empty());
  const auto written = [&](const auto& write) {
    text.str("");
    write(text);
    return text.str();
  };
  CHECK_THAT(written([&](auto& out) { out << result; }), contains("optimal"));
  CHECK_THAT(written([&](auto& out) { out << analyze(model); }), contains("x[1]"));
  CHECK_THAT(written([&](auto& out) { write_sol(out, model, result); }), contains("objno 0 0"));

  const JsonOptions options{.constraints = false, .history = false, .extra = {{"mine", "[1]"}}};
  CHECK(nlohmann::json::parse(written([&](auto& out) { write_json(out, result, options); }))
            .at("mine")
            .at(0) == 1);
  CHECK(nlohmann::json::parse(written([&](auto& out) {
          write_json(out, analyze(model));
        })).at("objective") == 15);

  const Drawing drawing{
      .name = "crane",
      .nodes = {Drawing::Node{.position = {0, 0, 0}, .supported = true}, {{1, 1, 0}}},
      .bars = {Drawing::Bar{.name = "jib",
                            .nodes = {0, 1},
                            .area = 1,
                            .stress = -2,
                            .utilisation = 1,
                            .governing_limit = "buckling",
                            .governing_case = "hoist"}}};
  CHECK_THAT(written([&](auto& out) { write_report(out, model, result, {drawing}); }),
             contains("<html") && contains("jib"));
}

TEST_CASE("a study keeps its fields") {
  const Model model = load(sample("model.toml"));
  Study::Progress last;
  const Study study{.model = model,
                    .title = "Sweep",
                    .options = model.options(),
                    .table = {Study::Factor{.parameter = "load", .values = {1000, 2000}}},
                    .samples = Study::Samples{.method = GENERATE(Study::Sampling::latin_hypercube,
                                                                 Study::Sampling::sobol),
                                              .count = 1,
                                              .factors = {{.parameter = "bays", .values = {3}}}},
                    .grid = {{.parameter = "strength",
                              .from = 100,
                              .to = 400,
                              .steps = 3,
                              .logarithmic = true,
                              .where = Location::here()}},
                    .starts = 1,
                    .seed = 1,
                    .record = std::vector<std::string>{"hanger.area"},
                    .observer = [&](const Study::Progress& progress) { last = progress; },
                    .mpi = false,
                    .where = Location::here(),
                    .notes = {{{}, "remember"}}};
  const StudyResult result = run_study(study, Scratch().path());
  CHECK((last.cases == 6 && last.finished == 6 && last.resumed == 0 && last.seconds >= 0));
  CHECK((result.statuses.at(Status::optimal) == result.cases &&
         result.notes.at(0).message == "remember"));
  const StudyResult::Case& best = result.best.value();
  CHECK((best.number == 3 && best.values["strength"] == 400));
  CHECK_THAT(best.objective, near(90));
}

}  // namespace corbel::testing
