#pragma once

#include <cstddef>
#include <cstring>

namespace corbel::detail {

/// Four numbers that fill a vector register: one entry of four right-hand sides, or of four load
/// cases. Each lane is computed as it would be alone.
struct Pack {
  static constexpr int lanes = 4;
  using Vector [[gnu::vector_size(lanes * sizeof(double)), gnu::aligned(alignof(double))]] = double;

  Vector vector{};

  // These are always inlined, as callers are compiled for several instruction sets.
  [[gnu::always_inline]] static Pack load(const double* from) {
    Pack pack;
    std::memcpy(&pack.vector, from, sizeof(Vector));
    return pack;
  }
  [[gnu::always_inline]] void store(double* to) const { std::memcpy(to, &vector, sizeof(Vector)); }

  [[gnu::always_inline]] double operator[](int lane) const { return vector[lane]; }
  [[gnu::always_inline]] void set(int lane, double value) { vector[lane] = value; }
  [[nodiscard, gnu::always_inline]] double sum() const {
    return (vector[0] + vector[1]) + (vector[2] + vector[3]);
  }
  [[nodiscard, gnu::always_inline]] bool is_zero() const {
    return vector[0] == 0 && vector[1] == 0 && vector[2] == 0 && vector[3] == 0;
  }

  [[gnu::always_inline]] void operator+=(const Pack& other) { vector += other.vector; }
  [[gnu::always_inline]] void operator-=(const Pack& other) { vector -= other.vector; }
  [[gnu::always_inline]] friend Pack operator+(const Pack& a, const Pack& b) {
    return {a.vector + b.vector};
  }
  [[gnu::always_inline]] friend Pack operator-(const Pack& a, const Pack& b) {
    return {a.vector - b.vector};
  }
  [[gnu::always_inline]] friend Pack operator*(const Pack& a, const Pack& b) {
    return {a.vector * b.vector};
  }
  [[gnu::always_inline]] friend Pack operator*(double a, const Pack& b) { return {a * b.vector}; }
};

}  // namespace corbel::detail
