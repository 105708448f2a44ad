// Seeds: examples/*.qps tests/fuzz/seeds/*.qps
// Words: framework/src/io/qps/*.cpp

#include "corbel/corbel.hpp"
#include "fuzz/harness/harness.hpp"

void corbel::testing::fuzz(std::string_view bytes) {
  analyze(load(fuzz_folder().write("model.qps", bytes)));
}
