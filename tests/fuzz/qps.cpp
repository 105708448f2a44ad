// Seeds: examples/*.qps

#include "io/qps/qps.hpp"

#include "fuzz/input.hpp"

void corbel::testing::fuzz(std::string_view bytes) {
  detail::read_qps(as_file("model.qps", bytes));
}
