#include <atomic>
#include <chrono>
#include <stdexcept>
#include <thread>

#include "corbel/check.hpp"
#include "numerics/parallel/chunks.hpp"
#include "probing.hpp"

namespace corbel::testing {
namespace {

using In = Component::Inputs;
using Out = std::span<double>;

/// y[k] = x[k]² x[k + 1], with no derivatives.
Component neighbours(std::size_t outputs) {
  return {.outputs = {{"y", outputs}}, .values = [](In x, Out y) {
            for (std::size_t k = 0; k < y.size(); ++k) {
              y[k] = x[k] * x[k] * x[k + 1];
            }
          }};
}

void add_pattern(Component& component) {
  for (std::size_t k = 0; k < component.outputs[0].size; ++k) {
    component.pattern.push_back({k, k + 1});
    component.pattern.push_back({k, k});
  }
}

void sparse_jacobian(In x, Out entries) {
  for (std::size_t k = 0; k + 1 < x.size(); ++k) {
    entries[2 * k] = x[k] * x[k];
    entries[2 * k + 1] = 2 * x[k] * x[k + 1];
  }
}

void product(In x, In v, Out result) {
  for (std::size_t k = 0; k < result.size(); ++k) {
    result[k] = 2 * x[k] * x[k + 1] * v[k] + x[k] * x[k] * v[k + 1];
  }
}

void transposed_product(In x, In w, Out result) {
  for (std::size_t k = 0; k < w.size(); ++k) {
    result[k] += 2 * x[k] * x[k + 1] * w[k];
    result[k + 1] += x[k] * x[k] * w[k];
  }
}

/// Feeds a component n variables and one parameter, through formulas, and reads it through
/// formulas.
template <class Analysis>
Model around(const Analysis& analysis, int n) {
  Model model;
  const Expression x = model.variables("x", numbered(n), {.start = ramp(n, 1, 1.0 / n)});
  const Expression y =
      model.subsystem("code").component({sqrt(x), model.parameter("p", 2)}, analysis)[0];
  model.require("limit", y * x <= 3);
  model.minimize(sum(log(y)));
  return model;
}

TEST_CASE("every kind of component gives the same derivatives") {
  Component component = neighbours(5);
  const int kind = GENERATE(0, 1, 2, 3, 4);
  if (GENERATE(false, true) || kind == 1) {
    add_pattern(component);
  }
  if (kind == 1) {
    component.jacobian = sparse_jacobian;
  } else if (kind == 2) {
    component.product = product;
  } else if (kind == 3) {
    component.transposed_product = transposed_product;
  }
  const Model model =
      kind == 4 ? around(ComponentFactory([&] { return component; }), 5) : around(component, 5);

  const Probed probed(model);
  CHECK(probed.derivative_error() < 1e-7);
  CHECK((probed.layout.derivative_error > 0) == (kind == 0 || kind == 4));
  CHECK(check(model).passed());
}

TEST_CASE("differences move only the inputs that vary, several at a time under a pattern") {
  std::atomic<int> runs = 0;
  Component component = neighbours(6);
  component.values = [&, values = component.values](In x, Out y) {
    runs += x.back() == 2 ? 1 : 1000;
    values(x, y);
  };
  const bool sparse = GENERATE(false, true);
  if (sparse) {
    add_pattern(component);
  }
  Probed probed(around(component, 6));
  CHECK(runs == (sparse ? 1 + 2 * 2 : 1 + 2 * 6));
  probed.move_to(probed.point.x);
  CHECK(runs == (sparse ? 1 + 2 * 2 : 1 + 2 * 6));
}

TEST_CASE("only the copies whose inputs changed run again") {
  std::atomic<int> runs = 0;
  Model model;
  Subsystem part = model.copies("part", 10);
  model.minimize(
      sum(part.component({part.variable("x")},
                         Component{.outputs = {{"y"}},
                                   .values =
                                       [&](In x, Out y) {
                                         ++runs;
                                         y[0] = x[0] * x[0];
                                       },
                                   .jacobian = [](In x, Out slope) { slope[0] = 2 * x[0]; }})[0]));
  Probed probed(model);
  Numbers x = probed.point.x;
  x[3] = 4;
  probed.move_to(x);
  CHECK(runs == 11);
  CHECK(probed.point.objective == 25);
  CHECK(probed.point.gradient[3] == 8);
}

TEST_CASE("a large Jacobian is left to one transposed product") {
  constexpr int n = 201;
  int calls = 0;
  Component component = neighbours(n);
  component.thread_safe = false;
  component.transposed_product = [&](In x, In w, Out result) {
    ++calls;
    transposed_product(x, w, result);
  };
  if (GENERATE(false, true)) {
    component.pattern = {{0, 0}, {7, 7}};
    component.jacobian = [](In x, Out entries) { entries[0] = entries[1] = 2 * x[0] * x[1]; };
  }
  const Model model = around(component, n);
  const Probed whole(model);
  calls = 0;
  const Probed part(model, {}, detail::Jacobians::formed_if_small);
  CHECK(calls == 0);
  CHECK(part.layout.has_remainder);
  CHECK(part.layout.pattern.entries() == n);

  for (const int row : {-1, 0, 7, 100}) {
    const Numbers expected = whole.gradient(row);
    const Numbers found = part.gradient(row);
    CHECK(std::equal(found.begin(), found.end(), expected.begin(),
                     [](double a, double b) { return std::abs(a - b) < 1e-13; }));
  }
  CHECK(calls == 4);
  Numbers gradient(n);
  part.instance->add_remainder(0, Numbers(n), gradient);
  CHECK(calls == 4);
}

TEST_CASE("a component that is not thread-safe stays on the calling thread") {
  std::atomic<bool> strayed = false;
  Component component = neighbours(3);
  component.thread_safe = false;
  component.values = [&, values = component.values, home = std::this_thread::get_id()](In x,
                                                                                       Out y) {
    strayed = strayed || std::this_thread::get_id() != home;
    std::this_thread::sleep_for(std::chrono::microseconds(200));
    values(x, y);
  };
  Model model;
  Subsystem part = model.copies("part", 8);
  model.minimize(sum(part.component({part.variables("x", numbered(4))}, component)[0]));
  detail::with_threads(2, [&] { Probed{model}; });
  CHECK_FALSE(strayed);
}

TEST_CASE("a failing component is named with its cause, and is differenced from one side") {
  Model model;
  Subsystem part = model.copies("part", 3);
  const Component root{.outputs = {{"root"}}, .values = [](In x, Out y) {
                         if (x[0] > 3) {
                           throw std::runtime_error("the mesh folded");
                         }
                         y[0] = std::sqrt(x[0]);
                       }};
  model.minimize(sum(part.component({part.variable("x", {.start = part.index()})}, root)[0]));

  CHECK_THAT(Probed(model).point.gradient[2], WithinRel(0.5 / std::sqrt(3), 1e-5));
  CHECK(analyze(model, {.start = {{"part[2].x", 4}}}).message ==
        "the component of 'part[2]' failed: the mesh folded");
  CHECK(analyze(model, {.start = {{"part[3].x", -1}}}).message ==
        "the component of 'part[3]' gave NaN for its output 'root'");
}

TEST_CASE("check finds a wrong entry, and one that the pattern lacks") {
  Component component = neighbours(5);
  add_pattern(component);
  SECTION("wrong") {
    component.jacobian = [](In x, Out entries) {
      sparse_jacobian(x, entries);
      entries[5] *= 1.01;
    };
    CHECK_THAT(check(around(component, 5)).problems.at(0), contains("d(y[3])/d(input 2)"));
  }
  SECTION("lacking") {
    component.pattern.pop_back();
    CHECK_THAT(check(around(component, 5)).problems.at(0), contains("the whole model"));
  }
}

TEST_CASE("many points at once have the values of one at a time") {
  Probed probed(around(neighbours(4), 4));
  std::vector<detail::Point> points(100);
  for (std::size_t k = 0; k < points.size(); ++k) {
    points[k].x = ramp(4, static_cast<double>(k) - 0.5, 1);
  }
  const auto failures = probed.instance->evaluate_all(points);
  CHECK_THAT(failures[0].value_or(""), contains("sqrt(-0.5) is undefined"));
  for (std::size_t k = 1; k < points.size(); k += 9) {
    probed.move_to(points[k].x);
    CHECK(probed.point.rows == points[k].rows);
  }
}

}  // namespace
}  // namespace corbel::testing
