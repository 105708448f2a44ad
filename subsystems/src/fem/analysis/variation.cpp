#include "fem/analysis/variation.hpp"

#include <algorithm>

#include "fem/analysis/dense.hpp"

namespace corbel::subsystems::fem {

void Variation::take(Index element, Index input) {
  element_ = element;
  input_ = input;
  const Element& own = plan_.list[element];
  const ElementShape& shape = own.shape();
  moves_nodes_ = changes_stiffness_ = changes_mass_ = false;
  for (int k = 0; k < shape.arguments(); ++k) {
    const Quantity& quantity = plan_.mesh.argument(*own.set, own.index, k);
    arguments_[k] = {quantity.at(statics_.inputs()), quantity.input == input ? 1.0 : 0.0};
    if (quantity.input == input) {
      const int property = k - shape.coordinates();
      moves_nodes_ = moves_nodes_ || property < 0;
      changes_stiffness_ = changes_stiffness_ || property < shape.stiffness_properties;
      changes_mass_ = changes_mass_ || property < 0 || property >= shape.stiffness_properties;
    }
  }
  if (!changes_stiffness_) {
    return;
  }
  const int first = shape.strains * shape.freedoms();
  duals_.resize(std::max<std::size_t>(duals_.size(), shape.linear_numbers() + 1));
  slopes_.resize(duals_.size());
  if (moves_nodes_) {
    own.set->evaluate({Part::strain, own.index}, arguments_.data(), duals_.data());
  }
  own.set->evaluate({Part::elasticity, own.index}, arguments_.data(), &duals_[first]);
  for (int k = moves_nodes_ ? 0 : first; k < shape.linear_numbers(); ++k) {
    slopes_[k] = duals_[k].slope;
  }
}

Pack* Variation::of_forces(const Pack* weights, const Pack* motion) {
  const ElementShape& shape = plan_.list[element_].shape();
  const int s = shape.strains;
  const int f = shape.freedoms();
  if (!changes_stiffness_) {
    std::fill_n(result_.begin(), f + shape.resultants, Pack{});
    return result_.data();
  }
  const Linear<double> at = statics_.matrices()[element_];
  const Linear<double> slope(shape, slopes_.data());
  const auto stress_by = [&](const Linear<double>& linear) {
    apply_dense(s, s, entries_of(linear.stiffness, s), strains_.data(), stresses_.data());
    if (weights != nullptr) {
      apply_dense(s, shape.resultants, transpose_of(linear.recovery, s), weights, part_.data());
      std::transform(stresses_.begin(), stresses_.begin() + s, part_.begin(), stresses_.begin(),
                     std::minus());
    }
  };
  apply_dense(s, f, entries_of(at.strain, f), motion, strains_.data());
  stress_by(slope);
  if (moves_nodes_) {
    apply_dense(s, f, entries_of(slope.strain, f), motion, strain_changes_.data());
    apply_dense(s, s, entries_of(at.stiffness, s), strain_changes_.data(), part_.data());
    std::transform(part_.begin(), part_.begin() + s, stresses_.begin(), stresses_.begin(),
                   std::plus());
  }
  apply_dense(f, s, transpose_of(at.strain, f), stresses_.data(), result_.data());
  if (moves_nodes_) {
    stress_by(at);
    apply_dense(f, s, transpose_of(slope.strain, f), stresses_.data(), part_.data());
    std::transform(part_.begin(), part_.begin() + f, result_.begin(), result_.begin(), std::plus());
  }
  return result_.data();
}

const Pack* Variation::of_adjoint(const Pack* weights, const Pack* adjoint) {
  Pack* forces = of_forces(weights, adjoint);
  std::for_each_n(forces, plan_.list[element_].shape().freedoms(),
                  [](Pack& force) { force = -1.0 * force; });
  return forces;
}

const Pack* Variation::of_equilibrium(std::size_t pack) {
  const Element& element = plan_.list[element_];
  const ElementShape& shape = element.shape();
  const int s = shape.strains;
  const int f = shape.freedoms();
  for (int k = 0; k < f; ++k) {
    motion_[k] = statics_.displacements(pack)[element.freedom(k, plan_.list.width)];
  }
  Pack* resultants = of_forces(nullptr, motion_.data()) + f;
  if (changes_stiffness_) {
    apply_dense(shape.resultants, s, entries_of(Linear(shape, slopes_.data()).recovery, s),
                strains_.data(), resultants);
  }
  if (moves_nodes_) {
    apply_dense(shape.resultants, s, entries_of(statics_.matrices()[element_].recovery, s),
                strain_changes_.data(), part_.data());
    std::transform(resultants, resultants + shape.resultants, part_.begin(), resultants,
                   std::plus());
  }
  plan_.packs[pack].for_each_load(element_, [&](const CasePack::Loading& loading) {
    const bool grows = loading.size.input == input_;
    if (!grows && !changes_mass_ && loading.load->kind != Load::Kind::thermal &&
        element.shape().linear) {
      return;
    }
    std::array<Dual, 2 * most_freedoms> effect;
    element.set->evaluate({Part::load, element.index, loading.load}, arguments_.data(),
                          effect.data());
    const Dual size{loading.size.at(statics_.inputs()), grows ? 1.0 : 0.0};
    for (int k = 0; k < f + shape.resultants; ++k) {
      const double slope = (size * effect[k]).slope;
      result_[k].set(loading.lane, result_[k][loading.lane] + (k < f ? -slope : slope));
    }
  });
  return result_.data();
}

}  // namespace corbel::subsystems::fem
