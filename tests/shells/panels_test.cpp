#include "corbel/subsystems/panels.hpp"

#include <numbers>
#include <sstream>

#include "shells/meshes.hpp"

namespace corbel::testing {
namespace {

const PanelMaterial aluminium{2780, 73.1e9, 73.1e9, 73.1e9 / 2.66, 0.33, {420e6}, {}, 0, true};
const PanelMaterial carbon{1550, 117.9e9,        9.7e9,           4.8e9,
                           0.35, {1648e6, 64e6}, {1034e6, 228e6}, 71e6};

/// Of a panel 0.7 long, with stiffeners at a pitch of 0.15.
Values panel_outputs(Stiffeners::Shape shape, const Skin& skin, double height, double thickness) {
  Model model;
  const PanelLoads loads{{-1e5, 0, 0}, {0, 0, 0}, 0.7, 1};
  stiffened_panel(model.subsystem("p"), loads, skin, {shape, 0.15, height, thickness});
  model.minimize(model.variable("x", {0, 1}));
  return analyze(model).outputs;
}

TEST_CASE("a tee panel has the stiffness and the buckling loads of its formulas, worked apart") {
  const Values metal = panel_outputs(Stiffeners::Shape::tee, {aluminium, 0.003}, 0.04, 0.003);
  const Values laminate =
      panel_outputs(Stiffeners::Shape::tee, {carbon, 0.0065, {0.4441, 0.444, 0.1119}}, 0.05, 0.006);
  const std::vector<std::tuple<std::string, double, double>> expected{
      {"mass_per_area", 12.788, 16.275},    {"A11", 363.060e6, 706.384e6},
      {"B11", -1.60820e6, -4.93398e6},      {"D11", 43654.7, 175044},
      {"skin_N1c", 323.855e3, 1949.62e3},   {"skin_N12c", 432.152e3, 2189.97e3},
      {"panel_N1c", 723.970e3, 2785.84e3},  {"panel_N12c", 676.723e3, 2748.28e3},
      {"column_load", 64.5272e3, 222.073e3}};
  for (const auto& [name, of_metal, of_laminate] : expected) {
    INFO(name);
    CHECK_THAT(metal["p." + name], WithinRel(of_metal, 2e-5));
    CHECK_THAT(laminate["p." + name], WithinRel(of_laminate, 2e-5));
  }
}

/// One pitch of an endless blade panel, with its blade meshed, under N11 = -1.
double meshed_buckling_load(double skin, double height, double web) {
  constexpr int along = 28;
  const Sheet plate{along, 8, [](double u, double v) -> Position {
                      return {0.7 * u, 0.15 * v, 0};
                    }};
  const auto blade = [&](int i, int k) { return k == 0 ? plate.grid(i, 4) : 1000 * k + i; };
  const double stress = 0.15 / (0.15 * skin + height * web);
  std::string cards = plate.cards() + plain_shell(skin, 73.1e9, 0.33) +
                      fmt::format("PSHELL,2,1,{:.6f},1,,1\n", web) +
                      plate.hold("3", [](int i, int) { return i % along == 0; }) +
                      plate.hold("4", [](int, int j) { return j % 8 == 0; }) +
                      fmt::format("SPC1,1,1,{}\nSPC1,1,2,{},{}\n", blade(along / 2, 0), blade(0, 0),
                                  blade(along, 0));
  for (int i = 0; i <= along; ++i) {
    const double push = i == 0 ? stress : (i == along ? -stress : 0);
    for (int k = 1; k <= 4; ++k) {
      cards += fmt::format("GRID,{},,{:.6f},.075,{:.6f}\n", blade(i, k), 0.7 * i / along,
                           -skin / 2 - height * k / 4);
      cards += i < along ? fmt::format("CQUAD4,{1},2,{0},{1},{2},{3}\n", blade(i, k - 1),
                                       blade(i, k), blade(i + 1, k), blade(i + 1, k - 1))
                         : "";
    }
    for (int k = 0; k <= 8 && push != 0; ++k) {
      cards += force_at(plate.grid(i, k), push * skin * 0.15 / (k % 8 == 0 ? 16 : 8), 0, 0);
      cards +=
          k <= 4 ? force_at(blade(i, k), push * web * height / (k % 4 == 0 ? 8 : 4), 0, 0) : "";
    }
  }
  return first_mode(in_buckling + cards);
}

TEST_CASE("the formula for a whole panel's buckling agrees with a mesh of its stiffener") {
  const double by_formula =
      panel_outputs(Stiffeners::Shape::blade, {aluminium, 0.004}, 0.025, 0.005)["p.panel_N1c"];
  const double by_mesh = meshed_buckling_load(0.004, 0.025, 0.005);
  CAPTURE(by_formula, by_mesh);
  CHECK_THAT(by_mesh, WithinRel(by_formula, 0.05));
}

/// A plate 2 by 1 under a running load of `tension`, in a model whose structure has `keys`.
Model plate_model(double tension, const std::string& keys, int rows = 2) {
  const Sheet plate{2 * rows, rows, [](double u, double v) -> Position { return {2 * u, v, 0}; }};
  const Scratch folder;
  const auto edge_force = [&](int i, int j) {
    return i < 2 * rows
               ? ""
               : force_at(plate.grid(i, j), tension / rows / (j % rows == 0 ? 2 : 1), 0, 0);
  };
  folder.write(
      "plate.bdf",
      in_statics + plate.cards() + plain_shell(0.01, 70e9, 0.3, 2700) +
          plate.hold("3", [&](int i, int j) { return i % (2 * rows) == 0 || j % rows == 0; }) +
          plate.hold("1", [](int i, int) { return i == 0; }) + "SPC1,1,2,1\n" +
          plate.each(edge_force));
  folder.write("groups.csv", "Group,Remarks,Width\n1,as drawn,0.5\n");
  return load_truss(folder.write("model.toml",
                                 "objective.minimize = 'plate.mass'\n[subsystems.plate]\ntype = "
                                 "'structure'\ndeck = 'plate.bdf'\n" +
                                     keys));
}

const std::string in_metal =
    "t = { lower = 1e-4, upper = 0.1, start = 0.01 }\nmetal = { modulus = 70e9, poisson = 0.3, "
    "density = 2700, yield = 400e6 }\n";

TEST_CASE("a plain plate is sized by its strength in tension, and by buckling in compression") {
  const auto thickness = [](double tension) {
    const Result result = solve(
        plate_model(tension, "[subsystems.plate.section]\ntype = 'plate_panel'\n" + in_metal));
    CHECK(result.status == Status::optimal);
    return result.objective / (2 * 2700);
  };
  CHECK_THAT(thickness(1e6), WithinRel(1e6 / 400e6, 1e-5));
  CHECK_THAT(thickness(-1e6), WithinRel(std::cbrt(1e6 * 12 * 0.91 / (4 * 9.8696044 * 70e9)), 1e-5));
}

TEST_CASE("a panel takes its width from a table with remarks") {
  const Result result = solve(plate_model(
      -1e6,
      "groups = 'groups.csv'\n[subsystems.plate.section]\ntype = 'plate_panel'\n" + in_metal));
  CHECK_THAT(result.objective / (2 * 2700),
             WithinRel(std::cbrt(1e6 * 0.25 * 12 * 0.91 / (4 * 9.8696044 * 70e9)), 1e-5));
}

TEST_CASE("a limit on a plate's stretch, frequency or buckling gives the closed form's thickness") {
  constexpr double pi = std::numbers::pi;
  constexpr double rigidity = 70e9 / (12 * 0.91);
  const auto [limit, thickness, accuracy] = GENERATE_COPY(table<std::string, double, double>({
      {"displacement_limits = [{ limit = 1e-5, directions = 'x' }]", 1e4 * 2 / (70e9 * 1e-5), 1e-5},
      {"frequency_limits = [{ lower = 40 }]", 40 / (pi / 2 * 1.25 * std::sqrt(rigidity / 2700)),
       0.02},
      {"buckling_limit = 30", std::cbrt(30 * 1e4 / (4 * pi * pi * rigidity)), 0.02},
  }));
  CAPTURE(limit);
  const Result result = solve(plate_model(
      -1e4, limit + "\n[subsystems.plate.section]\ntype = 'plate_panel'\n" + in_metal, 8));
  CHECK(result.status == Status::optimal);
  CHECK_THAT(result.objective / (2 * 2700), WithinRel(thickness, accuracy));
}

TEST_CASE("a drawing of very many shells is coarsened, and keeps the worst of them") {
  constexpr std::size_t side = 220;
  TrussResult sheet{.cases = {"1"}};
  sheet.groups.resize(1);
  for (std::size_t j = 0; j <= side; ++j) {
    for (std::size_t i = 0; i <= side; ++i) {
      const std::size_t k = sheet.nodes.size();
      sheet.nodes.push_back({.position = {static_cast<double>(i), static_cast<double>(j), 0}});
      sheet.nodes.back().displacement.resize(1);
      if (i < side && j < side) {
        sheet.shells.emplace_back().nodes = {k, k + 1, k + side + 2, k + side + 1};
        sheet.shells.back().utilisation = i == 77 && j == 131 ? 0.9 : 0.1;
      }
    }
  }
  const std::vector<Drawing::Face> faces = drawings({sheet}).at(0).faces;
  CHECK(faces.size() > 5'000);
  CHECK(faces.size() <= 40'000);
  CHECK(std::ranges::max(faces, {}, &Drawing::Face::utilisation).utilisation == 0.9);
}

TEST_CASE("a model file sizes a field of a deck's cards") {
  const Result result = solve(plate_model(1e6,
                                          "stress_limit = 2e8\nsizes = [{ card = 'PSHELL', field = "
                                          "'T', range = { lower = 1e-4, upper = 0.1 } }]\n"));
  CHECK(result.status == Status::optimal);
  CHECK_THAT(result.variables["plate.PSHELL_T[1]"], WithinRel(0.005, 1e-5));
}

TEST_CASE("each kind of stiffener carries compression more lightly than a plain plate") {
  const std::string kind = GENERATE("blade", "tee", "z", "hat");
  const std::string material =
      GENERATE(true, false)
          ? in_metal
          : (std::string(
                "t = { lower = 1e-4, upper = 0.1, start = 0.01 }\nplies_0 = { lower = 0.1, upper = "
                "0.8 }\nplies_45 = 0.2\n"
                "ply = { density = 1550, e1 = 118e9, e2 = 9.7e9, g12 = 4.8e9, poisson = 0.35, "
                "tension = [1648e6, 64e6], compression = [1034e6, 228e6], shear = 71e6 }\n"));
  const auto mass = [&](const std::string& keys) {
    const Result result =
        solve(plate_model(-2e5, "[subsystems.plate.section]\n" + material + keys));
    CHECK(result.status == Status::optimal);
    return result.objective;
  };
  CAPTURE(kind, material);
  CHECK(mass("type = '" + kind +
             "_panel'\npitch = 0.15\nh = { lower = 0.01, upper = 0.1, start = 0.05 }\ns = { lower "
             "= 5e-4, upper = 0.02, start = 0.004 }\n") < mass("type = 'plate_panel'\n"));
}

TEST_CASE("the wing is sized, and its equivalent deck moves as it does") {
  const Model model = load_truss(source_file("examples/wing/model.toml"));
  const Result result = solve(model);
  REQUIRE(result.status == Status::optimal);
  const std::vector<TrussResult> wings = truss_results(model, result);
  std::ostringstream deck;
  write_deck(deck, model, result);
  const TrussResult again = result_of(deck.str());
  CHECK_THAT(again.mass, WithinRel(result.objective, 1e-6));
  for (std::size_t node = 20; node < again.nodes.size(); node += 50) {
    CHECK_THAT(again.nodes[node].displacement[0][2],
               WithinAbs(wings[0].nodes[node].displacement[0][2], 1e-6));
  }
  std::ostringstream schedule;
  write_group_schedule(schedule, wings);
  CHECK_THAT(schedule.str(), contains("upper 1.1") && contains("skin_buckling"));
  std::ostringstream vtk;
  write_vtk(vtk, wings);
  CHECK_THAT(vtk.str(), contains("UNSTRUCTURED_GRID") && contains("CELL_TYPES 540"));
  CHECK(drawings(wings).at(0).faces.size() == 540);
}

}  // namespace
}  // namespace corbel::testing
