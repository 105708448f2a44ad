#include "fem/analysis/statics.hpp"

#include <stdexcept>

#include "numerics/parallel/chunks.hpp"

#include "fem/analysis/dense.hpp"

namespace corbel::subsystems::fem {
namespace {

using corbel::detail::parallel_for;

struct Strains {
  std::array<Pack, most_freedoms> motion;
  std::array<Pack, most_freedoms> values;

  void find(const Element& element, const Linear<double>& linear, int width,
            std::span<const Pack> displacements) {
    const int freedoms = element.shape().freedoms();
    for (int k = 0; k < freedoms; ++k) {
      motion[k] = displacements[element.freedom(k, width)];
    }
    apply_dense(element.shape().strains, freedoms, entries_of(linear.strain, freedoms),
                motion.data(), values.data());
  }
};

/// Calls use(row, column, value) on each entry.
template <class Use>
void for_each_entry(const SparseRows& matrix, Use&& use) {
  for (Index row = 0; row < matrix.rows(); ++row) {
    matrix.for_each_entry(row, [&](Index column, double value) { use(row, column, value); });
  }
}

}  // namespace

Statics::Statics(const Plan& plan)
    : plan_(plan),
      matrices_(plan.constant_matrices ? plan.constant_matrices
                                       : std::make_shared<ElementMatrices>(plan.list)),
      rows_(plan.packs.size()) {
  for (const HeldMesh& held : plan.held) {
    stiffness_.push_back(held.constant ? held.constant
                                       : std::make_shared<Stiffness>(Stiffness{
                                             {}, corbel::detail::SparseLdlt(held.symbolic)}));
  }
}

void Statics::solve(Inputs inputs, std::span<double> outputs) {
  inputs_.assign(inputs.begin(), inputs.end());
  if (!plan_.constant_matrices) {
    matrices_->evaluate(plan_.mesh, inputs);
  }
  factorize();
  parallel_for(rows_.size(), [&](std::size_t pack) { solve_pack(pack); });
  combine_cases(
      plan_, [&](std::size_t pack) { return rows_[pack].data(); }, outputs);
}

void Statics::factorize() {
  for (Index restraints = 0; restraints < std::ssize(stiffness_); ++restraints) {
    if (plan_.held[restraints].constant) {
      continue;
    }
    Stiffness& stiffness = *stiffness_[restraints];
    const Assembler& assembler = plan_.assembler(restraints);
    assembler.assemble(
        [&](Index element, double* matrix) { matrices_->stiffness(element, matrix); },
        stiffness.values);
    if (plan_.held[restraints].floats) {
      continue;
    }
    if (const auto inertia = stiffness.factor.factorize(stiffness.values); !inertia.is_definite()) {
      const std::string place =
          inertia.singular < 0
              ? ""
              : " at " + describe(plan_.mesh, assembler.freedoms().unknowns[inertia.singular]);
      throw std::domain_error("the stiffness matrix is singular" + place +
                              ": the sizes differ too widely, or the shape is a mechanism");
    }
  }
}

void Statics::subtract_elastic_forces(std::span<const Pack> displacements,
                                      std::span<Pack> forces) const {
  Strains strains;
  std::array<Pack, most_freedoms> stresses;
  for (Index number = 0; number < plan_.list.size(); ++number) {
    const Element& element = plan_.list[number];
    const ElementShape& shape = element.shape();
    const Linear<double> linear = matrices()[number];
    strains.find(element, linear, plan_.list.width, displacements);
    apply_dense(shape.strains, shape.strains, entries_of(linear.stiffness, shape.strains),
                strains.values.data(), stresses.data());
    apply_dense(shape.freedoms(), shape.strains, transpose_of(linear.strain, shape.freedoms()),
                stresses.data(), strains.motion.data());
    for (int k = 0; k < shape.freedoms(); ++k) {
      forces[element.freedom(k, plan_.list.width)] -= strains.motion[k];
    }
  }
}

void Statics::solve_pack(std::size_t number) {
  const CasePack& pack = plan_.packs[number];
  const Freedoms& freedoms = plan_.assembler(pack.restraints).freedoms();
  const int width = plan_.list.width;
  PackLoads loads = loads_of(plan_, pack, inputs_);
  std::vector<Pack>& rows = rows_[number] = std::move(loads.resultants);
  rows.resize(plan_.outputs.rows());
  const std::span<Pack> moves = std::span(rows).subspan(plan_.list.resultants);

  std::vector<Pack> settlements;
  for (int lane = 0; lane < std::ssize(pack.cases); ++lane) {
    for (const NodalLoad& settlement : pack.cases[lane]->settlements) {
      settlements.resize(moves.size());
      for (int k = 0; k < width; ++k) {
        Pack& entry = settlements[width * settlement.node + k];
        entry.set(lane, entry[lane] + settlement.values[k]);
      }
    }
  }
  if (!settlements.empty()) {
    for_each_entry(freedoms.settling, [&](Index freedom, Index given, double factor) {
      moves[freedom] += factor * settlements[given];
    });
    subtract_elastic_forces(moves, loads.forces);
  }
  std::vector<Pack> unknowns(freedoms.size());
  for_each_entry(freedoms.expansion, [&](Index freedom, Index unknown, double factor) {
    unknowns[unknown] += factor * loads.forces[freedom];
  });
  stiffness(pack.restraints).factor.solve(unknowns);
  for_each_entry(freedoms.expansion, [&](Index freedom, Index unknown, double factor) {
    moves[freedom] += factor * unknowns[unknown];
  });

  corbel::detail::for_each_chunk(
      plan_.list.size(), element_grain, [&](std::size_t begin, std::size_t end) {
        Strains strains;
        for (auto k = static_cast<Index>(begin); k < static_cast<Index>(end); ++k) {
          const ElementShape& shape = plan_.list[k].shape();
          strains.find(plan_.list[k], matrices()[k], width, moves);
          apply_dense(shape.resultants, shape.strains,
                      entries_of(matrices()[k].recovery, shape.strains), strains.values.data(),
                      strains.motion.data());
          for (int r = 0; r < shape.resultants; ++r) {
            rows[plan_.list[k].first_resultant + r] += strains.motion[r];
          }
        }
      });
}

std::vector<double> Statics::reactions() const {
  const std::size_t freedoms = plan_.list.width * plan_.mesh.nodes.size();
  std::vector<std::vector<Pack>> by_pack;
  for (const CasePack& pack : plan_.packs) {
    std::vector<Pack> forces = loads_of(plan_, pack, inputs_).forces;
    subtract_elastic_forces(displacements(by_pack.size()), forces);
    std::vector<Pack>& own = by_pack.emplace_back(freedoms);
    for_each_entry(
        plan_.assembler(pack.restraints).freedoms().settling,
        [&](Index freedom, Index held, double factor) { own[held] -= factor * forces[freedom]; });
  }
  std::vector<double> combined(freedoms * plan_.outputs.cases());
  combine_cases(
      plan_, [&](std::size_t pack) { return by_pack[pack].data(); }, combined);
  return combined;
}

}  // namespace corbel::subsystems::fem
