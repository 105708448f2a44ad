#include "fem/analysis/sensitivities.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "fem/analysis/dense.hpp"
#include "fem/analysis/shape_curvature.hpp"
#include "numerics/parallel/loops.hpp"
#include "numerics/parallel/vectorize.hpp"
#include "numerics/vectors.hpp"

namespace corbel::subsystems::fem {
namespace {

using corbel::detail::assign_zeros;
using corbel::detail::for_each_chunk;

CORBEL_VECTORIZED void recover_some(const SparseRows& recovery, const Pack* unknowns, Pack* rows,
                                    Index first, Index last) {
  for (Index row = first; row < last; ++row) {
    Pack total = rows[row];
    for (Index k = recovery.pattern.begin(row), end = recovery.pattern.end(row); k < end; ++k) {
      total += recovery.values[k] * unknowns[recovery.pattern.columns[k]];
    }
    rows[row] = total;
  }
}

/// Turns K⁻¹ A dp and C dp into du and dy.
void recover(const SparseRows& recovery, std::span<Pack> unknowns, Pack* rows) {
  corbel::detail::for_each_index(unknowns.size(),
                                 [=](Index k) { unknowns[k] = -1.0 * unknowns[k]; });
  for_each_chunk(recovery.rows(), 4096, [&](std::size_t begin, std::size_t end) {
    recover_some(recovery, unknowns.data(), rows, static_cast<Index>(begin),
                 static_cast<Index>(end));
  });
}

/// Turns loads into −(loads + Yᵀ w). False if that is zero.
CORBEL_VECTORIZED bool load_adjoint(const SparseRows& recovery, std::span<Pack> loads,
                                    const Pack* weights) {
  for (Index row = 0; row < recovery.rows(); ++row) {
    const Pack weight = weights[row];
    if (weight.is_zero()) {
      continue;
    }
    for (Index k = recovery.pattern.begin(row), end = recovery.pattern.end(row); k < end; ++k) {
      loads[recovery.pattern.columns[k]] += recovery.values[k] * weight;
    }
  }
  Pack squares;
  for (Pack& load : loads) {
    squares += load * load;
    load = -1.0 * load;
  }
  return !squares.is_zero();
}

}  // namespace

Sensitivities::Sensitivities(const Statics& statics)
    : statics_(statics),
      plan_(statics.plan()),
      partials_(statics),
      forward_(plan_.packs.size()),
      backward_(plan_.packs.size()),
      gradients_(plan_.packs.size()) {}

void Sensitivities::linearize() {
  partials_.linearize();
  weights_.clear();
  was_weighed_ = std::exchange(is_weighed_, false);
}

void Sensitivities::tangent(Vector input_change, Result output_change) {
  partials_.form();
  push_forward(partials_.by_input(), input_change, output_change);
}

void Sensitivities::directed_tangent(Vector change, Result output_change) {
  push_forward(partials_.by_direction(), change, output_change);
}

void Sensitivities::push_forward(const Partials::Matrices& partials, Vector change,
                                 Result output_change) {
  const auto rows_of = [&](std::size_t pack) {
    return std::span(forward_[pack]).last(plan_.outputs.rows()).data();
  };
  for_each_pack(plan_, [&](std::size_t pack) {
    const Index restraints = plan_.packs[pack].restraints;
    const Index count = plan_.assembler(restraints).freedoms().size();
    std::vector<Pack>& forward = forward_[pack];
    assign_zeros(forward, count + plan_.outputs.rows());
    partials.reaches[restraints].add_changes(partials.of_equilibrium[pack], change, forward.data());
    statics_.stiffness(restraints).factor.solve(std::span(forward).first(count));
    recover(partials_.recovery(restraints), std::span(forward).first(count), &forward[count]);
  });
  combine_cases(plan_, rows_of, output_change);
}

void Sensitivities::solve_adjoint(std::size_t pack, Vector output_weights, Vector change) {
  const Index restraints = plan_.packs[pack].restraints;
  const Index count = plan_.assembler(restraints).freedoms().size();
  std::vector<Pack>& backward = backward_[pack];
  assign_zeros(backward, count + plan_.outputs.rows());
  if (!change.empty()) {
    partials_.by_direction().reaches[restraints].add_changes(
        partials_.by_direction().of_adjoint[pack], change, backward.data());
  }
  Pack* weights = &backward[count];
  const std::size_t cases = plan_.outputs.cases();
  for_each_chunk(plan_.outputs.rows(), 4096, [&](std::size_t begin, std::size_t end) {
    for (const auto& [result_case, lane, factor] : plan_.packs[pack].shares) {
      Pack factors;
      factors.set(lane, factor);
      for (std::size_t row = begin; row < end; ++row) {
        weights[row] += output_weights[row * cases + result_case] * factors;
      }
    }
  });
  if (load_adjoint(partials_.recovery(restraints), std::span(backward).first(count), weights)) {
    statics_.stiffness(restraints).factor.solve(std::span(backward).first(count));
  }
}

void Sensitivities::solve_adjoints(Vector output_weights, Vector change) {
  const bool is_of_g = change.empty() && std::ranges::equal(output_weights, weights_);
  if (!is_of_g || !holds_adjoint_of_g_) {
    for_each_pack(plan_, [&](std::size_t pack) { solve_adjoint(pack, output_weights, change); });
  }
  holds_adjoint_of_g_ = is_of_g;
}

void Sensitivities::pull_back(const Partials::Matrices& partials, Vector output_weights,
                              Vector change, Result gradient) {
  solve_adjoints(output_weights, change);
  for_each_pack(plan_, [&](std::size_t pack) {
    const Reach& reach = partials.reaches[plan_.packs[pack].restraints];
    gradients_[pack].assign(gradient.size(), 0);
    reach.add_products(partials.of_equilibrium[pack], backward_[pack].data(), gradients_[pack]);
    if (!change.empty()) {
      reach.add_products(partials.of_adjoint[pack], forward_[pack].data(), gradients_[pack]);
    }
  });
  for (const std::vector<double>& part : gradients_) {
    corbel::detail::add_multiple(1, part, gradient);
  }
}

void Sensitivities::adjoint(Vector output_weights, Result input_gradient) {
  const Vector weights = output_weights.first(plan_.outputs.static_size());
  std::ranges::fill(input_gradient, 0.0);
  if (std::ranges::all_of(weights, [](double weight) { return weight == 0; })) {
    return;
  }
  if (was_weighed_ && !partials_.is_formed()) {
    take_weights(weights);
  }
  partials_.form();
  pull_back(partials_.by_input(), weights, {}, input_gradient);
}

void Sensitivities::add_second_order_adjoint(Vector change, Vector weight_change, Result gradient) {
  pull_back(partials_.by_direction(), weight_change, change, gradient);
  for (Index k = 0; k < directed_curvature_.rows() && !change.empty(); ++k) {
    gradient[k] += directed_curvature_.dot(k, change.data());
  }
}

struct Sensitivities::ElementState {
  /// u and −λ by freedom, and w by resultant.
  std::array<Pack, most_freedoms> motion;
  std::array<Pack, most_freedoms> adjoint;
  std::span<const Pack> weights;
};

Sensitivities::ElementState Sensitivities::state_of(Index element, std::size_t pack) const {
  const Element& own = plan_.list[element];
  const Assembler& assembler = plan_.assembler(plan_.packs[pack].restraints);
  const std::span<const Pack> backward = backward_[pack];
  ElementState state;
  for (int k = 0; k < own.shape().freedoms(); ++k) {
    state.motion[k] = statics_.displacements(pack)[own.freedom(k, plan_.list.width)];
  }
  for (const Assembler::Link& link : assembler.links(element)) {
    state.adjoint[link.freedom] +=
        link.factor * backward[assembler.unknowns(element)[link.unknown]];
  }
  state.weights =
      backward.subspan(assembler.freedoms().size() + own.first_resultant, own.shape().resultants);
  return state;
}

Dual Sensitivities::element_share(Index element, const Dual* arguments) const {
  const Element& own = plan_.list[element];
  const ElementShape& shape = own.shape();
  Dual total;
  for (std::size_t pack = 0; pack < plan_.packs.size(); ++pack) {
    const ElementState state = state_of(element, pack);
    for (int lane = 0; lane < std::ssize(plan_.packs[pack].cases); ++lane) {
      std::array<double, most_freedoms> motion{};
      // λ and then w, which are also what a load's effect is weighted by.
      std::array<double, 2 * most_freedoms> weights{};
      for (int k = 0; k < shape.freedoms(); ++k) {
        motion[k] = state.motion[k][lane];
        weights[k] = -state.adjoint[k][lane];
      }
      for (int r = 0; r < shape.resultants; ++r) {
        weights[shape.freedoms() + r] = state.weights[r][lane];
      }
      total +=
          elastic_work(own, arguments, motion.data(), weights.data(), &weights[shape.freedoms()]);
      plan_.packs[pack].for_each_load(element, [&](const CasePack::Loading& loading) {
        if (loading.lane == lane) {
          std::array<Dual, 2 * most_freedoms> effect;
          own.set->evaluate({Part::load, own.index, loading.load}, arguments, effect.data());
          total += loading.size.at(statics_.inputs()) *
                   std::inner_product(effect.begin(), effect.end(), weights.begin(), Dual{});
        }
      });
    }
  }
  return total;
}

void Sensitivities::weigh_elasticity(Index element, std::span<double> slopes) const {
  const Element& own = plan_.list[element];
  const int s = own.shape().strains;
  const int f = own.shape().freedoms();
  const DenseView strain = entries_of(statics_.matrices()[element].strain, f);
  for (std::size_t pack = 0; pack < plan_.packs.size(); ++pack) {
    const ElementState state = state_of(element, pack);
    std::array<Pack, most_freedoms> strains;
    apply_dense(s, f, strain, state.motion.data(), strains.data());
    // −B λ and then w, by which the rows of k and R count.
    std::array<Pack, 2 * most_freedoms> weights;
    apply_dense(s, f, strain, state.adjoint.data(), weights.data());
    std::ranges::copy(state.weights, &weights[s]);
    for (int row = 0; row < s + own.shape().resultants; ++row) {
      for (int a = 0; a < s; ++a) {
        slopes[row * s + a] += (weights[row] * strains[a]).sum();
      }
    }
  }
}

void Sensitivities::weigh(Vector output_weights, const SparseRows& directions,
                          const ElasticityWeights& of_modes) {
  is_weighed_ = true;
  const Vector weights = output_weights.first(plan_.outputs.static_size());
  if (weights_.empty() || !std::ranges::equal(weights, weights_)) {
    take_weights(weights);
  }
  partials_.follow(directions);
  const Index inputs = plan_.mesh.inputs;
  directed_curvature_ = shape_curvature_.values.empty()
                            ? SparseRows()
                            : product(product(directions, shape_curvature_, inputs),
                                      transposed(directions, inputs), directions.rows());
  if (std::ranges::any_of(plan_.mesh.sets,
                          [](const auto& set) { return set->shape().has_section_curvature; })) {
    solve_adjoints(weights, {});
    const SparseRows of_sections = section_curvature(
        statics_,
        [&](Index element, auto slopes) {
          weigh_elasticity(element, slopes);
          of_modes(element, slopes);
        },
        directions);
    directed_curvature_ = sum(of_sections, directed_curvature_, directions.rows());
  }
}

void Sensitivities::take_weights(Vector output_weights) {
  weights_.assign(output_weights.begin(), output_weights.end());
  holds_adjoint_of_g_ = false;
  solve_adjoints(output_weights, {});
  std::vector<Triplet> entries;
  add_shape_curvature(
      statics_,
      [&](Index element, const Dual* arguments) { return element_share(element, arguments); },
      false, entries);
  shape_curvature_ = from_triplets(entries, plan_.mesh.inputs, plan_.mesh.inputs);
  partials_.form(backward_);
}

}  // namespace corbel::subsystems::fem
