#pragma once

#include <cstddef>
#include <vector>

#include "corbel/study.hpp"
#include "study/distribution.hpp"
#include "study/sampling.hpp"

namespace corbel::detail {

/// The cases of a study, made on demand from their index, which counts from 0.
class Cases {
 public:
  /// Throws one InputError with every fault of the factors. The study must outlive this.
  explicit Cases(const Study& study);

  [[nodiscard]] std::size_t size() const { return size_; }
  /// Those of the table, then of the samples, then of the grid.
  [[nodiscard]] const std::vector<const Study::Factor*>& factors() const { return factors_; }
  /// One value for each factor.
  [[nodiscard]] std::vector<double> values(std::size_t index) const;
  /// Which start the case takes; 0 is the model's own.
  [[nodiscard]] std::size_t start(std::size_t index) const { return index % study_.starts; }

 private:
  const Study& study_;
  std::size_t size_;
  std::vector<const Study::Factor*> factors_;
  Sampler sampler_;
  /// For each factor of the samples.
  std::vector<RandomVariable> random_;
};

}  // namespace corbel::detail
