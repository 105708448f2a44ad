#include <cmath>

#include "corbel/corbel.hpp"
#include "model/instance.hpp"
#include "problem/optimality.hpp"
#include "problem/second_order.hpp"
#include "support/faults.hpp"
#include "support/testing.hpp"

namespace corbel::testing {
namespace {

using namespace corbel::detail;

/// Compares the Lagrangian's Hessian with differences of its gradient.
void check_hessian(const Model& model) {
  const auto instance = instantiate(model, {}, Jacobians::formed);
  const Layout& layout = instance->layout();
  std::vector<double> weights(layout.rows());
  for (Index j = 0; j < layout.rows(); ++j) {
    weights[j] = 1.5 + std::sin(j);
  }
  Point point;
  const auto gradient_at = [&](Index i, double step) {
    point.x = layout.start;
    point.x[i] += step;
    REQUIRE_FALSE(instance->evaluate(point));
    REQUIRE_FALSE(instance->differentiate(point));
    std::vector<double> gradient;
    lagrangian_gradient(layout, point, weights, gradient);
    return gradient;
  };
  SecondOrder* second_order = instance->second_order();
  REQUIRE(second_order != nullptr);
  gradient_at(0, 0);
  second_order->lift(point, {});
  std::vector<Triplet> entries;
  REQUIRE(second_order->add_hessian({1, weights, std::vector<double>(weights.size())}, entries));
  const SparseRows hessian = from_triplets(entries, layout.variables(), layout.variables());
  for (Index i = 0; i < layout.variables(); ++i) {
    std::vector<double> row(layout.variables());
    hessian.add_row_to(i, 1, row.data());
    const std::vector<double> ahead = gradient_at(i, 1e-6);
    const std::vector<double> behind = gradient_at(i, -1e-6);
    for (Index k = 0; k < layout.variables(); ++k) {
      const double difference = (ahead[k] - behind[k]) / 2e-6;
      CAPTURE(i, k);
      CHECK_THAT(row[k], WithinAbs(difference, 1e-6 * (1 + std::abs(difference))));
    }
  }
}

TEST_CASE("every function has its second derivatives") {
  const std::string text = GENERATE("x*y/(1 + x^2)", "sqrt(x*y)^3", "x^y", "exp(x*y)*log(x + y)",
                                    "log10(x*y)*abs(x - y)", "sin(x*y)*cos(x)*tan(y)",
                                    "asin(x*y)*acos(x)", "atan(x/y)*tanh(x*y)");
  INFO(text);
  Model model;
  const auto x = model.variable("x", {.start = 0.4});
  const auto y = model.variable("y", {.start = 0.7});
  const auto inner = model.output("inner", formula(text));
  model.require("branch", if_else(x < y, inner * inner, sqrt(x - y)) <= x * y);
  model.minimize(inner * y);
  check_hessian(model);
}

TEST_CASE("a slope of 0 does not hide a second derivative") {
  Model model;
  const auto x = model.variable("x", {.start = 0});
  const auto y = model.variable("y", {.start = 0});
  model.minimize(exp(model.output("product", x * y)) + sin(x * x) * cos(y));
  check_hessian(model);
}

TEST_CASE("second derivatives pass through copies and sums") {
  Model model;
  const auto shared = model.variable("shared", {.start = 1.3});
  Subsystem part = model.copies("part", 3);
  const auto own = part.variable("own", {.start = 0.5 + 0.1 * formula("index")});
  const auto share = part.output("share", shared / (own * own));
  part.require("local", share * own <= exp(own));
  model.require("total", pow(sum(share), 2) <= 50);
  model.minimize(sqrt(sum(own)) * shared);
  check_hessian(model);
}

TEST_CASE("Newton's method refuses a model without second derivatives") {
  Model model;
  const Component square{.outputs = {{"f"}},
                         .values = [](auto in, auto out) { out[0] = in[0] * in[0]; }};
  model.minimize(model.subsystem("code").component({model.variable("x", {.start = 1})}, square)[0]);
  CHECK_THAT(faults_of([&] { return solve(model, {.method = Method::newton}); }),
             contains("needs second derivatives"));
}

}  // namespace
TEST_CASE("second derivatives pass along a chain and through a spline") {
  Model model;
  Subsystem link = model.copies("link", 5);
  const Expression x = link.variable("x", {.start = 1 + link.index() / 7});
  const Expression u = link.output("u", sin(previous(formula("u"), 0.5) * x) + x * x);
  const Expression v = link.output("v", next(formula("v"), 1) * sqrt(u));
  link.require("limit",
               v <= spline(x, std::vector<double>{0, 1, 2, 3}, std::vector<double>{1, 4, 2, 8}));
  model.minimize(sum(v * u));
  check_hessian(model);
}

}  // namespace corbel::testing
