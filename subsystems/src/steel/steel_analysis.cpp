#include "steel/steel_analysis.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/parallel/chunks.hpp"

namespace corbel::subsystems::detail {
namespace {

constexpr int most_iterations = 80;
/// In between, the latest factor serves as in the modified Newton method.
constexpr int iterations_a_factor = 5;
/// Of the largest force: a change at which the forces have settled, and a force that is rounding.
constexpr double settled = 1e-8;
constexpr double rounding = 1e-9;

/// The size of a member's forces, where a moment counts over the length.
double size_of(const Natural& forces, double length) {
  double moment = std::abs(forces.twist);
  for (const Natural::Plane& plane : forces.planes) {
    moment = std::max({moment, std::abs(plane.ends[0]), std::abs(plane.ends[1])});
  }
  return std::max(std::abs(forces.axial), moment / length);
}

}  // namespace

SteelAnalysis::SteelAnalysis(const LoadedStructure& loaded)
    : loaded_(loaded), matrix_(loaded), responses_(loaded.situations.size()) {}

bool SteelAnalysis::stiffen(const std::vector<SectionProperties>& sections,
                            std::vector<MemberState>& members, double softening) const {
  for (std::size_t m = 0; m < members.size(); ++m) {
    const std::size_t group = loaded_.structure().members[m].group;
    const double modulus = softening * loaded_.steels[group].modulus;
    const double shear_modulus = softening * loaded_.steels[group].shear_modulus;
    const auto [area, torsion, about_y, about_z] = sections[group].stiffness;
    const auto element = BeamColumn::under(
        members[m].forces.axial, loaded_.members[m],
        {modulus * area, shear_modulus * torsion, modulus * about_y, modulus * about_z},
        loaded_.bent_planes(m));
    if (!element) {
      return false;
    }
    members[m].element = *element;
  }
  return true;
}

std::vector<double> SteelAnalysis::apply_loads(const std::vector<SectionProperties>& sections,
                                               const Situation& situation,
                                               std::vector<MemberState>& members) const {
  const LoadedStructure::Loads& loads = loaded_.cases[situation.load_case];
  std::vector<double> forces = loads.forces;
  for (std::size_t m = 0; m < members.size(); ++m) {
    const Structure::Member& member = loaded_.structure().members[m];
    const MemberGeometry& geometry = loaded_.members[m];
    const Vector line = loads.lines[m] + loaded_.densities[member.group] *
                                             sections[member.group].area * loads.gravity;
    members[m].load = loaded_.structure().is_frame ? geometry.in_planes(line) : Vector{};
    for (double& part : members[m].load) {
      part = std::abs(part) > rounding * norm(line) ? part : 0;
    }
    for (std::size_t k = 0; k < 6; ++k) {
      forces[6 * member.nodes[k / 3] + k % 3] += line[k % 3] * geometry.length / 2;
    }
  }
  for (std::size_t first = 0; first < forces.size(); first += 6) {
    const double weight = -dot({forces[first], forces[first + 1], forces[first + 2]}, loaded_.up);
    for (std::size_t axis = 0; axis < 3; ++axis) {
      forces[first + axis] += weight * situation.sway[axis];
    }
  }
  return forces;
}

std::vector<double> SteelAnalysis::unbalanced(std::vector<double> loads, Response& response) const {
  for (std::size_t m = 0; m < response.members.size(); ++m) {
    MemberState& member = response.members[m];
    member.forces = member.element.forces(matrix_.strains(m, response.motions), member.load);
    matrix_.add_end_forces(m, member.forces, -1, loads);
  }
  return loads;
}

void SteelAnalysis::solve_first_order(std::size_t first, std::size_t count) {
  const std::span<Response> responses = std::span(responses_).subspan(first, count);
  std::vector<std::vector<double>> loads;
  for (std::size_t k = 0; k < count; ++k) {
    const Situation& situation = loaded_.situations[first + k];
    responses[k].motions = loaded_.cases[situation.load_case].settlements;
    responses[k].members.assign(loaded_.members.size(), {});
    static_cast<void>(stiffen(sections_, responses[k].members, situation.softening));
    loads.push_back(apply_loads(sections_, situation, responses[k].members));
  }
  // One solve, one refinement, and the forces that go with it.
  std::vector<std::vector<double>> steps(count);
  for (int pass = 0;; ++pass) {
    for (std::size_t k = 0; k < count; ++k) {
      steps[k] = unbalanced(loads[k], responses[k]);
    }
    if (pass == 2) {
      break;
    }
    matrix_.solve(*elastic_, steps);
    for (std::size_t k = 0; k < count; ++k) {
      for (std::size_t i = 0; i < steps[k].size(); ++i) {
        responses[k].motions[i] += steps[k][i] / loaded_.situations[first + k].softening;
      }
    }
  }
}

void SteelAnalysis::solve_second_order(std::size_t situation) {
  const Situation& given = loaded_.situations[situation];
  Response& response = responses_[situation];
  const std::vector<double> loads = apply_loads(sections_, given, response.members);
  std::optional<SparseLdlt> factor;
  std::vector<Natural> before(response.members.size());
  for (int iteration = 0;
       iteration < most_iterations && stiffen(sections_, response.members, given.softening);
       ++iteration) {
    factor = iteration % iterations_a_factor == 0 ? matrix_.factorize(response.members)
                                                  : std::move(factor);
    if (!factor) {
      break;
    }
    std::ranges::transform(response.members, before.begin(), &MemberState::forces);
    std::vector<double> step = unbalanced(loads, response);
    matrix_.solve(*factor, {&step, 1});
    std::ranges::transform(response.motions, step, response.motions.begin(), std::plus<>());
    unbalanced(loads, response);
    double largest = 0;
    double change = 0;
    for (std::size_t m = 0; m < before.size(); ++m) {
      const Natural& now = response.members[m].forces;
      const double size = size_of(now, loaded_.members[m].length);
      largest = std::max(largest, size);
      change = std::max({change, std::abs(now.axial - before[m].axial),
                         std::abs(size - size_of(before[m], loaded_.members[m].length))});
    }
    if (change <= settled * largest) {
      return;
    }
  }
  throw std::domain_error("the structure is unstable in case " + given.name);
}

/// A code treats a member with no compression, or no moment, otherwise than one with a trace of it.
void SteelAnalysis::drop_rounding_errors(Response& response) const {
  double largest = 0;
  for (std::size_t m = 0; m < response.members.size(); ++m) {
    largest = std::max(largest, size_of(response.members[m].forces, loaded_.members[m].length));
  }
  for (std::size_t m = 0; m < response.members.size(); ++m) {
    const auto drop = [&](double& value, double lever) {
      value = std::abs(value) > rounding * largest * lever ? value : 0;
    };
    Natural& forces = response.members[m].forces;
    const double length = loaded_.members[m].length;
    drop(forces.axial, 1);
    drop(forces.twist, length);
    for (Natural::Plane& plane : forces.planes) {
      drop(plane.ends[0], length);
      drop(plane.ends[1], length);
      drop(plane.chord, length);
    }
  }
}

void SteelAnalysis::solve(std::vector<SectionProperties> sections) {
  sections_ = std::move(sections);
  std::vector<MemberState> unloaded(loaded_.members.size());
  elastic_ = stiffen(sections_, unloaded, 1) ? matrix_.factorize(unloaded) : std::nullopt;
  if (!elastic_) {
    throw std::domain_error("the structure is a mechanism");
  }
  corbel::detail::for_each_chunk(
      responses_.size(), Pack::lanes,
      [&](std::size_t begin, std::size_t end) { solve_first_order(begin, end - begin); });
  // The first case that fails is named, whichever thread finds it.
  std::vector<std::string> failures(responses_.size());
  corbel::detail::parallel_for(responses_.size(), [&](std::size_t situation) {
    try {
      if (loaded_.definition->rules.code.order == 2) {
        solve_second_order(situation);
      }
      drop_rounding_errors(responses_[situation]);
    } catch (const std::domain_error& failure) {
      failures[situation] = failure.what();
    }
  });
  std::erase(failures, "");
  if (!failures.empty()) {
    throw std::domain_error(failures.front());
  }
}

std::vector<double> SteelAnalysis::restart(const std::vector<SectionProperties>& sections,
                                           std::size_t situation, Response& response) const {
  for (MemberState& member : response.members) {
    member.forces.axial = loaded_.definition->rules.code.order == 2 ? member.forces.axial : 0;
  }
  const Situation& given = loaded_.situations[situation];
  return stiffen(sections, response.members, given.softening)
             ? unbalanced(apply_loads(sections, given, response.members), response)
             : std::vector<double>{};
}

void SteelAnalysis::recover_forces(Response& response) const {
  unbalanced(std::vector<double>(matrix_.freedoms()), response);
  drop_rounding_errors(response);
}

std::vector<double> SteelAnalysis::reactions(std::size_t situation) const {
  Response response = responses_[situation];
  std::vector<double> forces =
      unbalanced(apply_loads(sections_, loaded_.situations[situation], response.members), response);
  for (std::size_t k = 0; k < forces.size(); ++k) {
    forces[k] = matrix_.is_free(k) ? 0 : 0 - forces[k];
  }
  return forces;
}

}  // namespace corbel::subsystems::detail
