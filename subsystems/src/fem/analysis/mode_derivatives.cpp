#include "fem/analysis/mode_derivatives.hpp"

#include <algorithm>
#include <numeric>

#include "numerics/parallel/chunks.hpp"
#include "numerics/vectors.hpp"

namespace corbel::subsystems::fem {
namespace {

using corbel::detail::add_multiple;
using corbel::detail::dot_product;

/// forces += slope(matrix) × mode, for each mode.
void add_matrix_forces(const Dual* matrix, int rows, std::span<const double> modes,
                       std::span<double> forces) {
  for (int i = 0; i < rows; ++i) {
    for (int j = 0; j < rows; ++j) {
      const double slope = matrix[i * rows + j].slope;
      for (std::size_t first = 0; slope != 0 && first < modes.size(); first += rows) {
        forces[first + i] += slope * modes[first + j];
      }
    }
  }
}

/// Sets the forces to dK × mode, for each mode.
void find_stiffness_forces(const Element& element, Variation& variation,
                           std::span<const double> modes, std::span<double> forces) {
  const int freedoms = element.shape().freedoms();
  const int rows = element.shape().all_freedoms();
  const int count = static_cast<int>(modes.size()) / rows;
  std::array<Dual, most_interior> interior;
  element.set->evaluate({Part::interior_stiffness, element.index}, variation.arguments(),
                        interior.data());
  for (int first = 0; first < count; first += Pack::lanes) {
    const int lanes = std::min(Pack::lanes, count - first);
    Pack* motion = variation.cleared_motion();
    for (int lane = 0; lane < lanes; ++lane) {
      for (int i = 0; i < freedoms; ++i) {
        motion[i].set(lane, modes[(first + lane) * rows + i]);
      }
    }
    const Pack* nodal = variation.of_stiffness(motion);
    for (int lane = 0; lane < lanes; ++lane) {
      for (int i = 0, k = (first + lane) * rows; i < rows; ++i, ++k) {
        forces[k] = i < freedoms ? nodal[i][lane] : interior[i - freedoms].slope * modes[k];
      }
    }
  }
}

}  // namespace

template <class Use>
void ModeDerivatives::for_each_force(Index cause, std::span<const Index> modes,
                                     Variation& variation, Use&& use) const {
  thread_local std::vector<Dual> matrix(most_rows * most_rows);
  Vector shapes;
  Vector forces;
  const auto visit = [&](Index number, int resultant) {
    const Element& element = plan_.list[number];
    const int rows = element.shape().all_freedoms();
    shapes.resize(modes.size() * rows);
    forces.assign(shapes.size(), 0);
    for (std::size_t k = 0; k < modes.size(); ++k) {
      problem_.gather(number, problem_.pairs().vectors[modes[k]].data(), &shapes[k * rows]);
    }
    variation.take(number, cause);
    if (variation.changes_stiffness()) {
      find_stiffness_forces(element, variation, shapes, forces);
      for (std::size_t k = 0; k < forces.size(); ++k) {
        forces[k] *= -problem_.values()[modes[k / rows]];
      }
    }
    if (resultant >= 0 ||
        (problem_.is_buckling() && element.shape().linear ? variation.moves_nodes()
                                                          : variation.changes_mass())) {
      std::array<Dual, most_arguments> arguments;
      std::copy_n(variation.arguments(), element.shape().arguments(), arguments.begin());
      arguments[element.shape().arguments() + std::max(resultant, 0)].slope =
          resultant >= 0 ? 1 : 0;
      problem_.element_matrix(element, arguments.data(), matrix.data());
      add_matrix_forces(matrix.data(), rows, shapes, forces);
    }
    use(number, shapes, forces);
  };
  if (cause < plan_.mesh.inputs) {
    for (const Index number : plan_.elements_by_input.row(cause)) {
      visit(number, -1);
    }
    return;
  }
  const Index row = cause - plan_.mesh.inputs;
  const auto owner =
      std::ranges::upper_bound(plan_.list.elements, row, {}, &Element::first_resultant) - 1;
  if (row - owner->first_resultant < owner->shape().geometric_resultants) {
    visit(static_cast<Index>(owner - plan_.list.elements.begin()), row - owner->first_resultant);
  }
}

template <class Body>
void ModeDerivatives::for_each_cause(Body&& body) const {
  const std::size_t grain = 1 + std::size_t{64} * causes_ / (plan_.elements_by_input.entries() + 1);
  corbel::detail::for_each_chunk(causes_, grain, [&](std::size_t begin, std::size_t end) {
    Variation variation(statics_);
    for (auto cause = static_cast<Index>(begin); cause < static_cast<Index>(end); ++cause) {
      body(cause, variation);
    }
  });
}

ModeDerivatives::ModeDerivatives(const Statics& statics, const Eigenproblem& problem)
    : statics_(statics),
      plan_(statics.plan()),
      problem_(problem),
      causes_(plan_.mesh.inputs + (problem.is_buckling() ? plan_.list.resultants : 0)),
      gradients_(static_cast<std::size_t>(Eigenproblem::Layout::outputs(problem.modes())) *
                 causes_) {
  std::vector<Index> modes(problem.pairs().values.size());
  std::iota(modes.begin(), modes.end(), 0);
  const Eigenproblem::Layout& layout = problem.layout();
  for_each_cause([&](Index cause, Variation& variation) {
    for_each_force(
        cause, modes, variation, [&](Index element, const Vector& shapes, const Vector& forces) {
          const int rows = plan_.list[element].shape().all_freedoms();
          const auto form = [&](Index a, Index b) {
            return std::inner_product(&shapes[a * rows], &shapes[a * rows] + rows,
                                      &forces[b * rows], 0.0);
          };
          for (const Index a : modes) {
            gradients_[static_cast<std::size_t>(a) * causes_ + cause] += form(a, a);
            for (Index b = a + 1; b < std::ssize(modes) && layout.couples(a, b); ++b) {
              gradients_[static_cast<std::size_t>(layout.coupling(a, b)) * causes_ + cause] +=
                  (form(a, b) + form(b, a)) / 2;
            }
          }
        });
  });
}

double ModeDerivatives::weight(Index a, Index b) const {
  const auto [first, second] = std::minmax(a, b);
  if (a == b) {
    return weights_[a];
  }
  return problem_.layout().couples(first, second)
             ? weights_[problem_.layout().coupling(first, second)] / 2
             : 0;
}

template <class Use>
void ModeDerivatives::for_each_weighted_mode(Index element, Use&& use) const {
  for (const Index a : weighted_) {
    std::array<double, most_rows> mode{};
    std::array<double, most_rows> mixed{};
    for (const Index b : weighted_) {
      problem_.gather(element, problem_.pairs().vectors[b].data(), mode.data());
      add_multiple(weight(a, b), mode, mixed);
    }
    problem_.gather(element, problem_.pairs().vectors[a].data(), mode.data());
    use(problem_.values()[a], mode, mixed);
  }
}

Dual ModeDerivatives::element_share(Index element, Dual* arguments) const {
  const Element& own = plan_.list[element];
  const int rows = own.shape().all_freedoms();
  thread_local std::vector<Dual> matrix(most_rows * most_rows);
  std::array<Dual, most_interior> interior;
  own.set->evaluate({Part::interior_stiffness, own.index}, arguments, interior.data());
  problem_.element_matrix(own, arguments, matrix.data());
  Dual total;
  for_each_weighted_mode(element, [&](double value, const auto& mode, const auto& mixed) {
    for (int k = 0; k < rows * rows; ++k) {
      total += (mode[k / rows] * mixed[k % rows]) * matrix[k];
    }
    total += value * elastic_work(own, arguments, mode.data(), mixed.data(), nullptr);
    for (int k = own.shape().freedoms(); k < rows; ++k) {
      total -= value * mode[k] * mixed[k] * interior[k - own.shape().freedoms()];
    }
  });
  return total;
}

void ModeDerivatives::weigh_elasticity(Index element, std::span<double> slopes) const {
  const ElementShape& shape = plan_.list[element].shape();
  const auto strains_of = [&](const auto& motion) {
    std::array<double, most_freedoms> strains{};
    for (int a = 0; a < shape.strains; ++a) {
      const double* row = &statics_.matrices()[element].strain[a * shape.freedoms()];
      strains[a] = std::inner_product(row, row + shape.freedoms(), motion.begin(), 0.0);
    }
    return strains;
  };
  for_each_weighted_mode(element, [&](double value, const auto& mode, const auto& mixed) {
    const auto own = strains_of(mode);
    const auto others = strains_of(mixed);
    for (int k = 0; k < shape.strains * shape.strains; ++k) {
      slopes[k] -= value * others[k / shape.strains] * own[k % shape.strains];
    }
  });
}

void ModeDerivatives::weigh(std::span<const double> weights, double accuracy) {
  const double slight = std::clamp(0.1 * accuracy, 1e-3, 0.1);
  accuracy_ = accuracy;
  weights_.assign(weights.begin(), weights.end());
  const auto own = weights.first(problem_.pairs().values.size());
  weighted_.clear();
  for (Index a = 0; a < std::ssize(own); ++a) {
    if (std::ranges::all_of(
            own, [&](double other) { return std::abs(own[a]) > slight * std::abs(other); })) {
      weighted_.push_back(a);
    }
  }
  if (weighted_.empty()) {
    return;
  }
  std::vector<std::vector<std::pair<Index, Vector>>> by_cause(causes_);
  for_each_cause([&](Index cause, Variation& variation) {
    for_each_force(cause, weighted_, variation,
                   [&](Index element, const Vector&, const Vector& forces) {
                     by_cause[cause].emplace_back(element, forces);
                   });
  });
  forces_.assign(weighted_.size(), {});
  corbel::detail::parallel_for(weighted_.size(), [&](std::size_t k) {
    corbel::detail::RowAccumulator sum(forces_[k], problem_.size());
    for (const auto& elements : by_cause) {
      for (const auto& [element, forces] : elements) {
        problem_.scatter(element, &forces[k * plan_.list[element].shape().all_freedoms()], sum);
      }
      sum.end_row();
    }
  });
  std::vector<Triplet> entries;
  add_shape_curvature(
      statics_, [&](Index element, Dual* arguments) { return element_share(element, arguments); },
      problem_.is_buckling(), entries);
  shape_curvature_ = from_triplets(entries, causes_, causes_);
}

ModeDerivatives::Vector ModeDerivatives::respond(Index mode, Vector force) const {
  constexpr int most_steps = 30;
  const corbel::detail::Eigenpairs& pairs = problem_.pairs();
  const double value = pairs.values[mode];
  Vector response(force.size());
  for (Index other = 0; other < std::ssize(pairs.values); ++other) {
    const double share = dot_product(pairs.vectors[other], force);
    add_multiple(-share, problem_.elastic_forces(other), force);
    if (const double gap = value - pairs.values[other];
        weight(mode, other) == 0 && std::abs(gap) > 1e-6 * value) {
      add_multiple(share / gap, pairs.vectors[other], response);
    }
  }
  Vector direction = force;
  problem_.solve_b(direction.data());
  if (accuracy_ >= 1) {
    add_multiple(1 / value, direction, response);
    return response;
  }
  // K times the direction follows from the same recurrence.
  Vector elastic = force;
  Vector product(force.size());
  double energy = dot_product(force, direction);
  const double first_energy = energy;
  for (int step = 0; step < most_steps; ++step) {
    problem_.multiply_a(direction.data(), product.data());
    add_multiple(-value, elastic, product);
    const double length = -energy / dot_product(direction, product);
    if (!(length > 0 && std::isfinite(length))) {
      break;
    }
    add_multiple(length, direction, response);
    add_multiple(length, product, force);
    product = force;
    problem_.solve_b(product.data());
    const double next = dot_product(force, product);
    if (next < accuracy_ * accuracy_ * first_energy) {
      break;
    }
    for (std::size_t k = 0; k < force.size(); ++k) {
      direction[k] = product[k] + next / energy * direction[k];
      elastic[k] = force[k] + next / energy * elastic[k];
    }
    energy = next;
  }
  return response;
}

void ModeDerivatives::add_curvature(std::span<const double> change,
                                    std::span<double> result) const {
  std::vector<Vector> responses(weighted_.size());
  corbel::detail::for_each_chunk(weighted_.size(), problem_.size() > 2000 ? 1 : weighted_.size(),
                                 [&](std::size_t begin, std::size_t end) {
                                   for (std::size_t k = begin; k < end; ++k) {
                                     Vector force(problem_.size());
                                     for (Index cause = 0; cause < causes_; ++cause) {
                                       if (change[cause] != 0) {
                                         forces_[k].add_row_to(cause, change[cause], force.data());
                                       }
                                     }
                                     responses[k] = respond(weighted_[k], std::move(force));
                                   }
                                 });
  for (std::size_t a = 0; a < weighted_.size(); ++a) {
    Vector mixed(problem_.size());
    for (std::size_t b = 0; b < weighted_.size(); ++b) {
      add_multiple(2 * weight(weighted_[a], weighted_[b]), responses[b], mixed);
    }
    for (Index cause = 0; cause < causes_; ++cause) {
      result[cause] += forces_[a].dot(cause, mixed.data()) +
                       (a == 0 ? shape_curvature_.dot(cause, change.data()) : 0);
    }
  }
}

}  // namespace corbel::subsystems::fem
