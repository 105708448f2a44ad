#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "corbel/model.hpp"

namespace corbel::detail {

/// What a `.sol` file needs to know of the `.nl` file. It is attached to the model.
struct NlOrigin {
  /// One of the model's constraints, in their order.
  struct Side {
    std::size_t row = 0;
    /// The row's dual gains this times the constraint's multiplier.
    double sign = 0;
  };
  std::vector<int> options{};
  std::size_t rows = 0;
  std::vector<Side> sides{};
};

/// Reads AMPL's `.nl`, in text or binary, with the names in `.col` and `.row` files beside it.
/// Throws InputError.
Model read_nl(const std::filesystem::path& file);

}  // namespace corbel::detail
