#include "steel/sensitivities.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "numerics/parallel/chunks.hpp"

namespace corbel::subsystems::detail {
namespace {

constexpr double difference_step = 1e-6;
/// A group's slopes are left out below this share of the limit's greatest.
constexpr double negligible_slope = 5e-4;
constexpr double many_groups = 200;
/// Members seldom hold a structure by their torsion.
constexpr double torsional_determinacy = 0.1;
constexpr std::size_t by_weight = 4;

/// A member's forces less those of its load with the nodes held: the part that its stiffness makes.
Natural elastic_part(const MemberState& state) {
  Natural part{state.forces.axial, state.forces.twist};
  for (std::size_t plane = 0; plane < 2; ++plane) {
    for (std::size_t end = 0; end < 2; ++end) {
      part.planes[plane].ends[end] = state.forces.planes[plane].ends[end] -
                                     state.element.planes[plane].fixed[end] * state.load[1 + plane];
    }
  }
  return part;
}

/// The work of forces on strains, by each of the four stiffnesses.
std::array<double, 4> work_of(const Natural& forces, const Natural& strains) {
  const auto in_plane = [&](std::size_t plane) {
    return forces.planes[plane].ends[0] * strains.planes[plane].ends[0] +
           forces.planes[plane].ends[1] * strains.planes[plane].ends[1];
  };
  return {forces.axial * strains.axial, forces.twist * strains.twist, in_plane(0), in_plane(1)};
}

/// A member's own weight for each unit of length.
Vector weight_of(const CheckedStructure& structure, std::size_t member, std::size_t situation) {
  const LoadedStructure& loaded = structure.loaded;
  const std::size_t group = loaded.structure().members[member].group;
  return loaded.densities[group] * structure.analysis.sections()[group].area *
         loaded.cases[loaded.situations[situation].load_case].gravity;
}

/// One limit's slopes: dU/dp = ∂U/∂p + λᵀ(∂f/∂p − ∂K/∂p u), with K λ = ∂U/∂u.
class Adjoint {
 public:
  Adjoint(const CheckedStructure& structure, RetainedLimit& limit, std::size_t situation)
      : structure_(structure),
        loaded_(structure.loaded),
        limit_(limit),
        situation_(situation),
        states_(structure.analysis.response(situation).members),
        slopes_(loaded_.lengths.size()) {}

  /// ∂U/∂u. It also takes the explicit slopes.
  std::vector<double> load() {
    std::vector<double> forces(structure_.analysis.matrix().freedoms());
    const auto [item, within] = limit_.instances.front();
    if (limit_.group) {
      const Natural weights = differentiate_checks(item);
      structure_.analysis.matrix().add_end_forces(item, states_[item].element.forces(weights), 1,
                                                  forces);
      std::ranges::copy(work_of(elastic_part(states_[item]), weights),
                        slopes_[*limit_.group].begin());
      add_own_weight(item);
      add_buckling_lengths(item);
      return forces;
    }
    const LimitedMotions::Row& row = loaded_.definition->motion_limits[item].rows[within];
    const double size =
        std::copysign(1 / loaded_.limits[item], structure_.limited_motion(item, within));
    forces[loaded_.freedom_of(row.entry)] =
        row.member ? size / loaded_.members[*row.member].length : size;
    if (row.member) {
      forces[loaded_.freedom_of(row.other_entry)] = -forces[loaded_.freedom_of(row.entry)];
    }
    return forces;
  }

  void finish(std::span<const double> motions) {
    const bool has_weight =
        norm(loaded_.cases[loaded_.situations[situation_].load_case].gravity) > 0;
    for (std::size_t m = 0; m < states_.size(); ++m) {
      const Natural strains = structure_.analysis.matrix().strains(m, motions);
      const std::array<double, 4> work = work_of(elastic_part(states_[m]), strains);
      std::array<double, 5>& slopes = slopes_[loaded_.structure().members[m].group];
      std::transform(slopes.begin(), slopes.begin() + 4, work.begin(), slopes.begin(),
                     std::minus<>());
      slopes[by_weight] += has_weight ? work_of_weight(m, motions, strains) : 0;
    }
    const auto size_of = [](const std::array<double, 5>& slopes) {
      return std::abs(
          *std::ranges::max_element(slopes, {}, [](double slope) { return std::abs(slope); }));
    };
    const double greatest = limit_.group ? limit_.utilisation
                                         : size_of(*std::ranges::max_element(slopes_, {}, size_of));
    // The more groups, the more are left out of a strength, which keeps the approximation sparse.
    const double crowding =
        limit_.group ? std::max(1.0, static_cast<double>(slopes_.size()) / many_groups) : 1;
    const double least = std::min(negligible_slope * crowding * crowding, 0.05) * greatest;
    for (std::size_t group = 0; group < slopes_.size(); ++group) {
      if (size_of(slopes_[group]) > least || group == limit_.group) {
        limit_.slopes.push_back({group, slopes_[group]});
      }
    }
  }

 private:
  double change_under(std::size_t member, const MemberState& state) {
    structure_.demands.find(member, state, demand_);
    return structure_.utilisation_under(member, demand_) - limit_.utilisation;
  }

  /// By differences. A force that is 0 stays so, as a code may branch on that.
  Natural differentiate_checks(std::size_t member) {
    MemberState state = states_[member];
    const auto slope_by = [&](double& force) {
      const double before = force;
      force *= 1 + difference_step;
      const double slope = before != 0 ? change_under(member, state) / (force - before) : 0;
      force = before;
      return slope;
    };
    Natural weights{slope_by(state.forces.axial), slope_by(state.forces.twist)};
    for (std::size_t k = 0; k < 4; ++k) {
      weights.planes[k / 2].ends[k % 2] = slope_by(state.forces.planes[k / 2].ends[k % 2]);
    }
    return weights;
  }

  void add_own_weight(std::size_t member) {
    const Vector more = difference_step * loaded_.members[member].in_planes(
                                              weight_of(structure_, member, situation_));
    if (norm(more) == 0 || !loaded_.structure().is_frame) {
      return;
    }
    MemberState state = states_[member];
    for (std::size_t k = 0; k < 3; ++k) {
      const double added = state.load[k] != 0 ? more[k] : 0;
      state.load[k] += added;
      for (std::size_t end = 0; end < 2 && k > 0; ++end) {
        state.forces.planes[k - 1].ends[end] += state.element.planes[k - 1].fixed[end] * added;
      }
    }
    slopes_[*limit_.group][by_weight] += change_under(member, state) / difference_step;
  }

  void add_buckling_lengths(std::size_t member) {
    structure_.demands.find(member, states_[member], demand_);
    for (std::size_t axis = 0; axis < 2; ++axis) {
      if (!demand_.sways[axis]) {
        continue;
      }
      const double factor = demand_.length_factor[axis];
      demand_.length_factor[axis] += difference_step;
      const double by_factor =
          (structure_.utilisation_under(member, demand_) - limit_.utilisation) / difference_step;
      demand_.length_factor[axis] = factor;
      std::vector<SectionProperties> sections = structure_.analysis.sections();
      for (const std::size_t group : structure_.demands.groups_around(member)) {
        for (const std::size_t k : {2, 3}) {
          double& inertia = sections[group].stiffness[k];
          const double before = std::exchange(inertia, inertia * (1 + difference_step));
          slopes_[group][k] += by_factor *
                               (structure_.demands.sway_factor(member, axis, sections) - factor) /
                               difference_step;
          inertia = before;
        }
      }
    }
  }

  [[nodiscard]] double work_of_weight(std::size_t m, std::span<const double> motions,
                                      const Natural& strains) const {
    const Vector weight = weight_of(structure_, m, situation_);
    const Vector load = loaded_.members[m].in_planes(weight);
    double work = 0;
    for (std::size_t end = 0; end < 2; ++end) {
      const double* at = &motions[6 * loaded_.structure().members[m].nodes[end]];
      work += dot({at[0], at[1], at[2]}, weight) * loaded_.members[m].length / 2;
      for (std::size_t plane = 0; plane < 2; ++plane) {
        work -= states_[m].element.planes[plane].fixed[end] * load[1 + plane] *
                strains.planes[plane].ends[end];
      }
    }
    return work;
  }

  const CheckedStructure& structure_;
  const LoadedStructure& loaded_;
  RetainedLimit& limit_;
  std::size_t situation_;
  const std::vector<MemberState>& states_;
  std::vector<std::array<double, 5>> slopes_;
  Demand demand_;
};

/// An elastic factor lacks the softening of the limits' situations.
void solve_adjoints(const CheckedStructure& structure, const SparseLdlt& factor, bool is_elastic,
                    std::span<RetainedLimit* const> limits) {
  corbel::detail::for_each_chunk(
      limits.size(), Pack::lanes, [&](std::size_t begin, std::size_t end) {
        std::vector<Adjoint> adjoints;
        std::vector<std::vector<double>> vectors;
        for (RetainedLimit* limit : limits.subspan(begin, end - begin)) {
          const std::size_t situation = limit->situation;
          for (double& force :
               vectors.emplace_back(adjoints.emplace_back(structure, *limit, situation).load())) {
            force /= is_elastic ? structure.loaded.situations[situation].softening : 1;
          }
        }
        structure.analysis.matrix().solve(factor, vectors);
        for (std::size_t k = 0; k < adjoints.size(); ++k) {
          adjoints[k].finish(vectors[k]);
        }
      });
}

/// One stiffness of one group, in the situation that strains it most.
struct OwnStrain {
  std::size_t group = 0;
  std::size_t stiffness = 0;
  std::size_t situation = 0;
  double energy = 0;

  [[nodiscard]] Natural forces(const CheckedStructure& structure, std::size_t member) const {
    const Natural all = elastic_part(structure.analysis.response(situation).members[member]);
    Natural part{stiffness == 0 ? all.axial : 0};
    if (stiffness >= 2) {
      part.planes[stiffness - 2] = all.planes[stiffness - 2];
    }
    return part;
  }
  [[nodiscard]] double work_on(const CheckedStructure& structure,
                               std::span<const double> motions) const {
    double work = 0;
    for (const std::size_t m : structure.loaded.definition->members_by_group[group]) {
      work +=
          work_of(forces(structure, m), structure.analysis.matrix().strains(m, motions))[stiffness];
    }
    return work;
  }
};

std::vector<OwnStrain> greatest_strains(const CheckedStructure& structure) {
  std::vector<OwnStrain> found;
  for (std::size_t group = 0; group < structure.loaded.lengths.size(); ++group) {
    for (const std::size_t stiffness : {0, 2, 3}) {
      OwnStrain greatest;
      for (std::size_t load_case = 0; load_case < structure.loaded.cases.size(); ++load_case) {
        OwnStrain strain{group, stiffness, load_case};
        strain.energy = strain.work_on(structure, structure.analysis.response(load_case).motions);
        greatest = strain.energy > greatest.energy ? strain : greatest;
      }
      found.resize(found.size() + (greatest.energy > 0 ? 1 : 0), greatest);
    }
  }
  return found;
}

}  // namespace

void find_slopes(const CheckedStructure& structure, std::vector<RetainedLimit>& limits) {
  const bool is_linear = structure.loaded.definition->rules.code.order == 1;
  std::map<std::size_t, std::vector<RetainedLimit*>> by_factor;
  for (RetainedLimit& limit : limits) {
    if (!limit.is_remainder && limit.slopes.empty()) {
      by_factor[is_linear ? 0 : limit.situation].push_back(&limit);
    }
  }
  for (const auto& [situation, own] : by_factor) {
    const std::optional<SparseLdlt> tangent =
        is_linear
            ? std::nullopt
            : structure.analysis.matrix().factorize(structure.analysis.response(situation).members);
    solve_adjoints(structure, tangent ? *tangent : structure.analysis.elastic_factor(), !tangent,
                   own);
  }
  for (std::size_t k = 1; k < limits.size(); ++k) {
    if (limits[k].is_remainder) {
      limits[k].slopes = limits[k - 1].slopes;
    }
  }
}

std::vector<std::array<double, 4>> determinacies(const CheckedStructure& structure) {
  std::vector<std::array<double, 4>> found(structure.loaded.lengths.size(),
                                           {1, torsional_determinacy, 1, 1});
  const std::vector<OwnStrain> strains = greatest_strains(structure);
  const StiffnessMatrix& matrix = structure.analysis.matrix();
  corbel::detail::for_each_chunk(
      strains.size(), Pack::lanes, [&](std::size_t begin, std::size_t end) {
        std::vector vectors(end - begin, std::vector<double>(matrix.freedoms()));
        for (std::size_t k = begin; k < end; ++k) {
          for (const std::size_t m :
               structure.loaded.definition->members_by_group[strains[k].group]) {
            matrix.add_end_forces(m, strains[k].forces(structure, m), 1, vectors[k - begin]);
          }
        }
        matrix.solve(structure.analysis.elastic_factor(), vectors);
        for (std::size_t k = begin; k < end; ++k) {
          found[strains[k].group][strains[k].stiffness] = std::clamp(
              strains[k].work_on(structure, vectors[k - begin]) / strains[k].energy, 0.0, 1.0);
        }
      });
  return found;
}

}  // namespace corbel::subsystems::detail
