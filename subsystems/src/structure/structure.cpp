#include "structure/structure.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "structure/limits.hpp"

namespace corbel::subsystems::detail {

namespace {

bool moves(const Structure::Node& node) {
  return node.formulas[0] || node.formulas[1] || node.formulas[2];
}

}  // namespace

bool Structure::has_shape() const { return std::any_of(nodes.begin(), nodes.end(), moves); }

std::vector<std::vector<std::size_t>> Structure::members_by_group() const {
  std::vector<std::vector<std::size_t>> found(groups.size());
  for (std::size_t m = 0; m < members.size(); ++m) {
    found[members[m].group].push_back(m);
  }
  return found;
}

std::vector<double> Structure::group_lengths() const {
  std::vector<double> lengths(groups.size());
  for (const Member& member : members) {
    lengths[member.group] += norm(span(member));
  }
  return lengths;
}

void Structure::check_length(const Member& member, const Location& place) const {
  const Node& a = nodes[member.nodes[0]];
  const Node& b = nodes[member.nodes[1]];
  const double length = norm(span(member));
  if (!std::isfinite(length)) {
    throw InputError(place, fmt::format("member {} has no finite length", member.id));
  }
  if (length <= 1e-12 * norm(a.position) && (&a == &b || !(moves(a) || moves(b)))) {
    throw InputError(place, fmt::format("member {} has zero length: nodes {} and {} coincide",
                                        member.id, a.id, b.id));
  }
}

void Structure::check_size(std::size_t load_cases) const {
  if (members.empty()) {
    throw InputError(where, fmt::format("the {} has no members", noun()));
  }
  if (load_cases * (nodes.size() + members.size()) > max_truss_responses) {
    throw InputError(where,
                     fmt::format("{} load cases times {} nodes and members is past the "
                                 "limit of {}",
                                 load_cases, nodes.size() + members.size(), max_truss_responses));
  }
}

}  // namespace corbel::subsystems::detail
