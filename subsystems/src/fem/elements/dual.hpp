#pragma once

#include <cmath>
#include <compare>

namespace corbel::subsystems::fem {

/// A dual number, value + slope ε with ε² = 0: forward automatic differentiation along one
/// direction. Comparisons look at the value alone.
struct Dual {
  double value = 0;
  double slope = 0;

  constexpr Dual() = default;
  constexpr Dual(double constant) : value(constant) {}
  constexpr Dual(double at, double rate) : value(at), slope(rate) {}

  friend Dual operator-(Dual a) { return {-a.value, -a.slope}; }
  friend Dual operator+(Dual a, Dual b) { return {a.value + b.value, a.slope + b.slope}; }
  friend Dual operator-(Dual a, Dual b) { return {a.value - b.value, a.slope - b.slope}; }
  friend Dual operator*(Dual a, Dual b) {
    return {a.value * b.value, a.slope * b.value + a.value * b.slope};
  }
  friend Dual operator*(double a, Dual b) { return {a * b.value, a * b.slope}; }
  friend Dual operator*(Dual a, double b) { return b * a; }
  friend Dual operator/(Dual a, Dual b) {
    const double quotient = a.value / b.value;
    return {quotient, (a.slope - quotient * b.slope) / b.value};
  }
  friend Dual operator/(Dual a, double b) { return {a.value / b, a.slope / b}; }
  Dual& operator+=(Dual other) { return *this = *this + other; }
  Dual& operator-=(Dual other) { return *this = *this - other; }
  Dual& operator*=(Dual other) { return *this = *this * other; }
  Dual& operator/=(Dual other) { return *this = *this / other; }

  friend bool operator==(Dual a, Dual b) { return a.value == b.value; }
  friend std::partial_ordering operator<=>(Dual a, Dual b) { return a.value <=> b.value; }

  friend Dual sqrt(Dual a) {
    const double root = std::sqrt(a.value);
    return {root, a.slope == 0 ? 0 : a.slope / (2 * root)};
  }
  friend Dual abs(Dual a) { return a.value < 0 ? -a : a; }
  friend Dual log(Dual a) { return {std::log(a.value), a.slope / a.value}; }
  friend Dual sin(Dual a) { return {std::sin(a.value), a.slope * std::cos(a.value)}; }
  friend Dual cos(Dual a) { return {std::cos(a.value), -a.slope * std::sin(a.value)}; }
};

// So that a kernel can call these, unqualified, on either scalar.
using std::abs;
using std::cos;
using std::log;
using std::sin;
using std::sqrt;

inline double value_of(double a) { return a; }
inline double value_of(Dual a) { return a.value; }

/// Whether a product with `a` adds nothing, to the value or to the slope.
inline bool is_zero(double a) { return a == 0; }
inline bool is_zero(Dual a) { return a.value == 0 && a.slope == 0; }

}  // namespace corbel::subsystems::fem
