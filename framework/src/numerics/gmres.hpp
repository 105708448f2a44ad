#pragma once

#include <functional>
#include <span>
#include <vector>

namespace corbel::detail {

/// Saad and Schultz's GMRES, preconditioned on the right and without restarts.
/// The basis is kept from solve to solve, so that its memory is used again.
class Gmres {
 public:
  using Operator = std::function<void(std::span<const double> x, std::span<double> result)>;

  struct Outcome {
    int steps = 0;
    double residual = 0;
  };

  /// Solves A x = b from x = 0, until |b − A x| <= `accuracy` or for `most_steps`.
  /// `product` is called once a step, on what `precondition` has just given.
  Outcome solve(const Operator& product, const Operator& precondition, std::span<const double> b,
                double accuracy, int most_steps, std::span<double> x,
                const std::function<bool(int steps)>& gives_up = {});

 private:
  std::vector<std::vector<double>> basis_;
};

}  // namespace corbel::detail
