#include "fem/analysis/analysis.hpp"

#include <cmath>
#include <numeric>

#include "fem/elements/beam.hpp"
#include "fem/elements/rod.hpp"
#include "fem/elements/shell.hpp"
#include "support/testing.hpp"

namespace corbel::testing {
namespace {

using namespace corbel::subsystems::fem;
using Numbers = std::vector<double>;

void clamp_node(Mesh& mesh, Index node) {
  mesh.restraints.resize(1);
  for (const Triple& axis : {Triple{1, 0, 0}, Triple{0, 1, 0}, Triple{0, 0, 1}}) {
    mesh.restraints[0].supports.insert(mesh.restraints[0].supports.end(),
                                       {{node, axis, false}, {node, axis, true}});
  }
}

std::shared_ptr<const Plan> planned(Mesh mesh) {
  std::vector<Diagnostic> notes;
  return std::make_shared<const Plan>(std::move(mesh), notes);
}

double inner(const Numbers& a, const Numbers& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

/// A skew portal with a brace, and perhaps a wall that is stiffened on one side. Its properties and
/// one corner are inputs.
struct Portal {
  Numbers inputs;
  std::shared_ptr<const Plan> plan;

  explicit Portal(bool has_wall = false) {
    Mesh mesh;
    const auto input = [&](double value) {
      inputs.push_back(value);
      return mesh.add_input(value);
    };
    mesh.nodes = {{"a", {{{0}, {0}, {0}}}},
                  {"b", {input(0.3), input(0.2), input(3)}},
                  {"c", {{{4}, {0.5}, {3.3}}}},
                  {"d", {{{4.2}, {0}, {0}}}}};
    const auto beams = std::make_shared<Elements<Beam>>();
    for (Index k = 0; k < 3; ++k) {
      const Index first = mesh.add_properties({input(900.0 + 50 * k),
                                               input(20),
                                               input(40.0 + 9 * k),
                                               input(25.0 - 3 * k),
                                               input(1.0 + k),
                                               {0.01}});
      beams->add({k, k + 1}, first, {.roll = 0.3 * k, .pinned = {false, k == 1}});
    }
    const auto rods = std::make_shared<Elements<Rod>>();
    rods->add({0, 2}, mesh.add_properties({input(100), input(0.5)}));
    mesh.sets = {beams, rods};
    if (has_wall) {
      const auto wall = std::make_shared<Elements<Shell<4>>>();
      // A, B, D and S, and the mass.
      const Index first = mesh.add_properties(
          {input(90),  input(20), {0}, input(60),  {0},      input(25), input(14),
           {0},        {0},       {0}, {0},        input(2), input(8),  input(0.5),
           {0},        input(3),  {0}, input(1.5), input(9), {0},       input(4),
           input(0.2), {0},       {0}, {0},        {0},      {0},       {0}});
      wall->add({0, 1, 2, 3}, first, {});
      mesh.sets.push_back(wall);
    }
    clamp_node(mesh, 0);
    clamp_node(mesh, 3);
    mesh.cases = {{.name = "dead",
                   .element_loads = {{0, 1, {Load::Kind::line, {0, 0.1, -1}}}},
                   .body_loads = {{.values = {0, 0, -1}}}},
                  {.name = "wind",
                   .forces = {{1, {1, 0.5, -2, 0, 0.3, 0}, input(1.5)}},
                   .settlements = {{3, {0, 0, -0.01}}}}};
    mesh.combinations = {{"calm", {{0, 1.35}}}, {"storm", {{0, 1}, {1, 1.5}}}};
    mesh.spectra = {{.modes = 2}, {.modes = 2, .buckling_case = 1}};
    plan = planned(std::move(mesh));
  }

  [[nodiscard]] Numbers change() const {
    Numbers found = inputs;
    for (std::size_t k = 0; k < found.size(); ++k) {
      found[k] *= std::sin(2.0 * static_cast<double>(k) + 1);
    }
    return found;
  }
  Numbers solve(subsystems::fem::Analysis& analysis, double step) const {
    Numbers moved = change();
    std::ranges::transform(inputs, moved, moved.begin(),
                           [&](double at, double by) { return at + step * by; });
    Numbers outputs(plan->outputs.size());
    analysis.solve(moved, outputs);
    return outputs;
  }
  /// On the static outputs, or on one spectrum's first eigenvalue.
  [[nodiscard]] Numbers weights(int spectrum) const {
    Numbers found(plan->outputs.size());
    for (std::size_t k = 0; spectrum < 0 && k < plan->outputs.static_size(); ++k) {
      found[k] = std::cos(static_cast<double>(k));
    }
    if (spectrum >= 0) {
      found[plan->outputs.first_eigenvalue(spectrum)] = 1;
    }
    return found;
  }
};

TEST_CASE("direct, adjoint and projected derivatives agree with differences") {
  const Portal portal;
  const Numbers weights = portal.weights(GENERATE(-1, 0, 1));
  subsystems::fem::Analysis analysis(portal.plan);
  const double difference = (inner(weights, portal.solve(analysis, 1e-5)) -
                             inner(weights, portal.solve(analysis, -1e-5))) /
                            2e-5;
  Numbers tangent = portal.solve(analysis, 0);
  analysis.tangent(portal.change(), tangent);
  CHECK_THAT(inner(weights, tangent), WithinRel(difference, 1e-6));

  Numbers gradient(portal.inputs.size());
  analysis.adjoint(weights, gradient);
  CHECK_THAT(inner(gradient, portal.change()), WithinRel(difference, 1e-6));

  detail::SparseRows row;
  for (Index k = 0; k < std::ssize(weights); ++k) {
    row.add(k, weights[k]);
  }
  row.end_row();
  Numbers projected(gradient.size());
  analysis.project(row, detail::identity(portal.plan->mesh.inputs), projected);
  CHECK_THAT(inner(projected, portal.change()), WithinRel(difference, 1e-6));
}

TEST_CASE("second derivatives agree with differences of the adjoint") {
  const Portal portal(GENERATE(false, true));
  // More directions than a shell has properties are taken by another route.
  const int pairs = GENERATE(1, 12);
  const int spectrum = GENERATE(-1, 0, 1);
  const Numbers weights = portal.weights(spectrum);
  subsystems::fem::Analysis analysis(portal.plan);
  const auto gradient_at = [&](double step) {
    Numbers gradient(portal.inputs.size());
    portal.solve(analysis, step);
    analysis.adjoint(weights, gradient);
    return gradient;
  };
  // An eigenvalue's second derivative leaves out a term along its gradient, so the move is level.
  const Numbers slopes = gradient_at(0);
  Numbers move = portal.change();
  move[5] -= spectrum < 0 ? 0 : inner(slopes, move) / slopes[5];
  const auto slope_along = [&](double step) {
    Numbers at = portal.inputs;
    std::ranges::transform(at, move, at.begin(),
                           [&](double value, double by) { return value + step * by; });
    Numbers outputs(weights.size());
    Numbers gradient(at.size());
    analysis.solve(at, outputs);
    analysis.adjoint(weights, gradient);
    return inner(gradient, move);
  };
  const double difference = (slope_along(1e-6) - slope_along(-1e-6)) / 2e-6;

  Numbers tangent = portal.solve(analysis, 0);
  // The move is twice one direction plus three times another, in shares. All change every input.
  detail::SparseRows directions;
  Numbers change;
  for (int k = 0; k < 2 * pairs; ++k) {
    const double odd_part = k % 2 == 0 ? 0.8 : -0.2;
    for (Index input = 0; input < std::ssize(move); ++input) {
      directions.add(input, (input % 2 == 0 ? 0.2 : odd_part) * move[input]);
    }
    directions.end_row();
    change.push_back((2.0 + k % 2) / pairs);
  }
  analysis.weigh(weights, directions, 1e-8);
  analysis.directed_tangent(change, tangent);
  Numbers product(change.size());
  analysis.add_second_order_adjoint(change, Numbers(weights.size()), product);
  CAPTURE(spectrum, pairs, move.size());
  CHECK_THAT(inner(product, change), WithinRel(difference, 1e-4));
}

TEST_CASE("chained multi-point constraints make a lever") {
  // Three springs of stiffness 10, with u1 = 2 u0 and u2 = 3 u1, under a unit force on the last.
  Mesh mesh;
  const auto rods = std::make_shared<Elements<Rod>>();
  const Index property = mesh.add_properties({{10}, {0}});
  for (const double x : {1.0, 0.0}) {
    for (const double y : {0.0, 1.0, 2.0}) {
      mesh.nodes.push_back({"", {{{x}, {y}, {0}}}});
    }
  }
  for (Index k = 0; k < 3; ++k) {
    rods->add({k + 3, k}, property);
    clamp_node(mesh, k + 3);
  }
  mesh.sets = {rods};
  mesh.restraints[0].constraints = {
      {{{2, {1}}, {1, {-3}}}}, {{{1, {1}}, {0, {-2}}}}, {{{2, {1}}, {0, {-6}}}}};
  mesh.cases = {{.name = "pull", .forces = {{2, {1}}}}};
  const auto plan = planned(std::move(mesh));
  Numbers outputs(plan->outputs.size());
  subsystems::fem::Analysis(plan).solve({}, outputs);
  CHECK_THAT(outputs[plan->outputs.displacement(2, 0, 0)],
             WithinRel(36.0 / (10 * (1 + 4 + 36)), 1e-12));
  CHECK_THAT(outputs[plan->outputs.resultant(0, 0, 0, 0)], WithinRel(6.0 / 41, 1e-12));
}

}  // namespace
}  // namespace corbel::testing
