#include "truss/motion_limits.hpp"

#include <fmt/core.h>

#include <set>

#include "structure/faults.hpp"
#include "truss/layout.hpp"

namespace corbel::subsystems::detail {
namespace {

/// What a rule selects.
struct Selection {
  const Structure& structure;
  std::string_view limit;
  Location where;

  /// The positions of the `wanted` names among `all`; of every one if none is wanted.
  [[nodiscard]] std::vector<std::size_t> positions(const std::vector<std::string>& wanted,
                                                   const std::vector<std::string>& all,
                                                   std::string_view kind) const {
    std::set<std::string> missing(wanted.begin(), wanted.end());
    std::vector<std::size_t> found;
    for (std::size_t k = 0; k < all.size(); ++k) {
      if (wanted.empty() || missing.erase(all[k]) > 0) {
        found.push_back(k);
      }
    }
    if (!missing.empty()) {
      throw InputError(where, fmt::format("the {} limit refers to a missing {}: {}", limit, kind,
                                          listed({missing.begin(), missing.end()})));
    }
    return found;
  }

  /// Labels each item, case and axis for which keep(item, case, axis) holds.
  template <class Rule, class Keep>
  Subsystem::Labels label(const Rule& rule, const std::vector<std::string>& wanted,
                          const std::vector<std::string>& items, std::string_view kind,
                          Keep&& keep) const {
    const auto cases = names_of(structure.cases, &Structure::LoadCase::name);
    const auto limited_cases = positions(rule.cases, cases, "load case");
    const auto axes = parse_axes(rule.directions, where);
    Subsystem::Labels labels;
    for (const std::size_t item : positions(wanted, items, kind)) {
      for (const std::size_t c : limited_cases) {
        for (const std::size_t axis : axes) {
          if (keep(item, c, axis)) {
            labels.push_back(fmt::format("{}, {}, {}", items[item], "xyz"[axis], cases[c]));
          }
        }
      }
    }
    return labels;
  }

  /// Gives the rows their labels.
  LimitedMotions require(Subsystem& subsystem, const char* name, std::size_t number,
                         Subsystem::Labels labels, std::vector<LimitedMotions::Row> rows,
                         const Expression& value, const Expression& bound) const {
    LimitedMotions limited{number == 0 ? name : fmt::format("{}_{}", name, number + 1),
                           std::move(rows)};
    for (std::size_t k = 0; k < labels.size(); ++k) {
      limited.rows[k].label = labels[k];
    }
    if (labels.empty()) {
      subsystem.note(
          {where, fmt::format("the {} limit names no direction that is free to move", limit)});
    } else {
      subsystem.require(limited.name, std::move(labels), (-bound <= value) <= bound, where);
    }
    return limited;
  }
};

}  // namespace

std::vector<LimitedMotions> limit_displacements(
    Subsystem& subsystem, const Structure& structure,
    const std::vector<TrussDesign::DisplacementLimit>& rules, const StructureState& state,
    const Expression& displacement) {
  std::vector<LimitedMotions> limited;
  for (std::size_t k = 0; k < rules.size(); ++k) {
    const auto& rule = rules[k];
    const Selection selection{structure, "displacement",
                              rule.where.file.empty() ? structure.where : rule.where};
    std::vector<std::size_t> entries;
    auto labels =
        selection.label(rule, rule.nodes, names_of(structure.nodes, &Structure::Node::id), "node",
                        [&](std::size_t node, std::size_t c, std::size_t axis) {
                          const std::size_t entry = structure.displacement_entry(node, c) + axis;
                          entries.resize(entries.size() + (state.is_movable(entry) ? 1 : 0), entry);
                          return state.is_movable(entry);
                        });
    std::vector<LimitedMotions::Row> rows(entries.size());
    for (std::size_t row = 0; row < rows.size(); ++row) {
      rows[row].entry = entries[row];
    }
    limited.push_back(selection.require(subsystem, "deflection", k, std::move(labels),
                                        std::move(rows), take(displacement, entries), rule.limit));
  }
  return limited;
}

std::vector<LimitedMotions> limit_drifts(Subsystem& subsystem, const Structure& structure,
                                         const std::vector<FrameDesign::DriftLimit>& rules,
                                         const StructureState& state,
                                         const Expression& displacement) {
  std::vector<LimitedMotions> limited;
  for (std::size_t k = 0; k < rules.size(); ++k) {
    const auto& rule = rules[k];
    const Selection selection{structure, "drift",
                              rule.where.file.empty() ? structure.where : rule.where};
    std::vector<std::size_t> members;
    std::vector<LimitedMotions::Row> rows;
    std::array<std::vector<std::size_t>, 2> ends;
    const auto keep = [&](std::size_t member, std::size_t c, std::size_t axis) {
      const std::size_t a =
          structure.displacement_entry(structure.members[member].nodes[0], c) + axis;
      const std::size_t b =
          structure.displacement_entry(structure.members[member].nodes[1], c) + axis;
      if (!state.is_movable(a) && !state.is_movable(b)) {
        return false;
      }
      members.push_back(member);
      rows.push_back({.entry = b, .other_entry = a, .member = member});
      ends[0].push_back(a);
      ends[1].push_back(b);
      return true;
    };
    auto labels = selection.label(
        rule, rule.members, names_of(structure.members, &Structure::Member::id), "member", keep);
    limited.push_back(
        selection.require(subsystem, "drift", k, std::move(labels), std::move(rows),
                          (take(displacement, ends[1]) - take(displacement, ends[0])) /
                              member_lengths(structure, members),
                          rule.limit));
  }
  return limited;
}

}  // namespace corbel::subsystems::detail
