// relation = sum comparison sum [comparison sum]
// sum      = product {("+" | "-") product}
// product  = signed {("*" | "/") signed}
// signed   = ("+" | "-") signed | entry ["^" signed]
// entry    = primary {"[" sum "]"}
// primary  = number ["[" unit "]"] | path | name "(" arguments ")" | "(" sum ")"

#include <algorithm>
#include <array>
#include <charconv>
#include <string>
#include <utility>

#include "corbel/expression.hpp"
#include "formula/node.hpp"
#include "io/text.hpp"
#include "problem/suggestion.hpp"

namespace corbel::detail {
namespace {

using ElementFunction = Expression (*)(const Expression&);
constexpr std::array<std::pair<std::string_view, ElementFunction>, 13> one_argument_functions{{
    {"sqrt", corbel::sqrt},
    {"exp", corbel::exp},
    {"log", corbel::log},
    {"log10", corbel::log10},
    {"sin", corbel::sin},
    {"cos", corbel::cos},
    {"tan", corbel::tan},
    {"asin", corbel::asin},
    {"acos", corbel::acos},
    {"atan", corbel::atan},
    {"tanh", corbel::tanh},
    {"abs", corbel::abs},
    {"sum", corbel::sum},
}};

using Arguments = std::vector<Expression>;

/// A function of several arguments, with the numbers of them that it takes. None stands for any.
struct Signature {
  std::string_view name;
  std::array<std::size_t, 2> counts;
  std::string_view usage;
  Expression (*make)(const Arguments&);
};

constexpr std::array<Signature, 7> other_functions{{
    {"concat", {}, "", corbel::concat},
    {"min", {}, "", corbel::min},
    {"max", {}, "", corbel::max},
    {"previous", {2}, "(x, first)", [](const Arguments& a) { return previous(a[0], a[1]); }},
    {"next", {2}, "(x, last)", [](const Arguments& a) { return corbel::next(a[0], a[1]); }},
    {"interpolate",
     {3, 5},
     "(x, xs, values) or (x, y, xs, ys, values)",
     [](const Arguments& a) {
       return a.size() == 3 ? interpolate(a[0], a[1], a[2])
                            : interpolate(a[0], a[1], a[2], a[3], a[4]);
     }},
    {"spline",
     {3, 5},
     "(x, xs, values) or (x, y, xs, ys, values)",
     [](const Arguments& a) {
       return a.size() == 3 ? spline(a[0], a[1], a[2]) : spline(a[0], a[1], a[2], a[3], a[4]);
     }},
}};

/// Replaces the signs that come with text pasted from a document.
std::string with_plain_signs(std::string_view formula) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 7> signs{
      {{"−", "-"}, {"–", "-"}, {"≤", "<="}, {"≥", ">="}, {"×", "*"}, {"·", "*"}, {"**", "^"}}};
  std::string text(formula);
  for (const auto& [from, to] : signs) {
    replace_all(text, from, to);
  }
  return text;
}

class FormulaParser {
 public:
  FormulaParser(std::string_view text, const Location& where)
      : text_(with_plain_signs(text)), rest_(trimmed(text_)), where_(where) {}

  Expression whole_formula() {
    Expression value = sum().value;
    expect_end();
    return value;
  }

  Relation whole_relation() {
    const Expression left = sum().value;
    const std::string_view sign = comparison();
    if (sign.size() == 1) {
      fail("a constraint takes '<=', '>=' or '==', not '" + std::string(sign) + "'");
    }
    Relation found = compare(left, sign, sum().value);
    if (sign != "==" && take(sign)) {
      found = sign == "<=" ? found <= sum().value : found >= sum().value;
    }
    if (rest_.find_first_of("<>=") == 0) {
      fail("a chain is 'a <= b <= c' or 'a >= b >= c'");
    }
    expect_end();
    return found;
  }

 private:
  struct Tree {
    Expression value;
    int depth = 0;
  };

  /// Long sums are added run by run and then pairwise, which keeps the tree shallow.
  Tree sum() {
    constexpr int run_length = 32;
    std::vector<Tree> runs{product()};
    for (int terms = 1; at(0) == '+' || at(0) == '-'; ++terms) {
      const bool adds = rest_.front() == '+';
      advance(1);
      const Tree term = product();
      if (terms % run_length == 0) {
        runs.push_back(adds ? term : above(-term.value, term));
      } else {
        const Expression total = runs.back().value;
        runs.back() = above(adds ? total + term.value : total - term.value, runs.back(), term);
      }
    }
    for (std::size_t gap = 1; gap < runs.size(); gap *= 2) {
      for (std::size_t k = 0; k + gap < runs.size(); k += 2 * gap) {
        runs[k] = above(runs[k].value + runs[k + gap].value, runs[k], runs[k + gap]);
      }
    }
    return runs.front();
  }

  Tree product() {
    Tree left = signed_power();
    while (rest_.starts_with('*') || rest_.starts_with('/')) {
      const bool times = rest_.front() == '*';
      advance(1);
      const Tree right = signed_power();
      left = above(times ? left.value * right.value : left.value / right.value, left, right);
    }
    return left;
  }

  Tree signed_power() {
    check_depth(++nesting_);
    const bool negated = take("-");
    Tree tree = negated || take("+") ? signed_power() : entry();
    if (negated) {
      tree = above(-tree.value, tree);
    } else if (take("^")) {
      const Tree exponent = signed_power();
      tree = above(pow(tree.value, exponent.value), tree, exponent);
    }
    --nesting_;
    return tree;
  }

  Tree entry() {
    Tree tree = primary();
    while (take("[")) {
      const Tree number = sum();
      expect("]");
      tree = above(corbel::entry(tree.value, number.value), tree, number);
    }
    return tree;
  }

  Tree primary() {
    if (take("(")) {
      Tree inner = sum();
      expect(")");
      return inner;
    }
    if (is_name_start(0)) {
      std::string name = path();
      return take("(") ? call(name) : Tree{named(std::move(name), where_)};
    }
    double number = 0;
    const auto [end, fault] = std::from_chars(rest_.data(), rest_.data() + rest_.size(), number);
    if (fault == std::errc::result_out_of_range) {
      fail("the number at " + in_quotes(rest_) + " is out of range");
    }
    if (fault != std::errc()) {
      fail_expecting("a number, a name or '('");
    }
    advance(end - rest_.data());
    if (!take("[")) {
      return {number};
    }
    const std::string_view unit = rest_.substr(0, rest_.find(']'));
    advance(unit.size());
    expect("]");
    return {quantity(number, trimmed(unit), where_), 1};
  }

  std::string path() {
    std::size_t length = 1;
    while (is_name_start(length) || is_digit(at(length)) ||
           (at(length) == '.' && is_name_start(length + 1))) {
      ++length;
    }
    std::string name(rest_.substr(0, length));
    advance(length);
    return name;
  }

  Tree call(const std::string& name) {
    if (name == "if") {
      return choice();
    }
    for (const Signature& function : other_functions) {
      if (name == function.name) {
        return arguments_of(function);
      }
    }
    for (const auto& [known, function] : one_argument_functions) {
      if (name == known) {
        const Tree argument = sum();
        expect(")");
        return above(function(argument.value), argument);
      }
    }
    std::vector<std::string> known{"if"};
    for (const Signature& function : other_functions) {
      known.emplace_back(function.name);
    }
    for (const auto& function : one_argument_functions) {
      known.emplace_back(function.first);
    }
    throw InputError(where_, "unknown function " + in_quotes(name) + did_you_mean(name, known));
  }

  Tree arguments_of(const Signature& function) {
    Arguments parts;
    int depth = 0;
    do {
      Tree part = sum();
      parts.push_back(std::move(part.value));
      depth = std::max(depth, part.depth);
    } while (take(","));
    expect(")");
    if (function.counts[0] > 0 && std::ranges::count(function.counts, parts.size()) == 0) {
      fail(std::string(function.name) + " takes " + std::string(function.usage));
    }
    return {function.make(parts), check_depth(depth + 1)};
  }

  Tree choice() {
    const Tree left = sum();
    const std::string_view sign = comparison();
    const Tree right = sum();
    expect(",");
    const Tree then = sum();
    expect(",");
    const Tree otherwise = sum();
    expect(")");
    return above(if_else(compare(left.value, sign, right.value), then.value, otherwise.value), left,
                 right, then, otherwise);
  }

  std::string_view comparison() {
    for (const std::string_view sign : {"<=", ">=", "==", "<", ">"}) {
      if (take(sign)) {
        return sign;
      }
    }
    fail_expecting("an operator, '<=', '>=' or '=='");
  }

  static Relation compare(const Expression& a, std::string_view sign, const Expression& b) {
    if (sign.size() == 1) {
      return sign == "<" ? a < b : a > b;
    }
    return sign == "==" ? a == b : sign == "<=" ? a <= b : a >= b;
  }

  template <class... Operands>
  Tree above(Expression value, const Operands&... operands) const {
    return {std::move(value), check_depth(1 + std::max({operands.depth...}))};
  }

  int check_depth(int depth) const {
    if (depth > max_formula_depth) {
      fail("nesting is deeper than the limit of " + std::to_string(max_formula_depth));
    }
    return depth;
  }

  [[nodiscard]] char at(std::size_t k) const { return k < rest_.size() ? rest_[k] : '\0'; }
  [[nodiscard]] bool is_name_start(std::size_t k) const { return is_letter(at(k)) || at(k) == '_'; }
  void advance(std::size_t count) { rest_ = trimmed(rest_.substr(count)); }

  bool take(std::string_view token) {
    const bool found = rest_.starts_with(token);
    advance(found ? token.size() : 0);
    return found;
  }

  void expect(std::string_view token) {
    if (!take(token)) {
      fail_expecting(in_quotes(token));
    }
  }

  void expect_end() const {
    if (!rest_.empty()) {
      fail_expecting("an operator or the end");
    }
  }

  [[noreturn]] void fail_expecting(const std::string& wanted) const {
    fail("expected " + wanted + " at " + (rest_.empty() ? "the end" : in_quotes(rest_)) +
         likely_cause());
  }

  [[nodiscard]] const char* likely_cause() const {
    if (at(0) == ',' && is_digit(at(1))) {
      return " (formulas take a decimal point, not a comma)";
    }
    if (at(0) == '[') {
      return " (square brackets pick an entry of a list; concat() makes one)";
    }
    if (at(0) == '.' && is_name_start(1)) {
      return " (the number of a copy comes last, as in segment.t[3])";
    }
    return is_name_start(0) || at(0) == '('
               ? " (a product needs '*', and a unit stands in brackets)"
               : "";
  }

  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(where_, "in " + in_quotes(text_) + ": " + cause);
  }

  std::string text_;
  std::string_view rest_;
  const Location& where_;
  int nesting_ = 0;
};

}  // namespace
}  // namespace corbel::detail

namespace corbel {

Expression formula(std::string_view text, const Location& where) {
  return detail::FormulaParser(text, where).whole_formula();
}

Relation relation(std::string_view text, const Location& where) {
  return detail::FormulaParser(text, where).whole_relation();
}

}  // namespace corbel
