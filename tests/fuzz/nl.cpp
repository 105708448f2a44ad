// Seeds: tests/nl/files/*.nl tests/fuzz/seeds/*.nl
// Words: framework/src/io/nl/operators.cpp

#include "corbel/corbel.hpp"
#include "fuzz/harness/harness.hpp"

void corbel::testing::fuzz(std::string_view bytes) {
  analyze(load(fuzz_folder().write("model.nl", bytes)));
}
