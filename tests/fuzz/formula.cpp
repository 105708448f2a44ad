// Seeds: tests/fuzz/seeds/*.formula
// Words: framework/src/io/formula_parser.cpp

#include "corbel/corbel.hpp"
#include "fuzz/harness/harness.hpp"

void corbel::testing::fuzz(std::string_view bytes) {
  Model model;
  model.variable("x", {.start = 2});
  model.parameter("P", std::vector{1.0, -2.0});
  model.copies("s", 2).variable("z", {.start = formula("index")});
  if (!faults_of([&] { model.require("c", relation(bytes)); }).empty()) {
    model.output("y", formula(bytes));
  }
  analyze(model);
}
