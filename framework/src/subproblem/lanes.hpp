#pragma once

#include <algorithm>
#include <array>

#include "numerics/parallel/vectorize.hpp"
#include "numerics/pattern.hpp"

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

inline double larger(double a, double b) { return a > b ? a : b; }
inline double smaller(double a, double b) { return a < b ? a : b; }

/// A sum or a maximum in the making, in as many parts as the widest register holds. The order of
/// the operations is thus the same on every processor.
struct Tally {
  static constexpr Index width = 8;
  std::array<double, width> parts{};

  void add(Index part, double term) { parts[part] += term; }
  void raise(Index part, double term) { parts[part] = larger(parts[part], term); }

  [[nodiscard]] double sum() const {
    return ((parts[0] + parts[4]) + (parts[2] + parts[6])) +
           ((parts[1] + parts[5]) + (parts[3] + parts[7]));
  }
  [[nodiscard]] double max() const { return *std::max_element(parts.begin(), parts.end()); }
};

/// Like `each`, with body(k, part), where `part` is the one of a tally that item k goes to.
template <class Body>
void each_tallied(Index count, Body body) {
  Index first = 0;
  for (; first + Tally::width <= count; first += Tally::width) {
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC ivdep
#pragma GCC unroll 1
#endif
    for (Index part = 0; part < Tally::width; ++part) {
      body(first + part, part);
    }
  }
  for (Index k = first; k < count; ++k) {
    body(k, k - first);
  }
}

template <class Term>
double sum_of(Index count, Term term) {
  Tally total;
  each_tallied(count, [&](Index k, Index part) { total.add(part, term(k)); });
  return total.sum();
}

/// 1/a and 1/b for the price of one division, which is what limits a kernel's speed.
struct Inverses {
  double first;
  double second;

  Inverses(double a, double b) {
    const double both = 1 / (a * b);
    first = b * both;
    second = a * both;
  }
};

}  // namespace corbel::detail
