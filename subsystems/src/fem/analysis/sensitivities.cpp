#include "fem/analysis/sensitivities.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "fem/analysis/shape_curvature.hpp"
#include "fem/analysis/variation.hpp"
#include "numerics/parallel/loops.hpp"
#include "numerics/parallel/vectorize.hpp"
#include "numerics/vectors.hpp"

namespace corbel::subsystems::fem {
namespace {

using corbel::detail::for_each_chunk;

/// Packs are worth a task each only if a solve takes longer than starting one.
template <class Body>
void for_each_pack(const Plan& plan, Body&& body) {
  const std::size_t grain = plan.list.numbers > 2000 ? 1 : plan.packs.size();
  for_each_chunk(plan.packs.size(), grain, [&](std::size_t begin, std::size_t end) {
    for (std::size_t pack = begin; pack < end; ++pack) {
      body(pack);
    }
  });
}

void assign_zeros(std::vector<Pack>& values, std::size_t size) {
  values.resize(size);
  for_each_chunk(size, 16384, [&](std::size_t begin, std::size_t end) {
    std::fill(values.data() + begin, values.data() + end, Pack{});
  });
}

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
      restrained_(plan_.held.size()),
      loaded_(plan_.packs.size()),
      by_input_(plan_.packs.size()),
      by_direction_(plan_.packs.size()) {
  for (Index restraints = 0; restraints < std::ssize(restrained_); ++restraints) {
    find_changes(restraints);
  }
}

void Sensitivities::find_changes(Index restraints) {
  const Assembler& assembler = plan_.assembler(restraints);
  const Freedoms& freedoms = assembler.freedoms();
  auto& [recovery, targets] = restrained_[restraints];
  Pattern changes;
  std::vector<Index> entry_of(freedoms.size() + plan_.list.resultants, -1);
  const auto entry = [&](Index place) {
    if (entry_of[place] < changes.starts.back()) {
      entry_of[place] = changes.entries();
      changes.columns.push_back(place);
    }
    return entry_of[place];
  };
  for (Index input = 0; input < plan_.mesh.inputs; ++input) {
    for (const Index element : plan_.elements_by_input.row(input)) {
      for (const Index unknown : assembler.unknowns(element)) {
        targets.columns.push_back(entry(unknown));
      }
      for (int r = 0; r < plan_.list[element].shape().resultants; ++r) {
        targets.columns.push_back(entry(freedoms.size() + plan_.list[element].first_resultant + r));
      }
      targets.end_row();
    }
    for (const CasePack& pack : plan_.packs) {
      for (const Index k : pack.forces_by_input[input]) {
        for (int axis = 0; axis < plan_.list.width; ++axis) {
          const Index freedom = plan_.list.width * pack.varying_forces[k].second->node + axis;
          std::ranges::for_each(freedoms.expansion.pattern.row(freedom), entry);
        }
      }
    }
    changes.end_row();
  }
  by_input_.reaches.emplace_back(std::move(changes), static_cast<Index>(entry_of.size()));
  for (Index element = 0; element < plan_.list.size(); ++element) {
    for (int r = 0; r < plan_.list[element].shape().resultants; ++r) {
      for (const Index unknown : assembler.unknowns(element)) {
        recovery.add(unknown, 0);
      }
      recovery.end_row();
    }
  }
  for (Index freedom = 0; freedom < freedoms.expansion.rows(); ++freedom) {
    recovery.copy_row(freedoms.expansion, freedom);
  }
}

void Sensitivities::find_recovery(Index restraints) {
  const Assembler& assembler = plan_.assembler(restraints);
  SparseRows& recovery = restrained_[restraints].recovery;
  for_each_chunk(plan_.list.size(), element_grain, [&](std::size_t begin, std::size_t end) {
    for (auto number = static_cast<Index>(begin); number < static_cast<Index>(end); ++number) {
      const ElementShape& shape = plan_.list[number].shape();
      const Linear<double> linear = statics_.matrices()[number];
      for (int r = 0; r < shape.resultants; ++r) {
        double* row =
            recovery.values.data() + recovery.pattern.begin(plan_.list[number].first_resultant + r);
        std::fill_n(row, assembler.unknowns(number).size(), 0.0);
        for (int a = 0; a < shape.strains; ++a) {
          if (const double factor = linear.recovery[r * shape.strains + a]; factor != 0) {
            for (const Assembler::Link& link : assembler.links(number)) {
              row[link.unknown] +=
                  factor * linear.strain[a * shape.freedoms() + link.freedom] * link.factor;
            }
          }
        }
      }
    }
  });
}

void Sensitivities::add_nodal_partials(std::size_t pack, Index input) {
  const CasePack& cases = plan_.packs[pack];
  const Pattern& changes = by_input_.reaches[cases.restraints].pattern();
  const SparseRows& expansion = plan_.assembler(cases.restraints).freedoms().expansion;
  for (const Index k : cases.forces_by_input[input]) {
    const int lane = cases.varying_forces[k].first;
    const NodalLoad& force = *cases.varying_forces[k].second;
    for (int axis = 0; axis < plan_.list.width; ++axis) {
      expansion.for_each_entry(
          plan_.list.width * force.node + axis, [&](Index unknown, double factor) {
            const auto row = changes.row(input);
            Pack& entry =
                by_input_.of_equilibrium[pack][changes.begin(input) +
                                               (std::ranges::find(row, unknown) - row.begin())];
            entry.set(lane, entry[lane] - factor * force.values[axis]);
          });
    }
  }
}

void Sensitivities::add_partials(Variation& variation, Index pair, Index element) {
  const ElementShape& shape = plan_.list[element].shape();
  for (std::size_t pack = 0; pack < loaded_.size(); ++pack) {
    const Index restraints = plan_.packs[pack].restraints;
    const std::span<const Index> targets = restrained_[restraints].targets.row(pair);
    const Pack* changes = variation.of_equilibrium(pack);
    std::vector<Pack>& partials = by_input_.of_equilibrium[pack];
    for (const Assembler::Link& link : plan_.assembler(restraints).links(element)) {
      partials[targets[link.unknown]] += link.factor * changes[link.freedom];
    }
    for (int r = 0; r < shape.resultants; ++r) {
      partials[targets.last(shape.resultants)[r]] += changes[shape.freedoms() + r];
    }
  }
}

void Sensitivities::add_adjoint_partials(Variation& variation, Index pair, Index element) {
  for (std::size_t pack = 0; pack < loaded_.size() && variation.changes_stiffness(); ++pack) {
    const Index restraints = plan_.packs[pack].restraints;
    const Assembler& assembler = plan_.assembler(restraints);
    Loaded& own = loaded_[pack];
    Pack* adjoint = variation.cleared_motion();
    for (const Assembler::Link& link : assembler.links(element)) {
      adjoint[link.freedom] -=
          link.factor * own.backward[assembler.unknowns(element)[link.unknown]];
    }
    const Pack* changes = variation.of_adjoint(
        &own.backward[assembler.freedoms().size() + plan_.list[element].first_resultant], adjoint);
    const std::span<const Index> targets = restrained_[restraints].targets.row(pair);
    for (const Assembler::Link& link : assembler.links(element)) {
      by_input_.of_adjoint[pack][targets[link.unknown]] += link.factor * changes[link.freedom];
    }
  }
}

void Sensitivities::differentiate(bool with_adjoint) {
  const bool with_partials = !std::exchange(has_partials_, true);
  if (!with_partials && !with_adjoint) {
    return;
  }
  for (std::size_t pack = 0; pack < loaded_.size(); ++pack) {
    const Index entries = by_input_.reaches[plan_.packs[pack].restraints].pattern().entries();
    if (with_adjoint) {
      assign_zeros(by_input_.of_adjoint[pack], entries);
    }
    if (with_partials) {
      assign_zeros(by_input_.of_equilibrium[pack], entries);
      for (Index input = 0; input < plan_.mesh.inputs; ++input) {
        add_nodal_partials(pack, input);
      }
    }
  }
  const Pattern& pairs = plan_.elements_by_input;
  const std::size_t grain = 1 + std::size_t{element_grain} * pairs.rows() / (pairs.entries() + 1);
  for_each_chunk(pairs.rows(), grain, [&](std::size_t begin, std::size_t end) {
    Variation variation(statics_);
    for (auto input = static_cast<Index>(begin); input < static_cast<Index>(end); ++input) {
      for (Index pair = pairs.begin(input); pair < pairs.end(input); ++pair) {
        variation.take(pairs.columns[pair], input);
        if (with_partials) {
          add_partials(variation, pair, pairs.columns[pair]);
        }
        if (with_adjoint) {
          add_adjoint_partials(variation, pair, pairs.columns[pair]);
        }
      }
    }
  });
}

void Sensitivities::linearize() {
  for (Index restraints = 0; restraints < std::ssize(restrained_); ++restraints) {
    find_recovery(restraints);
  }
  has_partials_ = false;
  weights_.clear();
  was_weighed_ = std::exchange(is_weighed_, false);
}

void Sensitivities::tangent(Vector input_change, Result output_change) {
  differentiate(false);
  push_forward(by_input_, input_change, output_change);
}

void Sensitivities::directed_tangent(Vector change, Result output_change) {
  push_forward(by_direction_, change, output_change);
}

void Sensitivities::push_forward(const Partials& partials, Vector change, Result output_change) {
  const auto rows_of = [&](std::size_t pack) {
    return std::span(loaded_[pack].forward).last(plan_.outputs.rows()).data();
  };
  for_each_pack(plan_, [&](std::size_t pack) {
    const Index restraints = plan_.packs[pack].restraints;
    const Index count = plan_.assembler(restraints).freedoms().size();
    std::vector<Pack>& forward = loaded_[pack].forward;
    assign_zeros(forward, count + plan_.outputs.rows());
    partials.reaches[restraints].add_changes(partials.of_equilibrium[pack], change, forward.data());
    statics_.stiffness(restraints).factor.solve(std::span(forward).first(count));
    recover(restrained_[restraints].recovery, std::span(forward).first(count), &forward[count]);
  });
  combine_cases(plan_, rows_of, output_change);
}

void Sensitivities::solve_adjoint(std::size_t pack, Vector output_weights, Vector change) {
  const Index restraints = plan_.packs[pack].restraints;
  const Index count = plan_.assembler(restraints).freedoms().size();
  std::vector<Pack>& backward = loaded_[pack].backward;
  assign_zeros(backward, count + plan_.outputs.rows());
  if (!change.empty()) {
    by_direction_.reaches[restraints].add_changes(by_direction_.of_adjoint[pack], change,
                                                  backward.data());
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
  if (load_adjoint(restrained_[restraints].recovery, std::span(backward).first(count), weights)) {
    statics_.stiffness(restraints).factor.solve(std::span(backward).first(count));
  }
}

void Sensitivities::pull_back(const Partials& partials, Vector output_weights, Vector change,
                              Result gradient) {
  for_each_pack(plan_, [&](std::size_t pack) {
    Loaded& own = loaded_[pack];
    const Reach& reach = partials.reaches[plan_.packs[pack].restraints];
    solve_adjoint(pack, output_weights, change);
    own.gradient.assign(gradient.size(), 0);
    reach.add_products(partials.of_equilibrium[pack], own.backward.data(), own.gradient);
    if (!change.empty()) {
      reach.add_products(partials.of_adjoint[pack], own.forward.data(), own.gradient);
    }
  });
  for (const Loaded& own : loaded_) {
    corbel::detail::add_multiple(1, own.gradient, gradient);
  }
}

void Sensitivities::adjoint(Vector output_weights, Result input_gradient) {
  const Vector weights = output_weights.first(plan_.outputs.static_size());
  std::ranges::fill(input_gradient, 0.0);
  if (std::ranges::all_of(weights, [](double weight) { return weight == 0; })) {
    return;
  }
  if (was_weighed_ && !has_partials_) {
    take_weights(weights);
  }
  differentiate(false);
  pull_back(by_input_, weights, {}, input_gradient);
}

void Sensitivities::add_second_order_adjoint(Vector change, Vector weight_change, Result gradient) {
  pull_back(by_direction_, weight_change, change, gradient);
  for (Index k = 0; k < directed_curvature_.rows() && !change.empty(); ++k) {
    gradient[k] += directed_curvature_.dot(k, change.data());
  }
}

Dual Sensitivities::element_share(Index element, const Dual* arguments) const {
  const Element& own = plan_.list[element];
  const ElementShape& shape = own.shape();
  Dual total;
  for (std::size_t pack = 0; pack < loaded_.size(); ++pack) {
    const Assembler& assembler = plan_.assembler(plan_.packs[pack].restraints);
    const std::vector<Pack>& backward = loaded_[pack].backward;
    for (int lane = 0; lane < std::ssize(plan_.packs[pack].cases); ++lane) {
      std::array<double, most_freedoms> motion{};
      // λ and then w, which are also what a load's effect is weighted by.
      std::array<double, 2 * most_freedoms> weights{};
      for (int k = 0; k < shape.freedoms(); ++k) {
        motion[k] = statics_.displacements(pack)[own.freedom(k, plan_.list.width)][lane];
      }
      for (const Assembler::Link& link : assembler.links(element)) {
        weights[link.freedom] -=
            link.factor * backward[assembler.unknowns(element)[link.unknown]][lane];
      }
      for (int r = 0; r < shape.resultants; ++r) {
        weights[shape.freedoms() + r] =
            backward[assembler.freedoms().size() + own.first_resultant + r][lane];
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

void Sensitivities::weigh(Vector output_weights, const SparseRows& directions) {
  is_weighed_ = true;
  const Vector weights = output_weights.first(plan_.outputs.static_size());
  if (weights_.empty() || !std::ranges::equal(weights, weights_)) {
    take_weights(weights);
  }
  follow(directions);
}

void Sensitivities::follow(const SparseRows& directions) {
  if (by_direction_.reaches.empty() || directions.pattern != directions_) {
    directions_ = directions.pattern;
    by_direction_.reaches.clear();
    for (const Reach& reach : by_input_.reaches) {
      by_direction_.reaches.push_back(reach.along(directions_));
    }
  }
  for_each_pack(plan_, [&](std::size_t pack) {
    const Index restraints = plan_.packs[pack].restraints;
    for (const auto values : {&Partials::of_equilibrium, &Partials::of_adjoint}) {
      by_input_.reaches[restraints].merge((by_input_.*values)[pack], directions,
                                          by_direction_.reaches[restraints],
                                          (by_direction_.*values)[pack]);
    }
  });
  const Index inputs = plan_.mesh.inputs;
  directed_curvature_ = shape_curvature_.values.empty()
                            ? SparseRows()
                            : product(product(directions, shape_curvature_, inputs),
                                      transposed(directions, inputs), directions.rows());
}

void Sensitivities::take_weights(Vector output_weights) {
  weights_.assign(output_weights.begin(), output_weights.end());
  for_each_pack(plan_, [&](std::size_t pack) { solve_adjoint(pack, output_weights, {}); });
  std::vector<Triplet> entries;
  add_shape_curvature(
      statics_,
      [&](Index element, const Dual* arguments) { return element_share(element, arguments); },
      false, entries);
  shape_curvature_ = from_triplets(entries, plan_.mesh.inputs, plan_.mesh.inputs);
  differentiate(true);
}

}  // namespace corbel::subsystems::fem
