#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <iterator>
#include <numbers>
#include <sstream>

#include "corbel/corbel.hpp"
#include "io/text.hpp"
#include "support/command.hpp"
#include "support/faults.hpp"
#include "support/testing.hpp"

namespace corbel::testing {
namespace {

std::string disc() { return contents(source_file("tests/nl/files/disc.nl")); }

std::string changed(std::string text, std::string_view from, std::string_view to) {
  REQUIRE(text.find(from) != std::string::npos);
  detail::replace_all(text, from, to);
  return text;
}

Model read(const std::string& bytes) { return load(Scratch().write("model.nl", bytes)); }

std::string refusal(const std::string& bytes) {
  return faults_of([&] { return read(bytes); });
}

/// For two variables and an objective.
std::string header(char format, int arithmetic = 0) {
  return format + ("3 1 1 0\n 2 0 1 0 0\n 0 1\n 0 0\n 0 2 0\n 0 0 " + std::to_string(arithmetic)) +
         " 1\n 0 0 0 0 0\n 0 0\n 0 0\n 0 0 0 0 0\n";
}

/// The expression, with blanks for line ends, at v0 = 0.3 and v1 = −2.
double value_of(const std::string& expression) {
  const std::string lines = changed(expression + " ", " ", "\n");
  return analyze(read(header('g') + "O0 0\n" + lines + "x2\n0 0.3\n1 -2\nb\n3\n3\n")).objective;
}

TEST_CASE("A text file gives its variables, starts, ranges, defined variables and objective") {
  const Model model = read(disc());
  const Analysis start = analyze(model);
  CHECK(start.variables["x[1]"] == 0.5);
  CHECK(start.variables["x[2]"] == 0.25);
  CHECK(std::isinf(start.upper[2]));
  CHECK(start.notes.empty());
  CHECK(start.objective == 1.75);
  CHECK(start.constraints.size() == 4);
  CHECK(start.constraints["c[1]:lower"] == 1 - 0.3125);
  CHECK(start.max_violation == 1);
  CHECK_THAT(solve(model).objective, WithinRel(6, 1e-6));
}

TEST_CASE("Names come from the .col and .row files, and Windows line ends do no harm") {
  const Scratch folder;
  folder.write("m.col", "p[1,'a']\r\nblock.q\r\nz\r\n");
  folder.write("m.row", "ring\nheight\nfree\ngap\nprofit\n");
  const auto file = folder.write("m.nl", changed(changed(disc(), "\n", "\r"), "\r", "\r\n"));
  const Analysis start = analyze(load(file));
  CHECK(start.variables["p[1,'a']"] == 0.5);
  CHECK(start.variables["block.q"] == 0.25);
  CHECK(start.constraints["height"] == -3);
  folder.write("m.col", "p\n");
  CHECK_THAT(faults_of([&] { return load(file); }), contains("m.col"));
}

TEST_CASE("Operators have their mathematical values") {
  const std::vector<std::pair<std::string, double>> cases{
      {"o1 v0 v1", 2.3},
      {"o3 v0 v1", -0.15},
      {"o6 v0 v1", 2.3},
      {"o6 v1 v0", 0},
      {"o11 3 v0 v1 n1", -2},
      {"o12 3 v0 v1 n-1", 0.3},
      {"o35 o21 o22 v1 v0 o30 v0 v1 n7 o43 v1", 7},
      {"o35 o20 o24 v1 v0 o34 o28 v0 v1 o43 v1 n8", 8},
      {"o40 v1", std::sinh(-2)},
      {"o45 v1", std::cosh(-2)},
      {"o47 v0", std::atanh(0.3)},
      {"o48 v0 v1", std::atan2(0.3, -2)},
      {"o48 v1 v0", std::atan2(-2, 0.3)},
      {"o48 v0 n0", std::numbers::pi / 2},
      {"o50 v1", std::asinh(-2)},
      {"o52 o15 v1", std::acosh(2)},
      {"o54 3 v0 v1 s4", 2.3},
      {"o64 3 n5 n-1 n2 n1 n9 v1", -2 - 5},
  };
  for (const auto& [expression, value] : cases) {
    CAPTURE(expression);
    CHECK_THAT(value_of(expression), WithinAbs(value, 1e-14));
  }
}

TEST_CASE("An expression may be nested far deeper than a formula") {
  std::string chain;
  for (int k = 0; k < 5000; ++k) {
    chain += "o0 v1 ";
  }
  CHECK(value_of(chain + "n1") == -9999);
}

TEST_CASE("Binary files are read in both byte orders, and refused when cut short") {
  const bool big_endian = GENERATE(false, true);
  const auto raw = [&](auto number) {
    auto bytes = std::bit_cast<std::array<char, sizeof number>>(number);
    if (big_endian != (std::endian::native == std::endian::big)) {
      std::reverse(bytes.begin(), bytes.end());
    }
    return std::string(bytes.begin(), bytes.end());
  };
  // v0^3 + v1 · 70000, from v0 = 2 and v1 at its lower bound.
  const std::string file = header('b', big_endian ? 2 : 1) + "x" + raw(1) + raw(0) + raw(2.0) +
                           "O" + raw(0) + raw(0) + "o" + raw(0) + "o" + raw(5) + "v" + raw(0) +
                           "s" + raw(std::int16_t{3}) + "o" + raw(2) + "v" + raw(1) + "l" +
                           raw(70000) + "b30" + raw(0.5) + raw(4.0);
  CHECK(analyze(read(file)).objective == 35008);
  for (std::size_t size = 1; size < file.size(); ++size) {
    CHECK_THAT(refusal(file.substr(0, size)), contains("truncated"));
  }
}

TEST_CASE("A text file that is cut anywhere is refused") {
  const std::string file = disc();
  for (std::size_t size = 1; size < file.size(); ++size) {
    CAPTURE(size);
    CHECK_THAT(refusal(file.substr(0, size)), contains("truncated"));
  }
}

TEST_CASE("A file past a limit is refused with that limit") {
  const std::string many = std::to_string(detail::max_nl_declarations);
  const std::string padding(2 * detail::max_nl_terms, '\n');
  const std::string wide = changed(disc(), " 3 4 1", " " + many + " 4 1");
  CHECK_THAT(refusal(wide + padding), contains(many));
  const std::string terms = std::to_string(detail::max_nl_terms);
  const std::string dense = changed(disc(), "G0 3", "G0 " + terms);
  CHECK_THAT(refusal(dense + padding), contains("limit of " + terms));
}

TEST_CASE("What is not supported is refused by name, and what is wrong by its line") {
  const auto with = [](std::string_view from, std::string_view to) {
    return refusal(changed(disc(), from, to));
  };
  CHECK_THAT(with("0 0 0 0 0\t# int", "0 1 0 0 0\t# int"), contains("integer") && contains("x[3]"));
  CHECK_THAT(with("C0\n", "C0\no13\n"), contains("model.nl:22") && contains("floor"));
  CHECK_THAT(with("C0\n", "C0\no99\n"), contains("o99"));
  CHECK_THAT(with("4 3\n", "5 1 2\n"), contains("complementarity"));
  CHECK_THAT(with("C0\n", "F0 0 1 bessel\nC0\n"), contains("bessel"));
  CHECK_THAT(with("priority", "sosno"), contains("special ordered sets"));
  CHECK_THAT(with("v1\n", "v3\n"), contains("model.nl:19") && contains("before it is defined"));
  CHECK_THAT(with("v1\n", "v4\n"), contains("no variable 4"));
  CHECK_THAT(with("n1\n", "n1,5\n"), contains("1,5"));
  CHECK_THAT(with(" 3 4 1", " 2000000000 4 1"), contains("truncated"));
  CHECK_THAT(refusal("title = 1\n"), contains("no .nl file"));
}

/// The numbers of a `.sol` file from its options on, and then the outcome's number.
std::vector<double> sol_numbers(const std::filesystem::path& file) {
  const std::string text = changed(contents(file), "objno 0", "");
  std::istringstream numbers(text.substr(text.find("\n\nOptions\n") + 10));
  return {std::istream_iterator<double>(numbers), {}};
}

TEST_CASE("-AMPL writes the options, counts, duals, values and outcome") {
  const Scratch folder;
  folder.write("stub.nl", disc());
  CHECK(run_corbel({"stub", "-AMPL", "tolerance=1e-9"}, folder.path()).status == 0);
  // The optimum is sqrt(2 r) + z + 1, so the duals of r <= 2 and z == 3 are 1/2 and 1.
  const std::vector<double> expected{3, 1, 1, 0, 4, 4, 3, 3, 0.5, 1, 0, 0, 1, 1, 3, 0};
  const std::vector<double> found = sol_numbers(folder / "stub.sol");
  REQUIRE(found.size() == expected.size());
  for (std::size_t k = 0; k < found.size(); ++k) {
    CHECK_THAT(found[k], WithinAbs(expected[k], 1e-6));
  }
}

TEST_CASE("-AMPL reports other outcomes in the file, and bad options by its exit status") {
  const Scratch folder;
  folder.write("stub.nl", changed(disc(), "2 -5\n", "2 5\n"));
  CHECK(run_corbel({"stub.nl", "-AMPL"}, folder.path()).status == 0);
  CHECK(sol_numbers(folder / "stub.sol").back() == 200);
  CHECK(run_corbel({"stub.nl", "-AMPL", "max_iterations=1"}, folder.path()).status == 0);
  CHECK(sol_numbers(folder / "stub.sol").back() == 400);
  CHECK(run_corbel({"stub.nl", "-AMPL", "colour=red"}, folder.path()).status == 2);
}

}  // namespace
}  // namespace corbel::testing
