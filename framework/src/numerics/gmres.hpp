#pragma once

#include <functional>
#include <span>
#include <vector>

namespace corbel::detail {

/// GMRES, preconditioned on the right, in Jiránek and Rozložník's adaptive simpler form. That keeps
/// the directions Z and their products as A Z = Q R. So a solve with another right side, another
/// diagonal or another preconditioner starts from all that the earlier ones have found.
class Gmres {
 public:
  using Vector = std::vector<double>;
  using Operator = std::function<void(std::span<const double> x, std::span<double> result)>;

  struct Outcome {
    int steps = 0;
    double residual = 0;
  };

  /// Forgets the directions, as another matrix needs, and keeps their memory.
  void clear() { count_ = 0; }
  /// Takes note that the first entries of A's diagonal have changed by so much.
  void change_diagonal(std::span<const double> change);

  /// Solves A x = b, until |b − A x| <= `accuracy` or for `most_steps`. Each step calls `product`
  /// once, on what `precondition` has just given. x is NaN if one of those is not finite.
  Outcome solve(const Operator& product, const Operator& precondition, std::span<const double> b,
                double accuracy, int most_steps, std::span<double> x,
                const std::function<bool(int steps)>& gives_up = {});

 private:
  /// A column of each of Z, Q and R.
  struct Column {
    Vector direction{};
    Vector image{};
    Vector weights{};
  };

  /// Orthonormalizes the image of the next column, and counts it in unless it repeats the others.
  bool admit();

  std::vector<Column> columns_;
  std::size_t count_ = 0;
  Vector residual_;
};

}  // namespace corbel::detail
