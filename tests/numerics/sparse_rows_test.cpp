#include "numerics/sparse_rows.hpp"

#include "support/testing.hpp"

namespace corbel::testing {
namespace {

using namespace corbel::detail;

TEST_CASE("a triangle's repeats add up, and its mirror image has no zeros") {
  const std::vector<Triplet> entries{{2, 0, 1}, {0, 0, 2}, {1, 2, 5}, {2, 0, 3},
                                     {0, 1, 7}, {2, 2, 6}, {0, 1, -7}};
  const SparseRows triangle = from_triplets(entries, 3, 3);
  CHECK(triangle.values.size() == 5);
  const SparseRows whole = mirrored(triangle);
  CHECK(whole.values.size() == 6);
  std::vector<double> product(3);
  multiply(whole, std::vector<double>{1, 10, 100}, product);
  CHECK(product == std::vector<double>{402, 500, 654});
}

}  // namespace
}  // namespace corbel::testing
