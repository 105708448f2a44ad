// Seeds: examples/trusses/*/*.bdf

#include "corbel/subsystems/registry.hpp"
#include "fuzz/input.hpp"

void corbel::testing::fuzz(std::string_view bytes) {
  load(as_file("deck.bdf", bytes), subsystems::registry());
}
