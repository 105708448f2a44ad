#include "nastran/equation.hpp"

#include <fmt/core.h>

#include <cctype>
#include <numbers>
#include <numeric>

namespace corbel::subsystems::detail {
namespace {

constexpr int deepest_nesting = 200;

struct UnaryFunction {
  std::string_view name;
  double (*of_number)(double);
  Expression (*of_formula)(const Expression&);
};

const auto unary_functions = std::to_array<UnaryFunction>({
    {"ABS", std::abs, abs},
    {"SQRT", std::sqrt, sqrt},
    {"EXP", std::exp, exp},
    {"LOG", std::log, log},
    {"LOG10", std::log10, log10},
    {"SIN", std::sin, sin},
    {"COS", std::cos, cos},
    {"TAN", std::tan, tan},
    {"ASIN", std::asin, asin},
    {"ACOS", std::acos, acos},
    {"ATAN", std::atan, atan},
    {"TANH", std::tanh, tanh},
});

Value call(std::string_view name, const Value& x) { return *apply_function(name, {&x, 1}); }

Value raised(const Value& base, const Value& exponent) {
  return Value::of(
      [](const auto& a, const auto& b) {
        using std::pow;
        return pow(a, b);
      },
      base, exponent);
}

std::optional<Value> of_one(std::string_view name, const Value& x) {
  for (const UnaryFunction& function : unary_functions) {
    if (function.name == name) {
      const double number = function.of_number(x.number);
      return x.formula ? Value(number, function.of_formula(*x.formula)) : number;
    }
  }
  if (name == "SINH" || name == "COSH") {
    return (call("EXP", x) + (name == "COSH" ? 1 : -1) * call("EXP", -x)) / 2;
  }
  if (name == "ASINH" || name == "ACOSH") {
    return call("LOG", x + sqrt(x * x + (name == "ASINH" ? 1 : -1)));
  }
  if (name == "ATANH") {
    return call("LOG", (1 + x) / (1 - x)) / 2;
  }
  return name == "PI" ? std::optional(std::numbers::pi * x) : std::nullopt;
}

std::optional<Value> of_two(std::string_view name, const Value& a, const Value& b) {
  if (name == "ATAN2") {
    return 2 * call("ATAN", a / (sqrt(a * a + b * b) + b));
  }
  if (name == "DIM") {
    return larger(a - b, 0);
  }
  return name == "LOGX" ? std::optional(call("LOG", b) / call("LOG", a)) : std::nullopt;
}

class EquationParser {
 public:
  explicit EquationParser(const Card& card) : card_(card), text_(card.text(1)) {
    std::erase(text_, ' ');
  }

  Value run(std::span<const Value> arguments) {
    std::string name = word();
    expect('(');
    std::size_t count = 0;
    do {
      names_[word()] = count < arguments.size() ? arguments[count] : 0;
      ++count;
    } while (take(","));
    expect(')');
    if (count != arguments.size()) {
      card_.refuse(fmt::format("it takes {} arguments, but is given {}", count, arguments.size()));
    }
    for (;; name = word()) {
      expect('=');
      Value value = terms();
      const bool goes_on = take(";");
      if (at_ == text_.size()) {
        return value;
      }
      if (!goes_on) {
        fail("an operator");
      }
      names_[name] = value;
    }
  }

 private:
  [[noreturn]] void fail(std::string_view wanted) const {
    card_.refuse(fmt::format("{} is needed at '{}'", wanted, text_.substr(at_, 20)));
  }
  bool take(std::string_view symbol) {
    const bool is_there = std::string_view(text_).substr(at_).starts_with(symbol);
    at_ += is_there ? symbol.size() : 0;
    return is_there;
  }
  void expect(char symbol) {
    if (!take({&symbol, 1})) {
      fail(fmt::format("'{}'", symbol));
    }
  }
  std::string run_of(std::string_view characters) {
    const std::size_t first = at_;
    at_ = std::min(text_.find_first_not_of(characters, first), text_.size());
    return text_.substr(first, at_ - first);
  }
  std::string word() {
    std::string name = run_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789");
    if (name.empty()) {
      fail("a name or a number");
    }
    return name;
  }

  Value terms() {
    Value total = factors();
    while (true) {
      if (take("+")) {
        total = total + factors();
      } else if (take("-")) {
        total = total - factors();
      } else {
        return total;
      }
    }
  }
  Value factors() {
    Value product = power();
    while (true) {
      if (take("*")) {
        product = product * power();
      } else if (take("/")) {
        product = product / power();
      } else {
        return product;
      }
    }
  }
  Value power() {
    if (++depth_ > deepest_nesting) {
      card_.refuse(fmt::format("it nests past the limit of {}", deepest_nesting));
    }
    Value value;
    if (const bool negates = take("-"); negates || take("+")) {
      value = negates ? -power() : power();
    } else {
      value = operand();
      value = take("**") ? raised(value, power()) : value;
    }
    --depth_;
    return value;
  }

  Value operand() {
    if (take("(")) {
      Value inner = terms();
      expect(')');
      return inner;
    }
    if (std::string digits = run_of("0123456789."); !digits.empty()) {
      if (take("E") || take("D")) {
        digits += take("-") ? "E-" : (take("+") ? "E+" : "E");
        digits += run_of("0123456789");
      }
      const std::optional<double> number = parse_real(digits);
      return number ? *number : (fail("a number"), 0);
    }
    const std::string name = word();
    if (!take("(")) {
      return names_.contains(name) ? names_[name]
                                   : (card_.refuse("'" + name + "' is not defined"), 0);
    }
    std::vector<Value> arguments;
    do {
      arguments.push_back(terms());
    } while (take(","));
    expect(')');
    if (const std::optional<Value> value = apply_function(name, arguments)) {
      return *value;
    }
    card_.refuse(
        fmt::format("the function {} of {} arguments is not supported", name, arguments.size()));
  }

  const Card& card_;
  std::string text_;
  std::size_t at_ = 0;
  int depth_ = 0;
  std::map<std::string, Value> names_;
};

}  // namespace

std::optional<Value> apply_function(std::string_view name, std::span<const Value> arguments) {
  if (arguments.empty()) {
    return {};
  }
  if (name == "MAX" || name == "MIN") {
    return std::accumulate(arguments.begin() + 1, arguments.end(), arguments[0],
                           [&](const Value& a, const Value& b) {
                             return name == "MAX" ? larger(a, b) : smaller(a, b);
                           });
  }
  if (is_among(name, "SUM AVG SSQ RSS")) {
    Value total;
    for (const Value& x : arguments) {
      total += name == "SSQ" || name == "RSS" ? x * x : x;
    }
    return name == "RSS" ? sqrt(total)
                         : total / (name == "AVG" ? static_cast<double>(arguments.size()) : 1);
  }
  if (arguments.size() == 2) {
    return of_two(name, arguments[0], arguments[1]);
  }
  return arguments.size() == 1 ? of_one(name, arguments[0]) : std::nullopt;
}

Value evaluate_equation(const Card& card, std::span<const Value> arguments) {
  return EquationParser(card).run(arguments);
}

}  // namespace corbel::subsystems::detail
