#include <array>
#include <numeric>
#include <random>

#include "probing.hpp"

namespace corbel::testing {
namespace {

using std::abs, std::acos, std::asin, std::atan, std::cos, std::exp, std::log, std::log10, std::pow,
    std::sin, std::sqrt, std::tan, std::tanh;

/// A formula beside its value, worked out directly.
struct Twin {
  Expression expression;
  Numbers values;
};

/// Draws formulas that are smooth and of moderate size, on lists of one length and on numbers.
class RandomFormulas {
 public:
  RandomFormulas(unsigned seed, std::vector<Twin> leaves)
      : random_(seed), pool_(std::move(leaves)) {}

  Twin next() {
    const Twin a = pool_[random_() % pool_.size()];
    const Twin b = pool_[random_() % pool_.size()];
    switch (random_() % 14) {
      case 0:
        return both(a, b, [](auto& x, auto& y) { return x + y; });
      case 1:
        return both(a, b, [](auto& x, auto& y) { return x - 0.5 * y; });
      case 2:
        return both(a, b, [](auto& x, auto& y) { return tanh(x) * y; });
      case 3:
        return both(a, b, [](auto& x, auto& y) { return x / (1 + y * y); });
      case 4:
        return both(a, b, [](auto& x, auto& y) { return pow(2 + sin(x), cos(y)); });
      case 5:
        return both(a, b, [](auto& x, auto& y) { return sqrt(1 + pow(x, 2.0)) - atan(y); });
      case 6:
        return both(a, b, [](auto& x, auto& y) { return log(3 + cos(x)) * exp(-y * y); });
      case 7:
        return both(a, b, [](auto& x, auto& y) { return asin(0.5 * sin(x)) + acos(0.5 * cos(y)); });
      case 8:
        return both(a, b, [](auto& x, auto& y) { return tan(tanh(x)) + log10(2 + sin(y)); });
      case 9:
        return both(a, b,
                    [](auto& x, auto& y) { return pow(2 + cos(x), -3.0) + pow(sin(y), 5.0); });
      case 10:
        return both(a, b, [](auto& x, auto& y) { return abs(sin(x) - 2) * pow(2 + sin(y), -1.5); });
      case 11:
        return keep({sum(a.expression) / static_cast<double>(a.values.size()),
                     {std::accumulate(a.values.begin(), a.values.end(), 0.0) /
                      static_cast<double>(a.values.size())}});
      default:
        return shuffled(a, b);
    }
  }

 private:
  template <class Function>
  Twin both(const Twin& a, const Twin& b, Function function) {
    Numbers values(std::max(a.values.size(), b.values.size()));
    for (std::size_t k = 0; k < values.size(); ++k) {
      values[k] = function(a.values[k % a.values.size()], b.values[k % b.values.size()]);
    }
    return keep({function(a.expression, b.expression), values});
  }

  Twin shuffled(const Twin& a, const Twin& b) {
    Numbers all = a.values;
    all.insert(all.end(), b.values.begin(), b.values.end());
    std::vector<std::size_t> positions(a.values.size());
    Numbers values;
    for (std::size_t& position : positions) {
      position = random_() % all.size();
      values.push_back(all[position]);
    }
    return keep({take(concat({a.expression, b.expression}), positions), values});
  }

  Twin keep(Twin twin) { return pool_.emplace_back(std::move(twin)); }

  std::mt19937 random_;
  std::vector<Twin> pool_;
};

double largest_difference(const Numbers& a, const Numbers& b) {
  REQUIRE(a.size() == b.size());
  double worst = 0;
  for (std::size_t k = 0; k < a.size(); ++k) {
    worst = std::max(worst, std::abs(a[k] - b[k]));
  }
  return worst;
}

TEST_CASE("random formulas on lists and copies have the right values and derivatives") {
  for (unsigned seed = 0; seed < 90; ++seed) {
    const int length = std::array{1, 3, 20}[seed % 3];
    Model model;
    const Numbers starts = ramp(length, 0.3, 0.07);
    Subsystem part = model.copies("part", length);
    RandomFormulas formulas(
        seed,
        {{model.variable("a", {.start = 0.7}), {0.7}},
         {model.variable("b", {.start = -1.2}), {-1.2}},
         {model.parameter("p", ramp(length, 1, -0.1)), ramp(length, 1, -0.1)},
         {model.variables("v", numbered(length), {.start = starts}), starts},
         {part.variable("w", {.start = 0.5 + part.index() / 8}), ramp(length, 0.625, 0.125)}});
    std::vector<Twin> twins;
    for (int k = 0; k < 25; ++k) {
      twins.push_back(formulas.next());
      model.output("y" + std::to_string(k), twins.back().expression);
      if (k % 4 == 0) {
        model.require("c" + std::to_string(k), twins.back().expression <= 1);
      }
    }
    model.minimize(sum(twins[23].expression) + sum(twins[22].expression));

    CAPTURE(seed);
    const Probed probed(model);
    for (std::size_t k = 0; k < twins.size(); ++k) {
      REQUIRE(largest_difference(probed.analysis.outputs.list("y" + std::to_string(k)),
                                 twins[k].values) < 1e-12);
    }
    REQUIRE(probed.derivative_error() < 1e-6);
  }
}

TEST_CASE("a branch that is not taken, or a factor of zero, hides an infinite slope") {
  Model model;
  const Expression x = model.variable("x", {.start = 0});
  const Expression fixed = model.variable("fixed", {.lower = 0, .upper = 0});
  const Expression zero = model.parameter("zero", 0);
  Expression wide = if_else(x > 0, sqrt(x - 1), 3 * x);
  for (int k = 0; k < 10; ++k) {
    wide = wide + model.variable("y" + std::to_string(k));
  }
  model.minimize(if_else(x > 1, log(x - 1), 2 * x) + sqrt(zero) * x + zero * sqrt(x) + sqrt(fixed));
  model.require("wide", if_else(x > 1, sqrt(-wide), wide) <= 100);

  const Probed probed(model);
  CHECK(probed.point.gradient[0] == 2);
  CHECK(probed.gradient(0)[0] == 3);
}

TEST_CASE("a failure names the copy, the formula and the cause") {
  Model model;
  Subsystem part = model.copies("part", 40);
  const Expression x = part.variable("x", {.start = 30 - part.index()});
  const Expression root = part.output("root", sqrt(x));
  SECTION("through a sum") {
    model.minimize(sum(root));
    CHECK(analyze(model).message ==
          "the objective has no value: sqrt(-1) is undefined in output 'part[31].root'");
  }
  SECTION("in a constraint") {
    part.require("limit", 1 / x <= 2);
    CHECK(analyze(model).message == "constraint 'part[30].limit' has no value: 1 / 0 is infinite");
  }
  SECTION("in a derivative") {
    model.minimize(sum(sqrt(if_else(x < 0, 1, x))));
    const auto instance = detail::instantiate(model, {}, detail::Jacobians::formed);
    detail::Point point{.x = instance->layout().start};
    REQUIRE_FALSE(instance->evaluate(point));
    CHECK(instance->differentiate(point) ==
          "the derivative of the objective with respect to 'part[30].x' is infinite");
  }
}

TEST_CASE("a row's size is its larger side, or against a literal 0 its largest term") {
  Model model;
  const Expression x = model.variable("x", {.start = 3});
  const Expression named = model.output("named", x - 50);
  model.require("sides", x * 2 <= -7);
  model.require("terms", x - 50 + 2 * x <= 0);
  model.require("one_term", 2 * (x - 50) <= 0);
  model.require("name", 0 >= named);
  model.require("given", (concat({x, x}) <= 9).relative_to(4));
  model.require("chain", (1 <= x) <= 12);
  model.require("falling", (12 >= x) >= 1);

  const Analysis analysis = analyze(model);
  CHECK(analysis.sizes == Numbers{7, 50, 94, 47, 4, 4, 3, 12, 12, 3});
  CHECK(analysis.constraints["chain:lower"] == -2);
  CHECK(analysis.constraints["falling:lower"] == -2);
  CHECK(analysis.constraints["falling:upper"] == -9);
  CHECK(analysis.utilisation[*analysis.constraints.find("chain:upper")] == 0.25);
}

TEST_CASE("sparsity and linearity are known entry by entry") {
  Model model;
  const Expression a = model.variable("a");
  const Expression b = model.variable("b");
  const Expression p = model.parameter("p", 2);
  model.require("list", concat({a / p, b * b, sqrt(p) * (a - b), p}) <= 5);
  model.minimize(pow(a - p * b, 2) + a);

  const Probed probed(model);
  CHECK(probed.layout.pattern.starts == std::vector{0, 1, 2, 4, 4});
  CHECK(probed.layout.linear == std::vector{true, false, true, true});
  CHECK(probed.layout.quadratic_objective);
  model.minimize(pow(a, 3));
  CHECK_FALSE(Probed(model).layout.quadratic_objective);
}

TEST_CASE("long chains and heavily shared formulas need neither a deep stack nor quadratic time") {
  constexpr int terms = 30'000;
  Model model;
  Expression total = 0;
  Expression state = 0;
  for (int k = 0; k < terms; ++k) {
    const Expression x = model.variable("x[" + std::to_string(k) + "]", {.start = 0});
    total = total + k * x;
    state = (state + state) / 2 + x;
  }
  model.minimize(state);
  model.require("ROW 1", total <= 0);

  const Probed probed(model);
  CHECK(probed.point.gradient == Numbers(terms, 1.0));
  CHECK(probed.gradient(probed.row("ROW 1")) == ramp(terms, 0, 1));
  CHECK(probed.analysis.variables.find("x[17]") == 17U);
  CHECK(probed.analysis.variables.list("x").size() == terms);
}

}  // namespace
}  // namespace corbel::testing
