#include <cmath>
#include <numbers>

#include "corbel/corbel.hpp"
#include "support/faults.hpp"
#include "support/testing.hpp"

namespace corbel::testing {
namespace {

double value_of(const std::string& text) {
  Model model;
  model.variable("x", {.start = 2});
  model.parameter("épaisseur", 3);
  model.minimize(formula(text));
  return analyze(model).objective;
}

std::string repeated(const std::string& text, int times) {
  std::string all;
  for (int k = 0; k < times; ++k) {
    all += text;
  }
  return all;
}

}  // namespace

TEST_CASE("formulas follow the usual precedence") {
  const std::vector<std::pair<std::string, double>> cases{
      {"1 + x*3", 7},
      {"1 - x - 3", -4},
      {"12/x/3", 2},
      {"-x^2", -4},
      {"x^-2", 0.25},
      {"x^3^2", 512},
      {"x^-1*4", 2},
      {"3 - -x + +1", 6},
      {" .5e1*(x\n+ 1.) ", 15},
      {"x**3 − 2×épaisseur", 2},
      {"sum(concat(x, 1, concat(3, 4)))", 10},
      {"if(x < 2, 1, 5) + if(x >= 2, 10, log(-x))", 15},
      {"4*atan(x/2)", std::numbers::pi},
      {"log10(50*x) + log(exp(x)) + sqrt(abs(-8*x))", 8},
      {"asin(sin(1/x)) + acos(cos(x)) + tan(x) + tanh(x)", 2.5 + std::tan(2) + std::tanh(2)},
  };
  for (const auto& [text, value] : cases) {
    CAPTURE(text);
    CHECK_THAT(value_of(text), WithinRel(value, 1e-14));
  }
}

TEST_CASE("a long sum is no deep formula") {
  CHECK(value_of("x" + repeated(" - 1 + x - x", 2000)) == -1998);
}

TEST_CASE("bad syntax is explained") {
  const auto formula_faults = [](const std::string& text) {
    return faults_of([&] { return formula(text, {"f", 7}); });
  };
  CHECK_THAT(formula_faults("2 x"),
             contains("f:7: in '2 x': expected an operator or the end at 'x' (a product needs"));
  CHECK_THAT(formula_faults("(1 + x"), contains("expected ')' at the end"));
  CHECK_THAT(formula_faults(""), contains("expected a number"));
  CHECK_THAT(formula_faults("0,5*x"), contains("decimal point"));
  CHECK_THAT(formula_faults("1e999"), contains("out of range"));
  CHECK_THAT(formula_faults("sqr(x)"), contains("did you mean 'sqrt'"));
  for (const char* level : {"(", "-", "x^", "x*", "sin("}) {
    CHECK_THAT(formula_faults(repeated(level, 100'000) + "x"), contains("limit of 500"));
  }

  const auto relation_faults = [](const char* text) {
    return faults_of([&] { return relation(text); });
  };
  CHECK(relation_faults("3 ≥ x ≥ 1").empty());
  CHECK_THAT(relation_faults("x < 1"), contains("not '<'"));
  CHECK_THAT(relation_faults("x = 1"), contains("'=='"));
  CHECK_THAT(relation_faults("0 <= x >= 1"), contains("a chain is"));
}

}  // namespace corbel::testing
