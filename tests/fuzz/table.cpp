// Seeds: examples/trusses/*/nodes.csv

#include "corbel/table.hpp"

#include "fuzz/input.hpp"

void corbel::testing::fuzz(std::string_view bytes) {
  const Table table(as_file("table.csv", bytes), {"x"});
  for (const std::string& column : table.columns()) {
    for (std::size_t row = 0; row < table.rows(); ++row) {
      faults_of([&] { return table.id(row, column); });
      faults_of([&] { return table.number(row, column); });
    }
  }
}
