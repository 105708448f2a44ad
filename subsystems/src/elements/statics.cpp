#include "elements/statics.hpp"

#include <deque>
#include <stdexcept>

#include "elements/stiffness.hpp"

namespace corbel::subsystems::detail {
namespace {

using Eigen::ArrayXd;
using Eigen::VectorXd;
using Inputs = Component::Inputs;

/// What every analysis of one structure shares.
struct Mesh {
  std::shared_ptr<const Structure> structure;
  RowMatrix elongation;
  ArrayXd length;
  ArrayXd added_mass;
  std::vector<StiffnessPattern> patterns;
  /// Where each member's properties stand among the inputs.
  std::vector<std::size_t> area_input;
  std::vector<std::size_t> modulus_input;
  std::vector<std::size_t> density_input;
};

ArrayXd gather(Inputs inputs, const std::vector<std::size_t>& positions) {
  ArrayXd found(positions.size());
  for (std::size_t k = 0; k < positions.size(); ++k) {
    found[k] = inputs[positions[k]];
  }
  return found;
}

/// One load case of the outputs, or of weights on them.
struct CaseState {
  ArrayXd stress;
  VectorXd displacement;
};

/// With elongations e = C u, equilibrium is Cᵀ (k e) = f + weight, where k = E A / L, and the
/// stress is E e / L.
class StaticAnalysis {
 public:
  explicit StaticAnalysis(std::shared_ptr<const Mesh> mesh)
      : mesh_(std::move(mesh)), structure_(*mesh_->structure), elongations_(cases()) {
    for (const StiffnessPattern& pattern : mesh_->patterns) {
      stiffness_.emplace_back(pattern);
    }
  }

  void values(Inputs inputs, std::span<double> outputs) {
    read_design(inputs);
    const ArrayXd k = modulus_ * area_ / mesh_->length;
    for (Stiffness& stiffness : stiffness_) {
      if (!stiffness.factorize(k.matrix())) {
        throw std::domain_error("the stiffness matrix is singular: the areas differ too widely");
      }
    }
    const ArrayXd mass = (density_ * area_ + mesh_->added_mass) * mesh_->length;
    for (std::size_t c = 0; c < cases(); ++c) {
      const VectorXd settled = nodal(structure_.cases[c].settlements);
      const VectorXd forces =
          nodal(structure_.cases[c].forces) + weight(c, mass) - pull(k * stretch(settled));
      const VectorXd moves = settled + displace(c, forces);
      elongations_[c] = stretch(moves);
      write(c, {modulus_ * elongations_[c] / mesh_->length, moves}, outputs);
    }
  }

  /// d(stress)/d(own area) with the forces frozen.
  void frozen_jacobian(std::span<double> entries) const {
    for (std::size_t c = 0; c < cases(); ++c) {
      const ArrayXd slope = -modulus_ * elongations_[c] / (mesh_->length * area_);
      for (std::size_t m = 0; m < structure_.members.size(); ++m) {
        entries[structure_.stress_entry(m, c)] = slope[m];
      }
    }
  }

  /// The direct method: K du = d(weight) - Cᵀ (dk e).
  void product(Inputs change, std::span<double> outputs) const {
    const ArrayXd d_area = gather(change, mesh_->area_input);
    const ArrayXd d_modulus = gather(change, mesh_->modulus_input);
    const ArrayXd d_density = gather(change, mesh_->density_input);
    const ArrayXd d_k = (modulus_ * d_area + d_modulus * area_) / mesh_->length;
    const ArrayXd d_mass = (density_ * d_area + d_density * area_) * mesh_->length;
    for (std::size_t c = 0; c < cases(); ++c) {
      const VectorXd moves = displace(c, weight(c, d_mass) - pull(d_k * elongations_[c]));
      write(c, {(modulus_ * stretch(moves) + d_modulus * elongations_[c]) / mesh_->length, moves},
            outputs);
    }
  }

  /// The adjoint method: one solve for each load case that has a weight.
  void transposed_product(Inputs weights, std::span<double> gradient) const {
    ArrayXd by_k = ArrayXd::Zero(area_.size());
    ArrayXd by_mass = by_k;
    ArrayXd by_modulus = by_k;
    for (std::size_t c = 0; c < cases(); ++c) {
      const CaseState on = read(c, weights);
      if ((on.stress == 0).all() && (on.displacement.array() == 0).all()) {
        continue;
      }
      const VectorXd adjoint =
          displace(c, on.displacement + pull(on.stress * modulus_ / mesh_->length));
      by_k -= stretch(adjoint) * elongations_[c];
      by_mass += work_of_weight(c, adjoint);
      by_modulus += on.stress * elongations_[c] / mesh_->length;
    }
    std::fill(gradient.begin(), gradient.end(), 0.0);
    for (std::size_t m = 0; m < structure_.members.size(); ++m) {
      const double per_length = by_k[m] / mesh_->length[m];
      const double per_volume = by_mass[m] * mesh_->length[m];
      gradient[mesh_->area_input[m]] += per_length * modulus_[m] + per_volume * density_[m];
      gradient[mesh_->modulus_input[m]] += per_length * area_[m] + by_modulus[m];
      gradient[mesh_->density_input[m]] += per_volume * area_[m];
    }
  }

 private:
  [[nodiscard]] std::size_t cases() const { return structure_.cases.size(); }

  void read_design(Inputs inputs) {
    if (inputs.size() != structure_.groups.size() + 2 * structure_.materials) {
      throw std::invalid_argument("the modulus and the density must be single numbers");
    }
    area_ = gather(inputs, mesh_->area_input);
    modulus_ = gather(inputs, mesh_->modulus_input);
    density_ = gather(inputs, mesh_->density_input);
    for (std::size_t m = 0; m < structure_.members.size(); ++m) {
      if (!(area_[m] > 0 && modulus_[m] > 0)) {
        throw std::domain_error("member " + structure_.members[m].id +
                                " needs a positive area and modulus");
      }
    }
  }

  [[nodiscard]] ArrayXd stretch(const VectorXd& moves) const { return mesh_->elongation * moves; }

  /// The forces on the nodes that balance these tensions.
  [[nodiscard]] VectorXd pull(const ArrayXd& tension) const {
    return mesh_->elongation.transpose() * tension.matrix();
  }

  [[nodiscard]] VectorXd displace(std::size_t c, const VectorXd& forces) const {
    return stiffness_[structure_.cases[c].supports].displace(forces);
  }

  [[nodiscard]] VectorXd nodal(const std::vector<Structure::AtNode>& vectors) const {
    VectorXd total = VectorXd::Zero(mesh_->elongation.cols());
    for (const Structure::AtNode& vector : vectors) {
      total.segment<3>(3 * vector.node) += Eigen::Vector3d(vector.value.data());
    }
    return total;
  }

  /// Half of each member's weight goes to each end.
  [[nodiscard]] VectorXd weight(std::size_t c, const ArrayXd& mass) const {
    const Eigen::Vector3d gravity(structure_.cases[c].gravity.data());
    VectorXd forces = VectorXd::Zero(mesh_->elongation.cols());
    for (Eigen::Index m = 0; m < mass.size() && !gravity.isZero(0); ++m) {
      for (const std::size_t node : structure_.members[m].nodes) {
        forces.segment<3>(3 * node) += 0.5 * mass[m] * gravity;
      }
    }
    return forces;
  }

  /// The transpose of `weight`.
  [[nodiscard]] ArrayXd work_of_weight(std::size_t c, const VectorXd& moves) const {
    const Eigen::Vector3d gravity(structure_.cases[c].gravity.data());
    ArrayXd work = ArrayXd::Zero(area_.size());
    for (Eigen::Index m = 0; m < work.size() && !gravity.isZero(0); ++m) {
      for (const std::size_t node : structure_.members[m].nodes) {
        work[m] += 0.5 * gravity.dot(moves.segment<3>(3 * node));
      }
    }
    return work;
  }

  /// Calls visit(entry of the state, position among the outputs) for one load case.
  template <class State, class Visit>
  void each_output(std::size_t c, State& state, const Visit& visit) const {
    const std::size_t stresses = structure_.members.size() * cases();
    for (std::size_t m = 0; m < structure_.members.size(); ++m) {
      visit(state.stress[m], structure_.stress_entry(m, c));
    }
    for (std::size_t node = 0; node < structure_.nodes.size(); ++node) {
      for (std::size_t axis = 0; axis < 3; ++axis) {
        visit(state.displacement[3 * node + axis],
              stresses + structure_.displacement_entry(node, c) + axis);
      }
    }
  }

  void write(std::size_t c, const CaseState& state, std::span<double> outputs) const {
    each_output(c, state, [&](double entry, std::size_t position) { outputs[position] = entry; });
  }

  [[nodiscard]] CaseState read(std::size_t c, Inputs outputs) const {
    CaseState state{ArrayXd(area_.size()), VectorXd(mesh_->elongation.cols())};
    each_output(c, state, [&](double& entry, std::size_t position) { entry = outputs[position]; });
    return state;
  }

  std::shared_ptr<const Mesh> mesh_;
  const Structure& structure_;
  std::deque<Stiffness> stiffness_;
  ArrayXd area_;
  ArrayXd modulus_;
  ArrayXd density_;
  std::vector<ArrayXd> elongations_;
};

Component make_component(const std::shared_ptr<const Mesh>& mesh) {
  const Structure& structure = *mesh->structure;
  const std::size_t cases = structure.cases.size();
  const auto analysis = std::make_shared<StaticAnalysis>(mesh);
  using Result = std::span<double>;
  Component component;
  component.outputs = {{"stress", structure.members.size() * cases},
                       {"displacement", 3 * structure.nodes.size() * cases}};
  for (std::size_t entry = 0; entry < component.outputs[0].size; ++entry) {
    component.pattern.push_back({entry, mesh->area_input[entry / cases]});
  }
  component.values = [analysis](Inputs inputs, Result out) { analysis->values(inputs, out); };
  component.jacobian = [analysis](Inputs, Result out) { analysis->frozen_jacobian(out); };
  component.product = [analysis](Inputs, Inputs v, Result out) { analysis->product(v, out); };
  component.transposed_product = [analysis](Inputs, Inputs v, Result out) {
    analysis->transposed_product(v, out);
  };
  return component;
}

Mesh measure(const std::shared_ptr<const Structure>& structure) {
  Mesh mesh;
  mesh.structure = structure;
  mesh.elongation = elongation_matrix(*structure);
  mesh.length.resize(mesh.elongation.rows());
  mesh.added_mass.resize(mesh.elongation.rows());
  for (std::size_t m = 0; m < structure->members.size(); ++m) {
    const Structure::Member& member = structure->members[m];
    const Structure::Group& group = structure->groups[member.group];
    mesh.length[m] = norm(structure->span(member));
    mesh.added_mass[m] = group.added_mass;
    mesh.area_input.push_back(member.group);
    mesh.modulus_input.push_back(structure->groups.size() + group.material);
    mesh.density_input.push_back(mesh.modulus_input.back() + structure->materials);
  }
  return mesh;
}

}  // namespace

Statics prepare_statics(const std::shared_ptr<const Structure>& structure) {
  Statics statics;
  const auto mesh = std::make_shared<Mesh>(measure(structure));
  for (std::size_t supports = 0; supports < structure->support_sets.size(); ++supports) {
    mesh->patterns.emplace_back(*structure, mesh->elongation,
                                free_directions(*structure, supports, statics.notes));
    refuse_mechanism(*structure, mesh->elongation, mesh->patterns.back());
  }
  for (std::size_t node = 0; node < structure->nodes.size(); ++node) {
    for (const Structure::LoadCase& load_case : structure->cases) {
      const RowMatrix& expansion = mesh->patterns[load_case.supports].expansion;
      for (std::size_t axis = 0; axis < 3; ++axis) {
        statics.movable.push_back(expansion.row(3 * node + axis).nonZeros() > 0);
      }
    }
  }
  statics.factory = [mesh] { return make_component(mesh); };
  return statics;
}

}  // namespace corbel::subsystems::detail
