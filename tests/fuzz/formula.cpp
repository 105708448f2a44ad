#include "corbel/corbel.hpp"
#include "fuzz/input.hpp"

void corbel::testing::fuzz(std::string_view bytes) {
  Model model;
  model.variable("x", {.start = 2});
  model.parameter("P", std::vector{1.0, -2.0});
  if (!faults_of([&] { model.require("c", relation(bytes)); }).empty()) {
    model.output("y", formula(bytes));
  }
  analyze(model);
}
