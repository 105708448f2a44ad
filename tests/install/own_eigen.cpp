// A program with its own use of Eigen, compiled for wider vectors than Corbel was. Eigen then
// allocates in another way, so the heap breaks if the linker merges its code with Corbel's.
#include <Eigen/Cholesky>
#include <corbel/corbel.hpp>
#include <corbel/subsystems/registry.hpp>
#include <iostream>

int main(int argc, char** argv) {
  for (int k = 1; k < argc; ++k) {
    const corbel::Model model = corbel::load(argv[k], corbel::subsystems::registry());
    for (const auto method : {corbel::Method::dual, corbel::Method::reduced_gradient}) {
      const corbel::Result result = corbel::solve(model, {.method = method});
      const Eigen::MatrixXd identity = Eigen::MatrixXd::Identity(40, 40);
      const Eigen::VectorXd same =
          (identity * identity).llt().solve(Eigen::VectorXd::Constant(40, result.objective));
      std::cout.precision(7);
      std::cout << to_string(result.status) << ' ' << same.mean() << '\n';
    }
  }
}
