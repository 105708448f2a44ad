#include <corbel/corbel.hpp>
#include <corbel/study.hpp>
#include <iostream>

int main(int argc, char** argv) {
  corbel::Model model("A tie");
  auto load = model.parameter("load", 1e5);
  auto strength = model.parameter("strength", 2e8);
  auto area = model.variable("area", {.lower = 1e-6, .upper = 1e-2});
  model.require("stress", load / area <= strength);
  model.minimize(area);

  const corbel::Study study{
      .model = model,
      .grid = {{.parameter = "load", .from = 1e5, .to = 5e5, .steps = 5},
               {.parameter = "strength", .values = {2e8, 4e8}}},
  };
  const auto result = corbel::run_study(study, argc > 1 ? argv[1] : "tie_study");
  if (!result.best) {
    return 1;
  }
  std::cout << "The least area is " << result.best->values["area"] << '\n';
}
