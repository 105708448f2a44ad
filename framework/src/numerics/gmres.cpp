#include "numerics/gmres.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "numerics/vectors.hpp"

namespace corbel::detail {
namespace {

/// An image with less than this part outside the others' span shows only rounding.
constexpr double independence = 1e-12;
/// After a step that leaves more than this part of the residual, the residual is nearly the last
/// one, so the newest image gives the next direction.
constexpr double stagnation = 0.9;

double length_of(std::span<const double> vector) { return std::sqrt(dot_product(vector, vector)); }

}  // namespace

bool Gmres::admit() {
  auto& [direction, image, weights] = columns_[count_];
  weights.resize(count_ + 1);
  for (std::size_t k = 0; k < count_; ++k) {
    weights[k] = dot_product(columns_[k].image, image);
    add_multiple(-weights[k], columns_[k].image, image);
  }
  const double length = weights.back() = length_of(image);
  if (!(length > independence * length_of(weights))) {
    return false;
  }
  for (double& entry : image) {
    entry *= 1 / length;
  }
  ++count_;
  return true;
}

void Gmres::change_diagonal(std::span<const double> change) {
  for (std::size_t k = count_; k-- > 0;) {
    auto& [direction, image, weights] = columns_[k];
    for (std::size_t i = 0; i < image.size(); ++i) {
      image[i] = weights[k] * image[i] + (i < change.size() ? change[i] * direction[i] : 0);
    }
    for (std::size_t earlier = 0; earlier < k; ++earlier) {
      add_multiple(weights[earlier], columns_[earlier].image, image);
    }
  }
  for (std::size_t k = 0, known = std::exchange(count_, 0); k < known; ++k) {
    std::swap(columns_[count_], columns_[k]);
    admit();
  }
}

Gmres::Outcome Gmres::solve(const Operator& product, const Operator& precondition,
                            std::span<const double> b, double accuracy, int most_steps,
                            std::span<double> x, const std::function<bool(int steps)>& gives_up) {
  residual_.assign(b.begin(), b.end());
  // Qᵀ b.
  Vector parts;
  const auto reduce_residual = [&] {
    while (parts.size() < count_) {
      const Vector& image = columns_[parts.size()].image;
      add_multiple(-parts.emplace_back(dot_product(image, residual_)), image, residual_);
    }
    return length_of(residual_);
  };
  Outcome outcome{.residual = reduce_residual()};
  for (bool stagnates = false;
       outcome.steps < most_steps && outcome.residual > (count_ == 0 ? 0 : accuracy) &&
       !(gives_up && gives_up(outcome.steps));
       ++outcome.steps) {
    columns_.resize(std::max(columns_.size(), count_ + 1));
    Column& next = columns_[count_];
    next.direction.resize(b.size());
    next.image.resize(b.size());
    precondition(stagnates ? columns_[count_ - 1].image : residual_, next.direction);
    product(next.direction, next.image);
    if (!admit()) {
      if (!std::isfinite(next.weights.back())) {
        std::ranges::fill(x, std::nan(""));
        return outcome;
      }
      break;
    }
    const double before = std::exchange(outcome.residual, reduce_residual());
    stagnates = outcome.residual > stagnation * before;
  }
  std::ranges::fill(x, 0.0);
  for (std::size_t k = count_; k-- > 0;) {
    const double share = parts[k] / columns_[k].weights[k];
    for (std::size_t earlier = 0; earlier < k; ++earlier) {
      parts[earlier] -= share * columns_[k].weights[earlier];
    }
    add_multiple(share, columns_[k].direction, x);
  }
  return outcome;
}

}  // namespace corbel::detail
