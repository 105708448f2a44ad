#include "fem/analysis/partials.hpp"

#include <algorithm>
#include <utility>

#include "fem/analysis/variation.hpp"
#include "numerics/parallel/loops.hpp"

namespace corbel::subsystems::fem {

using corbel::detail::assign_zeros;
using corbel::detail::for_each_chunk;

Partials::Partials(const Statics& statics)
    : statics_(statics),
      plan_(statics.plan()),
      restrained_(plan_.held.size()),
      by_input_(plan_.packs.size()),
      by_direction_(plan_.packs.size()) {
  for (Index restraints = 0; restraints < std::ssize(restrained_); ++restraints) {
    find_changes(restraints);
  }
}

void Partials::find_changes(Index restraints) {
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

void Partials::find_recovery(Index restraints) {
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

void Partials::linearize() {
  for (Index restraints = 0; restraints < std::ssize(restrained_); ++restraints) {
    find_recovery(restraints);
  }
  is_formed_ = false;
}

void Partials::add_nodal_partials(std::size_t pack, Index input) {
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

void Partials::add_partials(Variation& variation, Index pair, Index element) {
  const ElementShape& shape = plan_.list[element].shape();
  for (std::size_t pack = 0; pack < plan_.packs.size(); ++pack) {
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

void Partials::add_adjoint_partials(Variation& variation, Index pair, Index element,
                                    Adjoints adjoints) {
  for (std::size_t pack = 0; pack < plan_.packs.size() && variation.changes_stiffness(); ++pack) {
    const Index restraints = plan_.packs[pack].restraints;
    const Assembler& assembler = plan_.assembler(restraints);
    Pack* adjoint = variation.cleared_motion();
    for (const Assembler::Link& link : assembler.links(element)) {
      adjoint[link.freedom] -=
          link.factor * adjoints[pack][assembler.unknowns(element)[link.unknown]];
    }
    const Pack* changes = variation.of_adjoint(
        &adjoints[pack][assembler.freedoms().size() + plan_.list[element].first_resultant],
        adjoint);
    const std::span<const Index> targets = restrained_[restraints].targets.row(pair);
    for (const Assembler::Link& link : assembler.links(element)) {
      by_input_.of_adjoint[pack][targets[link.unknown]] += link.factor * changes[link.freedom];
    }
  }
}

void Partials::form(Adjoints adjoints) {
  const bool with_adjoint = !adjoints.empty();
  const bool with_partials = !std::exchange(is_formed_, true);
  if (!with_partials && !with_adjoint) {
    return;
  }
  for (std::size_t pack = 0; pack < plan_.packs.size(); ++pack) {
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
  for_each_chunk(
      pairs.rows(), pairs.rows_holding(element_grain), [&](std::size_t begin, std::size_t end) {
        Variation variation(statics_);
        for (auto input = static_cast<Index>(begin); input < static_cast<Index>(end); ++input) {
          for (Index pair = pairs.begin(input); pair < pairs.end(input); ++pair) {
            variation.take(pairs.columns[pair], input);
            if (with_partials) {
              add_partials(variation, pair, pairs.columns[pair]);
            }
            if (with_adjoint) {
              add_adjoint_partials(variation, pair, pairs.columns[pair], adjoints);
            }
          }
        }
      });
}

void Partials::follow(const SparseRows& directions) {
  if (by_direction_.reaches.empty() || directions.pattern != directions_) {
    directions_ = directions.pattern;
    by_direction_.reaches.clear();
    for (const Reach& reach : by_input_.reaches) {
      by_direction_.reaches.emplace_back(reach.along(directions_), reach.places());
    }
  }
  for_each_pack(plan_, [&](std::size_t pack) {
    const Index restraints = plan_.packs[pack].restraints;
    for (const auto values : {&Matrices::of_equilibrium, &Matrices::of_adjoint}) {
      by_input_.reaches[restraints].merge((by_input_.*values)[pack], directions,
                                          by_direction_.reaches[restraints].pattern(),
                                          (by_direction_.*values)[pack]);
    }
  });
}

}  // namespace corbel::subsystems::fem
