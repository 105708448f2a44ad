#include "results/reanalysis.hpp"

#include <algorithm>
#include <numbers>

#include "fem/analysis/eigenproblem.hpp"
#include "fem/elements/beam.hpp"
#include "model/state_component.hpp"
#include "results/along_member.hpp"

namespace corbel::subsystems::detail {
namespace {

using fem::Beam;
using fem::Index;

constexpr Index fewest_modes = 3;
/// Past this many members times cases, a frame's buckling modes are found only if they are limited.
constexpr std::size_t most_unasked_work = 5000;
/// Past this many members, a mode is given at the nodes alone.
constexpr std::size_t most_curved_members = 2000;
constexpr int curve_pieces = 8;

/// With the sign of the axial force. A section that gives no moduli shows its axial stress alone.
double peak_stress(const TrussResult::Forces& forces, const TrussResult::Group& group) {
  constexpr int stations = 100;
  const auto compliance = [&](const char* name) {
    const auto found = group.dimensions.find(name);
    return found == group.dimensions.end() ? 0 : 1 / found->second;
  };
  const auto [y, z, round] = std::array{compliance("Wy"), compliance("Wz"), compliance("W")};
  double peak = 0;
  for (int k = 0; k <= stations; ++k) {
    const double s = static_cast<double>(k) / stations;
    const double axial = ((1 - s) * forces.axial[0] + s * forces.axial[1]) / group.area;
    const double about_y = std::abs(moment_at(forces.moment_y, s));
    const double about_z = std::abs(moment_at(forces.moment_z, s));
    const double bending = y > 0 ? y * about_y + z * about_z
                                 : round * std::sqrt(about_y * about_y + about_z * about_z);
    peak = std::abs(axial) + bending > std::abs(peak)
               ? std::copysign(std::abs(axial) + bending, axial)
               : peak;
  }
  return peak;
}

class Reanalysis {
 public:
  Reanalysis(const fem::Plan& plan, const std::vector<double>& inputs, TrussResult& result)
      : plan_(plan), result_(result), statics_(plan), outputs_(plan.outputs.static_size()) {
    statics_.solve(inputs, outputs_);
  }

  void add_nodes() {
    const std::vector<double> reactions = statics_.reactions();
    const Index cases = plan_.outputs.cases();
    const int width = plan_.list.width;
    for (Index n = 0; n < std::ssize(result_.nodes); ++n) {
      TrussResult::Node& node = result_.nodes[n];
      node.rotation.resize(result_.is_frame ? cases : 0);
      node.reaction.resize(node.supported ? cases : 0);
      for (int k = 0; k < width; ++k) {
        node.position[k % 3] = plan_.mesh.nodes[n].position[k % 3].at(statics_.inputs());
        for (Index c = 0; c < cases; ++c) {
          if (k >= 3) {
            node.rotation[c][k - 3] = outputs_[plan_.outputs.displacement(n, k, c)];
          }
          if (node.supported) {
            node.reaction[c][k] = reactions[plan_.outputs.at(width * n + k, c)];
          }
        }
      }
    }
  }

  void add_members() {
    for (Index m = 0; m < std::ssize(result_.members); ++m) {
      TrussResult::Member& member = result_.members[m];
      const Vector span =
          result_.nodes[member.nodes[1]].position - result_.nodes[member.nodes[0]].position;
      member.length = norm(span);
      if (!result_.is_frame) {
        continue;
      }
      const auto axes = beam(m).axes(fem::Vector3<double>{span});
      for (int k = 0; k < 9; ++k) {
        member.axes[k / 3][k % 3] = axes[k];
      }
      const fem::Quantity* properties =
          &plan_.mesh.properties[plan_.mesh.sets[0]->first_property(m)];
      member.bending_stiffness = {properties[Beam::bending_stiffness_y].at(statics_.inputs()),
                                  properties[Beam::bending_stiffness_z].at(statics_.inputs())};
      for (Index c = 0; c < plan_.outputs.cases(); ++c) {
        const auto value = [&](int resultant) {
          return outputs_[plan_.outputs.resultant(0, m, resultant, c)];
        };
        const auto moments = [&](int first) {
          return std::array{value(first), value(first + 1), value(first + 2)};
        };
        member.forces.push_back({{value(Beam::axial_force_a), value(Beam::axial_force_b)},
                                 value(Beam::torque),
                                 moments(Beam::moment_y_a),
                                 moments(Beam::moment_z_a)});
        member.stress[c] = peak_stress(member.forces.back(), result_.groups[member.group]);
      }
    }
  }

  [[nodiscard]] std::vector<TrussResult::Mode> modes(const fem::Spectrum& spectrum) const {
    fem::Eigenproblem problem(statics_, spectrum);
    std::vector<double> quotients(fem::outputs_of(spectrum));
    problem.solve(outputs_, quotients);
    std::vector<TrussResult::Mode> found;
    for (const double quotient : problem.pairs().values) {
      found.push_back(shape_of(problem, static_cast<Index>(found.size())));
      found.back().value = spectrum.buckling_case < 0
                               ? 1 / (2 * std::numbers::pi * std::sqrt(quotient))
                               : 1 / quotient;
    }
    return found;
  }

 private:
  [[nodiscard]] const Beam& beam(Index member) const {
    return static_cast<const fem::Elements<Beam>&>(*plan_.mesh.sets[0])[member];
  }

  [[nodiscard]] TrussResult::Mode shape_of(const fem::Eigenproblem& problem, Index number) const {
    TrussResult::Mode mode;
    const std::vector<double> motion = problem.shape(number);
    for (std::size_t first = 0; first < motion.size(); first += plan_.list.width) {
      mode.displacement.push_back({motion[first], motion[first + 1], motion[first + 2]});
    }
    const bool has_curves = result_.is_frame && result_.members.size() <= most_curved_members;
    for (Index m = 0; has_curves && m < std::ssize(result_.members); ++m) {
      std::array<double, Beam::shape.all_freedoms()> own{};
      problem.gather(m, problem.pairs().vectors[number].data(), own.data());
      const auto [a, b] = result_.members[m].nodes;
      const fem::Arguments<Beam, double> ends{
          {{{result_.nodes[a].position}, {result_.nodes[b].position}}}};
      mode.curves.emplace_back();
      for (int k = 0; k <= curve_pieces; ++k) {
        mode.curves.back().push_back(
            beam(m).translation(ends, own.data(), static_cast<double>(k) / curve_pieces));
      }
    }
    const auto for_each_point = [&](auto&& use) {
      std::ranges::for_each(mode.displacement, use);
      for (auto& curve : mode.curves) {
        std::ranges::for_each(curve, use);
      }
    };
    double largest = 0;
    for_each_point([&](const Vector& point) { largest = std::max(largest, norm(point)); });
    for_each_point([&](Vector& point) { point = (largest > 0 ? 1 / largest : 0) * point; });
    return mode;
  }

  const fem::Plan& plan_;
  TrussResult& result_;
  fem::Statics statics_;
  std::vector<double> outputs_;
};

}  // namespace

void add_reanalysis(const PlacedTruss& truss, const Analysis& analysis, TrussResult& result) {
  const StructureState& state = *truss.record->state;
  const Structure& structure = *truss.record->structure;
  const std::vector<double>* inputs =
      corbel::detail::inputs_of(analysis, state.outputs, truss.copy);
  if (inputs == nullptr) {
    return;
  }
  Reanalysis again(*state.plan, *inputs, result);
  again.add_nodes();
  again.add_members();
  const auto count = [](std::size_t limited) {
    return std::max(static_cast<Index>(limited), fewest_modes);
  };
  const bool is_small_frame =
      result.is_frame && result.members.size() * result.cases.size() <= most_unasked_work;
  try {
    if (state.modes.vibration > 0 || result.is_frame || result.total_mass > result.mass) {
      result.vibration = again.modes(
          {.modes = count(state.modes.vibration), .lumped_mass = state.modes.lumped_mass});
    }
    std::vector<std::vector<TrussResult::Mode>> buckling;
    for (Index c = 0; c < std::ssize(result.cases) && (state.modes.buckling > 0 || is_small_frame);
         ++c) {
      buckling.push_back(again.modes(
          {count(state.modes.buckling), static_cast<Index>(structure.cases[c].supports), c}));
    }
    result.buckling = std::move(buckling);
  } catch (const std::domain_error& error) {
    result.notes.push_back({structure.where, error.what()});
  }
}

}  // namespace corbel::subsystems::detail
