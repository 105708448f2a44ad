#include <cmath>
#include <nlohmann/json.hpp>

#include "corbel/table.hpp"
#include "frame/fixtures.hpp"
#include "support/command.hpp"
#include "support/faults.hpp"

namespace corbel::testing {
namespace {

/// A beam on two supports, 8 long under 3 a length, of a user's type with EI = 800 and W = 2.
std::filesystem::path write_beam(const Scratch& folder) {
  folder.write("nodes.csv", "id,x,y,fixed\nl,0,0,pinned\nr,8,0,y\n");
  folder.write("members.csv", "id,node_a,node_b,group\nspan,l,r,joist\n");
  folder.write("line.csv", "case,member,wy\nsnow,span,-3\n");
  folder.write("groups.csv", "group,inertia\njoist,4\n");
  return folder.write("model.toml", R"(
    objective.minimize = "frame.mass"
    [subsystems.frame]
    type = "frame"
    nodes = "nodes.csv"
    members = "members.csv"
    member_loads = "line.csv"
    groups = "groups.csv"
    modulus = 200
    density = 1
    stress_limit = 24
    section = "tabled"
    [types.tabled]
    inputs = ["My_middle"]
    outputs = { A = "1", Iy = "inertia", Iz = "1", J = "1", Wy = "2", Wz = "1" }
    constraints.squared = "My_middle^2 <= 5760")");
}

TEST_CASE("a group's bound on a size is read however its heading is spelt, or refused") {
  const Scratch folder;
  const std::filesystem::path model = write_beam(folder);
  const std::string text = contents(model);
  folder.write("model.toml",
               text.substr(0, text.find("section =")) +
                   "section = { type = 'rectangle', b = 9, h = { lower = 1, upper = 9 } }");
  const std::string heading = GENERATE("h_min", "H_MIN", "H Min");
  folder.write("groups.csv", "group," + heading + "\njoist,2\n");
  CHECK_THAT(solve(load(model, registry())).objective, WithinRel(8 * 9 * 2.0, 1e-5));
  folder.write("groups.csv", "group," + heading + "\njoist,2 m\n");
  CHECK_THROWS_WITH(load(model, registry()),
                    Catch::Contains("groups.csv:2") && Catch::Contains("'2 m'"));
}

TEST_CASE("a frame's results reach the JSON, the schedule and the VTK file") {
  const Scratch folder;
  const Finished finished = run_corbel({"analyze", write_beam(folder), "--json", folder / "r.json",
                                        "--schedule", folder / "s.csv", "--vtk", folder / "f.vtk"});
  INFO(finished.err);
  REQUIRE(finished.status == 0);
  const auto cases = nlohmann::json::parse(contents(folder / "r.json")).at("cases");
  CHECK_THAT(cases.at(0).at("reaction").at("r").at(1).get<double>(), WithinRel(12, 1e-12));
  CHECK_THAT(cases.at(0).at("rotation").at("r").at(2).get<double>(),
             WithinRel(3.0 * 512 / (24 * 800), 1e-12));
  CHECK(cases.at(1).at("name") == "modes");
  CHECK(cases.at(1).at("frequencies").size() >= 3);

  const Table schedule(folder / "s.csv",
                       {"moment_y", "reaction_b_fy", "utilisation", "governing_limit"});
  CHECK(std::abs(schedule.number(0, "moment_y")) == 24);
  CHECK(schedule.number(0, "reaction_b_fy") == 12);
  CHECK(schedule.number(0, "utilisation") == 0.5);
  CHECK_THAT(schedule.text(0, "governing_limit"), contains("stress_span"));
  CHECK_THAT(contents(folder / "f.vtk"), contains("rotation_snow 3 2") && contains("mode_1 3 2") &&
                                             contains("moment_y_snow 1 1"));
}

TEST_CASE("the drawing has the sag of beam theory, and the moment on the side in tension") {
  const Scratch folder;
  const Drawing drawing = drawings({analysed(load_truss(write_beam(folder)))}).at(0);
  const auto middle_of = [&](const std::string& name) {
    const auto overlay = std::ranges::find(drawing.overlays, name, &Drawing::Overlay::name);
    REQUIRE(overlay != drawing.overlays.end());
    return overlay->offsets[overlay->offsets.size() / 2][1];
  };
  CHECK_THAT(middle_of("Deflection: snow"), WithinRel(-5.0 * 3 * 4096 / (384 * 800), 1e-12));
  CHECK_THAT(middle_of("Bending moment: snow"), WithinRel(-24, 1e-12));
  CHECK(drawing.reactions.size() == 2);
}

TEST_CASE("a table that would lose a load is refused") {
  const Scratch folder;
  const auto file = write_beam(folder);
  const auto refusal = [&](const std::string& table) {
    folder.write("line.csv", table);
    return faults_of([&] { return load_truss(file); });
  };
  CHECK_THAT(refusal("case,member,wx,qy\nsnow,span,0,-3\n"),
             contains("line.csv:2") && contains("qy"));
  CHECK_THAT(refusal("case,member,wy\n"), contains("line.csv"));
  CHECK_THAT(refusal("case,member,wy\nsnow,spam,-3\n"), contains("line.csv:2") && contains("spam"));
}

TEST_CASE("the example frames are sized, and pass the check of their derivatives") {
  const auto file =
      source_file(std::string("examples/frames/") + GENERATE("portal", "tower") + "/model.toml");
  CHECK(run_corbel({"check", file}).status == 0);
  const Model model = load_truss(file);
  const Result sequential = solve(model);
  const Result interior = solve(model, {.method = Method::newton});
  CHECK((sequential.status == Status::optimal && interior.status == Status::optimal));
  // The tower has two optima, 1.6 % apart.
  CHECK_THAT(sequential.objective,
             WithinRel(interior.objective, sequential.variables.find("foot") ? 0.02 : 1e-5));
}

}  // namespace
}  // namespace corbel::testing
