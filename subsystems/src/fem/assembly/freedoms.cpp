#include "fem/assembly/freedoms.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "fem/elements/matrix.hpp"

namespace corbel::subsystems::fem {
namespace {

using Direction = Vector3<double>;
using Terms = std::vector<std::pair<Index, double>>;

/// A direction within this angle of those that are held adds nothing to them.
constexpr double least_angle = 1e-4;
/// What is left of a constraint below this part of its largest coefficient is rounding.
constexpr double cancelled = 1e-10;

enum class Role { supported, idle, free };

/// An orthonormal basis of a node's translations or rotations, built up in the order of the roles.
struct Basis {
  std::array<Direction, 3> directions{};
  std::array<Role, 3> roles{};
  int size = 0;

  [[nodiscard]] Direction part_outside(Direction vector) const {
    for (int k = 0; k < size; ++k) {
      vector -= dot(directions[k], vector) * directions[k];
    }
    return vector;
  }
  void extend(const Direction& unit, Role role) {
    if (const Direction rest = part_outside(unit); size < 3 && norm(rest) > least_angle) {
      directions[size] = normalized(rest);
      roles[size++] = role;
    }
  }
  /// From the axes, so that supports along axes leave exact axes free.
  void complete() {
    while (size < 3) {
      Direction longest;
      for (int axis = 0; axis < 3; ++axis) {
        Direction unit;
        unit[axis] = 1;
        longest = norm(part_outside(unit)) > norm(longest) ? part_outside(unit) : longest;
      }
      extend(longest, Role::free);
    }
  }
};

/// Coordinate `3 * b + k` is the motion along direction k of basis b.
std::vector<Basis> node_bases(const Mesh& mesh, const Restraints& restraints, int width,
                              std::span<const Motion> idle) {
  const int kinds = width / 3;
  std::vector<Basis> bases(kinds * mesh.nodes.size());
  const auto hold = [&](const Motion& motion, Role role) {
    if (!motion.rotation || kinds == 2) {
      bases[kinds * motion.node + (motion.rotation ? 1 : 0)].extend({motion.direction}, role);
    }
  };
  for (const Support& support : restraints.supports) {
    hold(support, Role::supported);
  }
  for (Index node = 0; restraints.plane && node < std::ssize(mesh.nodes); ++node) {
    hold({node, {0, 0, 1}}, Role::idle);
    hold({node, {1, 0, 0}, true}, Role::idle);
    hold({node, {0, 1, 0}, true}, Role::idle);
  }
  for (const Motion& motion : idle) {
    hold(motion, Role::idle);
  }
  for (Basis& basis : bases) {
    basis.complete();
  }
  return bases;
}

/// Gaussian elimination of the constraints: each makes one free coordinate depend on others.
class Dependents {
 public:
  explicit Dependents(const std::vector<Basis>& bases)
      : bases_(bases), rank_(3 * bases.size(), -1) {}

  void add(const Constraint& constraint, int width) {
    Terms given;
    double largest = 0;
    for (const Constraint::Term& term : constraint.terms) {
      for (Index coordinate = width * term.node; coordinate < width * (term.node + 1);
           ++coordinate) {
        const double* part = &term.coefficients[coordinate % width / 3 * 3];
        const double factor = dot(bases_[coordinate / 3].directions[coordinate % 3],
                                  Direction{{part[0], part[1], part[2]}});
        if (factor != 0) {
          given.emplace_back(coordinate, factor);
          largest = std::max(largest, std::abs(factor));
        }
      }
    }
    Terms terms = resolved(given);
    std::erase_if(terms,
                  [&](const auto& term) { return std::abs(term.second) < cancelled * largest; });
    const auto merit = [&](const std::pair<Index, double>& term) {
      const bool is_free = bases_[term.first / 3].roles[term.first % 3] == Role::free;
      const bool is_named = term.first / width == constraint.terms[0].node;
      return is_free ? std::abs(term.second) * (is_named ? 1e4 : 1) : 0;
    };
    const auto pivot = std::ranges::max_element(terms, {}, merit);
    if (pivot == terms.end() || merit(*pivot) == 0) {
      return;
    }
    const auto [coordinate, factor] = *pivot;
    terms.erase(pivot);
    for (auto& term : terms) {
      term.second /= -factor;
    }
    rank_[coordinate] = static_cast<Index>(formulas_.size());
    formulas_.push_back(std::move(terms));
  }

  /// Expresses every dependent coordinate by independent ones alone.
  void finish() {
    std::for_each(formulas_.rbegin(), formulas_.rend(),
                  [&](Terms& terms) { terms = resolved(terms); });
  }

  /// Null for an independent coordinate.
  [[nodiscard]] const Terms* formula(Index coordinate) const {
    return rank_[coordinate] < 0 ? nullptr : &formulas_[rank_[coordinate]];
  }

 private:
  /// A formula holds only coordinates that became dependent later, so one sweep in order ends.
  [[nodiscard]] Terms resolved(const Terms& terms) const {
    std::map<Index, double> independent;
    std::map<Index, double> pending;
    const auto add_terms = [&](const Terms& more, double factor) {
      for (const auto& [coordinate, value] : more) {
        (rank_[coordinate] < 0 ? independent[coordinate] : pending[rank_[coordinate]]) +=
            factor * value;
      }
    };
    add_terms(terms, 1);
    for (const auto& [rank, factor] : pending) {
      add_terms(formulas_[rank], factor);
    }
    return {independent.begin(), independent.end()};
  }

  const std::vector<Basis>& bases_;
  std::vector<Index> rank_;
  std::vector<Terms> formulas_;
};

/// The freedoms by the independent coordinates.
SparseRows freedoms_by_coordinates(const std::vector<Basis>& bases, const Dependents& dependents) {
  SparseRows matrix;
  corbel::detail::RowAccumulator sum(matrix, 3 * static_cast<Index>(bases.size()));
  for (Index freedom = 0; freedom < 3 * std::ssize(bases); ++freedom) {
    for (Index coordinate = freedom / 3 * 3; coordinate < freedom / 3 * 3 + 3; ++coordinate) {
      const double factor = bases[freedom / 3].directions[coordinate % 3][freedom % 3];
      if (const Terms* formula = dependents.formula(coordinate);
          factor != 0 && formula != nullptr) {
        for (const auto& [other, value] : *formula) {
          sum.add(other, factor * value);
        }
      } else if (factor != 0) {
        sum.add(coordinate, factor);
      }
    }
    sum.end_row();
  }
  return matrix;
}

}  // namespace

Freedoms number_freedoms(const Mesh& mesh, const Restraints& restraints, int width,
                         std::span<const Motion> idle) {
  const std::vector<Basis> bases = node_bases(mesh, restraints, width, idle);
  Dependents dependents(bases);
  for (const Constraint& constraint : restraints.constraints) {
    dependents.add(constraint, width);
  }
  dependents.finish();

  // Each matrix picks the coordinates of one role.
  Freedoms freedoms;
  SparseRows unknowns;
  SparseRows supported;
  SparseRows idling;
  const auto count = 3 * static_cast<Index>(bases.size());
  for (Index coordinate = 0; coordinate < count; ++coordinate) {
    const Basis& basis = bases[coordinate / 3];
    const Motion motion{coordinate / width, basis.directions[coordinate % 3].entries,
                        coordinate % width >= 3};
    if (const Role role = basis.roles[coordinate % 3]; role == Role::supported) {
      for (int axis = 0; axis < 3; ++axis) {
        supported.add(coordinate / 3 * 3 + axis, motion.direction[axis]);
      }
    } else if (role == Role::idle) {
      idling.add(static_cast<Index>(freedoms.idle.size()), 1);
      freedoms.idle.push_back(motion);
    } else if (dependents.formula(coordinate) == nullptr) {
      unknowns.add(freedoms.size(), 1);
      freedoms.unknowns.push_back(motion);
    }
    unknowns.end_row();
    supported.end_row();
    idling.end_row();
  }
  const SparseRows all = freedoms_by_coordinates(bases, dependents);
  const auto idle_count = static_cast<Index>(freedoms.idle.size());
  freedoms.expansion = product(all, unknowns, freedoms.size());
  freedoms.settling = product(all, supported, count);
  freedoms.idle_modes = transposed(product(all, idling, idle_count), idle_count);
  return freedoms;
}

std::string describe(const Mesh& mesh, const Motion& motion) {
  const std::string subject =
      fmt::format("node {} {}", mesh.nodes[motion.node].id, motion.rotation ? "about" : "along");
  Direction unit = normalized(Direction{motion.direction});
  const double sign = std::copysign(1.0, std::abs(unit[0]) > 5e-4 ? unit[0] : unit[1]);
  for (int axis = 0; axis < 3; ++axis) {
    if (std::abs(unit[axis]) > 1 - 1e-6) {
      return fmt::format("{} {}", subject, "xyz"[axis]);
    }
    unit[axis] = std::round(sign * unit[axis] * 1000) / 1000 + 0.0;
  }
  return fmt::format("{} ({}, {}, {})", subject, unit[0], unit[1], unit[2]);
}

}  // namespace corbel::subsystems::fem
