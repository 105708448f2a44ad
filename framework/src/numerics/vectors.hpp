#pragma once

#include <span>

namespace corbel::detail {

/// Dense kernels with the same bits on any processor and any number of threads.
double dot_product(std::span<const double> a, std::span<const double> b);
/// to += factor × from.
void add_multiple(double factor, std::span<const double> from, std::span<double> to);

}  // namespace corbel::detail
