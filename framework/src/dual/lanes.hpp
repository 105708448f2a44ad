#pragma once

#include <array>

#include "parallel/vectorize.hpp"
#include "problem/pattern.hpp"

/// A kernel: compiled for each instruction set, with the loops below inlined into it.
#define CORBEL_KERNEL CORBEL_VECTORIZED __attribute__((flatten))

namespace corbel::detail {

/// body(0), ..., body(count - 1), which must not depend on each other, in vector registers.
template <class Body>
void each(Index count, Body body) {
  if (count == 1) {
    body(0);
    return;
  }
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC ivdep
#endif
  for (Index k = 0; k < count; ++k) {
    body(k);
  }
}

/// Folds term(0), ..., term(count - 1) into 0, in an order that vectorizes and is always the same.
template <class Fold, class Term>
double fold_of(Index count, Fold fold, Term term) {
  constexpr Index width = 8;
  double total = 0;
  Index k = 0;
  if (count >= width) {
    std::array<double, width> parts{};
    for (; k + width <= count; k += width) {
      each(width, [&](Index lane) { parts[lane] = fold(parts[lane], term(k + lane)); });
    }
    for (const double part : parts) {
      total = fold(total, part);
    }
  }
  for (; k < count; ++k) {
    total = fold(total, term(k));
  }
  return total;
}

inline double larger(double a, double b) { return a > b ? a : b; }
inline double smaller(double a, double b) { return a < b ? a : b; }

template <class Term>
double sum_of(Index count, Term term) {
  return fold_of(
      count, [](double a, double b) { return a + b; }, term);
}

template <class Term>
double max_of(Index count, Term term) {
  return fold_of(
      count, [](double a, double b) { return larger(a, b); }, term);
}

}  // namespace corbel::detail
