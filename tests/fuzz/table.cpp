// Seeds: examples/trusses/*/nodes.csv tests/fuzz/seeds/*.csv
// Words: framework/src/io/table/*.cpp framework/src/io/number.cpp

#include "corbel/table.hpp"

#include "fuzz/harness/harness.hpp"

void corbel::testing::fuzz(std::string_view bytes) {
  const Table table(fuzz_folder().write("table.csv", bytes), {"x"});
  for (const std::string& column : table.columns()) {
    for (std::size_t row = 0; row < table.rows(); ++row) {
      faults_of([&] { return table.id(row, column); });
      faults_of([&] { return table.number(row, column); });
    }
  }
}
