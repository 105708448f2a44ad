#pragma once

#include <cmath>
#include <map>
#include <optional>
#include <set>
#include <utility>

#include "corbel/expression.hpp"
#include "fem/elements/matrix.hpp"
#include "nastran/deck.hpp"

namespace corbel::subsystems::detail {

/// A number of a deck, with its formula if the design governs it. Constants are folded, so that a
/// deck with no design builds no formula, and a zero stays a zero.
struct Value {
  /// At the deck's own design.
  double number = 0;
  std::optional<Expression> formula{};

  Value() = default;
  Value(double constant) : number(constant) {}
  Value(double at_start, Expression how) : number(at_start), formula(std::move(how)) {}

  [[nodiscard]] Expression expression() const { return formula.value_or(number); }
  [[nodiscard]] bool is(double constant) const { return !formula && number == constant; }

  /// Applies a function that takes numbers and expressions alike.
  template <class Function, class... Values>
  static Value of(Function&& function, const Values&... values) {
    const double number = function(values.number...);
    return (values.formula || ...) ? Value(number, function(values.expression()...)) : number;
  }

  friend Value operator+(const Value& a, const Value& b) {
    return a.is(0) ? b : (b.is(0) ? a : of(std::plus(), a, b));
  }
  friend Value operator-(const Value& a, const Value& b) {
    return b.is(0) ? a : of(std::minus(), a, b);
  }
  friend Value operator-(const Value& a) { return of(std::negate(), a); }
  friend Value operator*(const Value& a, const Value& b) {
    return a.is(0) || b.is(1) ? a : (b.is(0) || a.is(1) ? b : of(std::multiplies(), a, b));
  }
  friend Value operator/(const Value& a, const Value& b) {
    return a.is(0) || b.is(1) ? a : of(std::divides(), a, b);
  }
  Value& operator+=(const Value& other) { return *this = *this + other; }
  Value& operator-=(const Value& other) { return *this = *this - other; }
  Value& operator*=(const Value& other) { return *this = *this * other; }

  friend bool is_zero(const Value& a) { return a.is(0); }
  friend double value_of(const Value& a) { return a.number; }
  friend Value sqrt(const Value& a) {
    return a.formula ? Value(std::sqrt(a.number), corbel::sqrt(*a.formula)) : std::sqrt(a.number);
  }
  friend Value sin(const Value& a) {
    return a.formula ? Value(std::sin(a.number), corbel::sin(*a.formula)) : std::sin(a.number);
  }
  friend Value cos(const Value& a) {
    return a.formula ? Value(std::cos(a.number), corbel::cos(*a.formula)) : std::cos(a.number);
  }
  /// The larger of the two.
  friend Value larger(const Value& a, const Value& b) {
    const double number = std::max(a.number, b.number);
    return a.formula || b.formula ? Value(number, max(a.expression(), b.expression())) : number;
  }
  friend Value smaller(const Value& a, const Value& b) { return -larger(-a, -b); }
};

template <int Rows, int Columns = Rows>
using ValueMatrix = fem::Matrix<Value, Rows, Columns>;
using ValueVector = ValueMatrix<3, 1>;

/// A card and the position of one of its fields.
using FieldPlace = std::pair<const Card*, std::size_t>;

/// The real fields of a deck's cards, with the design's values in place of those that it governs.
class DesignedFields {
 public:
  std::map<FieldPlace, Value> designed{};
  /// How far the design moves each grid, in the basic frame.
  std::map<int, ValueVector> shifts{};

  /// With no `if_blank`, a blank is refused.
  Value operator()(const Card& card, std::size_t field, const std::optional<Value>& if_blank = {}) {
    if (const auto found = designed.find({&card, field}); found != designed.end()) {
      read_.insert(found->first);
      return found->second;
    }
    return if_blank && card.blank(field) ? *if_blank : card.real(field);
  }
  [[nodiscard]] bool gives(const Card& card, std::size_t field) const {
    return !card.blank(field) || designed.contains({&card, field});
  }
  [[nodiscard]] bool was_read(const FieldPlace& place) const { return read_.contains(place); }

 private:
  std::set<FieldPlace> read_;
};

}  // namespace corbel::subsystems::detail
