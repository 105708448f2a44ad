#include "steel/fixtures.hpp"

namespace corbel::testing {
namespace {

SteelCatalogue catalogue_from(const std::string& text) {
  const Scratch scratch;
  return read_sections(scratch.write("sections.csv", text));
}

TEST_CASE("the standard sections have the properties of the makers' tables") {
  // In powers of cm: A, Iy, Iz, Wpl,y and It.
  const std::pair<const char*, std::array<double, 5>> listed[] = {
      {"IPE300", {53.8, 8356, 604, 628, 20.1}},
      {"HEB200", {78.1, 5696, 2003, 642.5, 59.3}},
      {"CHS168.3x5", {25.7, 856, 856, 133, 1712}},
      {"SHS100x5", {18.7, 279, 279, 66.4, 439}},
      {"L100x10", {19.2, 177, 73.0, 0, 6.33}}};
  for (const auto& [name, values] : listed) {
    const SteelSection s = subsystems::detail::scaled(standard_section(name), 0.1);
    const std::array found{s.area, s.Iy, s.Iz, s.Wpl_y, s.It};
    for (std::size_t k = 0; k < found.size(); ++k) {
      CHECK_THAT(found[k], WithinRel(values[k], 0.004));
    }
  }
  CHECK_THAT(standard_section("IPE300").Iw, WithinRel(126e9, 0.004));
  CHECK_THROWS_WITH(standard_sections({"UPN"}), contains("IPE"));
}

TEST_CASE("AISC's table is read by its own names, with its dashes and its metric half") {
  const SteelCatalogue read = catalogue_from(
      "Type,AISC_Manual_Label,A,d,Ht,h,OD,bf,B,b,tw,tf,t,tdes,kdes,Ix,Iy,Iz,T,AISC_Manual_Label,A,"
      "d\n"
      "W,W18X50,14.7,18.0,–,–,–,7.50,–,–,0.355,0.570,–,–,0.972,800,40.1,–,15.5,W460X74,9480,457\n"
      "HSS,HSS8X4X1/4,5.24,–,8,7.3,–,–,4,3.3,–,–,–,0.233,–,42.5,14.4,–,–,HSS203,3380,–\n"
      "HSS,HSS6.000X0.250,4.22,–,–,–,6,–,–,–,–,–,–,0.233,–,17.6,17.6,–,–,HSS152,2720,–\n"
      "L,L4X4X1/2,3.75,4,–,–,–,–,–,4,–,–,0.5,–,0.875,5.52,5.52,2.25,–,L102,2420,102\n"
      "L,L6X4X1/2,4.75,4,–,–,–,–,–,6,–,–,0.5,–,1,17.3,6.22,3.54,–,L152,3060,102\n"
      "C,C10X20,5.87,10,–,–,–,2.74,–,–,0.379,0.436,–,–,1,78.9,2.8,–,8,C250,3790,254\n");
  REQUIRE(read.sections.size() == 4);
  CHECK(read.length_unit == "in");
  CHECK(read.sections[0].Iy == 800);
  CHECK_THAT(read.sections[0].Wpl_y, WithinRel(101, 0.01));
  CHECK(read.sections[1].b == 4);
  CHECK(read.sections[2].shape == Shape::round_hollow);
  CHECK(read.sections[3].Iz == 2.25);
  CHECK_THAT(read.notes.at(0).message, contains("L6X4X1/2, C10X20"));
}

TEST_CASE("a catalogue's units are converted, and a slip of one is refused") {
  const std::string row = "IPE 300;300;150;7,1;10,7;15;53,8;8356\n";
  const SteelSection read =
      catalogue_from("Name;h (mm);b (mm);tw (mm);tf (mm);r (mm);A (cm²);Iy (cm⁴)\n" + row)
          .sections.at(0);
  CHECK_THAT(read.area, WithinRel(5380, 1e-12));
  CHECK_THAT(read.Iy, WithinRel(8356e4, 1e-12));
  CHECK_THROWS_WITH(catalogue_from("name;h;b;tw;tf;r;A;Iy\n" + row),
                    contains("sections.csv:2: section IPE 300: its area"));
  CHECK_THROWS_WITH(catalogue_from("name,h,b,tw,tf\nZ200,200,70,2,2\n"),
                    contains("shape is not known"));
  CHECK_THROWS_WITH(catalogue_from("name,h,b,tf\nIPE200,200,100,8\n"), contains("column tw"));
}

}  // namespace
}  // namespace corbel::testing
