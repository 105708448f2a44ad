#include <array>
#include <random>

#include "solvers/newton/cluster_multipliers.hpp"
#include "support/testing.hpp"

namespace corbel::testing {
namespace {

using namespace corbel::detail;

TEST_CASE("the multipliers of a double eigenvalue turn with its modes, whatever a far one shows") {
  constexpr Index variables = 40;
  std::mt19937 random(GENERATE(1, 2, 3, 4));
  const auto noise = [&] { return static_cast<double>(random() % 2001) / 1000 - 1; };
  // Rows 0 to 2 are the modes', and rows 3 to 5 the couplings (1, 0), (2, 0) and (2, 1).
  newton::Derivatives derivatives{.lifted = {.variables = variables},
                                  .clusters = {{.rows = {0, 1, 2}, .first_coupling = 3}}};
  SparseRows& jacobian = derivatives.lifted.jacobian;
  for (Index row = 0; row < 6; ++row) {
    for (Index i = 0; i < variables; ++i) {
      jacobian.add(i, 0.05 * noise());
    }
    jacobian.end_row();
  }
  // Z = diag(400, 16), turned by the angle whose cosine is 0.8.
  std::array<double, 6> multipliers{400, 16, 1e-4};
  const std::array turned{261.76, 154.24, 1e-4, 2 * 184.32, 0.0, 0.0};
  std::vector<double> residual(variables);
  for (Index row = 0; row < 6; ++row) {
    jacobian.add_row_to(row, multipliers[row] - turned[row], residual.data());
  }
  // Other limits leave a small residual, which happens to look like the far mode's couplings.
  jacobian.add_row_to(4, 1, residual.data());
  jacobian.add_row_to(5, -1, residual.data());

  newton::fit_cluster_multipliers(derivatives, std::array{0.0, -1e-7, -1e-2}, 1e-6, residual,
                                  multipliers);
  for (const Index row : {0, 1, 3}) {
    CHECK_THAT(multipliers[row], WithinRel(turned[row], 0.01));
  }
}

}  // namespace
}  // namespace corbel::testing
