// Seeds: examples/*.toml tests/cases/*.toml examples/calculix/*.toml

#include "corbel/model_file.hpp"

#include "fuzz/input.hpp"
#include "model/instance.hpp"

// The model is compiled and never evaluated, so no `program` of it is run.
void corbel::testing::fuzz(std::string_view bytes) {
  const Model model = load(as_file("model.toml", bytes));
  detail::instantiate(model, model.options(), detail::Jacobians::formed_if_small);
}
