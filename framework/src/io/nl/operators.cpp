#include "io/nl/operators.hpp"

#include <algorithm>
#include <array>
#include <numbers>
#include <vector>

namespace corbel::detail::nl {
namespace {

Expression smaller(const Expression& a, const Expression& b) { return if_else(a <= b, a, b); }
Expression larger(const Expression& a, const Expression& b) { return if_else(a >= b, a, b); }
Expression plus(const Expression& a, const Expression& b) { return a + b; }
Expression truth(const Relation& relation) { return if_else(relation, 1.0, 0.0); }

template <Expression (*Join)(const Expression&, const Expression&)>
Expression fold(Operands x) {
  const std::size_t half = x.size() / 2;
  return half == 0 ? x[0] : Join(fold<Join>(x.first(half)), fold<Join>(x.subspan(half)));
}

template <Expression (*Function)(const Expression&)>
Expression unary(Operands x) {
  return Function(x[0]);
}

Expression hyperbolic_cosine(const Expression& a) { return (exp(a) + exp(-a)) / 2; }

/// This form keeps its digits near 0.
Expression hyperbolic_sine(const Expression& a) { return tanh(a) * hyperbolic_cosine(a); }

Expression inverse_hyperbolic_sine(const Expression& a) {
  const Expression root = sqrt(a * a + 1);
  return if_else(a >= 0.0, log(root + a), -log(root - a));
}

/// The angle of (x, y), from whichever quotient is at most 1.
Expression angle(Operands operands) {
  const Expression& y = operands[0];
  const Expression& x = operands[1];
  const Expression half_turn = if_else(y >= 0.0, std::numbers::pi, -std::numbers::pi);
  return if_else(abs(y) <= abs(x), atan(y / x) + if_else(x >= 0.0, 0.0, half_turn),
                 half_turn / 2 - atan(x / y));
}

/// Slopes and breakpoints alternate, and the argument comes last. The value at 0 is 0.
Expression piecewise_linear(Operands x) {
  std::vector<Expression> terms{x[0] * x.back()};
  for (std::size_t k = 1; k + 1 < x.size(); k += 2) {
    terms.push_back((x[k + 1] - x[k - 1]) * (larger(x.back(), x[k]) - larger(0.0, x[k])));
  }
  return add_up(terms);
}

constexpr int listed = Operator::listed;

constexpr auto known_operators = std::to_array<Operator>({
    {0, "+", 2, add_up},
    {1, "-", 2, [](Operands x) { return x[0] - x[1]; }},
    {2, "*", 2, [](Operands x) { return x[0] * x[1]; }},
    {3, "/", 2, [](Operands x) { return x[0] / x[1]; }},
    {4, "mod"},
    {5, "^", 2, [](Operands x) { return pow(x[0], x[1]); }},
    {6, "less", 2, [](Operands x) { return larger(x[0] - x[1], 0.0); }},
    {11, "min", listed, fold<smaller>},
    {12, "max", listed, fold<larger>},
    {13, "floor"},
    {14, "ceil"},
    {15, "abs", 1, unary<abs>},
    {16, "-", 1, [](Operands x) { return -x[0]; }},
    {20, "or", 2, fold<larger>},
    {21, "and", 2, fold<smaller>},
    {22, "<", 2, [](Operands x) { return truth(x[0] < x[1]); }},
    {23, "<=", 2, [](Operands x) { return truth(x[0] <= x[1]); }},
    {24, "==", 2, [](Operands x) { return truth(abs(x[0] - x[1]) <= 0.0); }},
    {28, ">=", 2, [](Operands x) { return truth(x[0] >= x[1]); }},
    {29, ">", 2, [](Operands x) { return truth(x[0] > x[1]); }},
    {30, "!=", 2, [](Operands x) { return truth(abs(x[0] - x[1]) > 0.0); }},
    {34, "not", 1, [](Operands x) { return 1 - x[0]; }},
    {35, "if", 3, [](Operands x) { return if_else(abs(x[0]) > 0.0, x[1], x[2]); }},
    {37, "tanh", 1, unary<tanh>},
    {38, "tan", 1, unary<tan>},
    {39, "sqrt", 1, unary<sqrt>},
    {40, "sinh", 1, unary<hyperbolic_sine>},
    {41, "sin", 1, unary<sin>},
    {42, "log10", 1, unary<log10>},
    {43, "log", 1, unary<log>},
    {44, "exp", 1, unary<exp>},
    {45, "cosh", 1, unary<hyperbolic_cosine>},
    {46, "cos", 1, unary<cos>},
    {47, "atanh", 1, [](Operands x) { return log((1 + x[0]) / (1 - x[0])) / 2; }},
    {48, "atan2", 2, angle},
    {49, "atan", 1, unary<atan>},
    {50, "asinh", 1, unary<inverse_hyperbolic_sine>},
    {51, "asin", 1, unary<asin>},
    {52, "acosh", 1, [](Operands x) { return log(x[0] + sqrt(x[0] * x[0] - 1)); }},
    {53, "acos", 1, unary<acos>},
    {54, "sum", listed, add_up},
    {55, "div"},
    {56, "precision"},
    {57, "round"},
    {58, "trunc"},
    {59, "count"},
    {60, "numberof"},
    {61, "numberof"},
    {62, "atleast"},
    {63, "atmost"},
    {64, "piecewise-linear term", Operator::piecewise, piecewise_linear},
    {65, "symbolic if"},
    {66, "exactly"},
    {67, "not atleast"},
    {68, "not atmost"},
    {69, "not exactly"},
    {70, "forall", listed, fold<smaller>},
    {71, "exists", listed, fold<larger>},
    {72, "==>"},
    {73, "<==>"},
    {74, "alldiff"},
});

}  // namespace

const Operator* find_operator(int code) {
  const auto* found = std::find_if(known_operators.begin(), known_operators.end(),
                                   [&](const Operator& known) { return known.code == code; });
  return found != known_operators.end() ? found : nullptr;
}

Expression add_up(Operands terms) { return terms.empty() ? Expression(0.0) : fold<plus>(terms); }

}  // namespace corbel::detail::nl
