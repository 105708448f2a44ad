#include "model/compile/ownership.hpp"

namespace corbel::detail::engine {
namespace {

/// For one copy of a delegated list, whose variables begin at `first`.
void delegate_entries(const Copies& copies, const std::vector<Tree::Delegation>& delegations,
                      const std::vector<Index>& first_node, Index lane, Index first, Index size,
                      Hierarchy& hierarchy) {
  for (const auto& [batch, entries] : delegations) {
    for (Index copy = 0; copy < count_of(entries); ++copy) {
      hierarchy.designer[first + entries[copy]] =
          first_node[batch] + copies.offsets(batch)(lane) + copy;
    }
  }
  for (Index i = first; i < first + size; ++i) {
    if (hierarchy.designer[i] == hierarchy.owner[i]) {
      hierarchy.designer[i] = count_of(hierarchy.parent);
      hierarchy.parent.push_back(hierarchy.owner[i]);
    }
  }
}

}  // namespace

Hierarchy hierarchy_of(const Copies& copies, const Catalog& variables, std::span<const Kink> kinks,
                       const Domains& domains) {
  const Tree& tree = *copies.tree;
  Hierarchy hierarchy;
  if (tree.scopes.size() == 1 && tree.delegated.empty()) {
    return hierarchy;
  }
  std::vector<Index> first_node(tree.scopes.size());
  for (Index scope = 1; scope < count_of(tree.scopes); ++scope) {
    const Index parent = tree.scopes[scope].parent;
    const Offsets children = copies.offsets(scope);
    first_node[scope] = count_of(hierarchy.parent);
    for (Index lane = 0; lane < copies.count(parent); ++lane) {
      hierarchy.parent.insert(hierarchy.parent.end(), length_at(children, lane),
                              first_node[parent] + lane);
    }
  }
  hierarchy.owner.resize(variables.size());
  for (const Catalog::Entry& entry : variables.entries()) {
    const Declaration& declared = tree.declarations[entry.declaration];
    const Index lanes = copies.count(declared.scope);
    for (Index lane = 0; lane < lanes; ++lane) {
      std::fill_n(hierarchy.owner.begin() + entry.starts(lane), declared.size,
                  first_node[declared.scope] + lane);
    }
  }
  for (const Kink& kink : kinks) {
    Index scope = tree.declarations[kink.origin].scope;
    while (!domains.contains(copies.domain_of(scope), kink.domain)) {
      scope = tree.scopes[scope].parent;
    }
    for (Index lane = 0; lane < domains.lanes(kink.domain); ++lane) {
      hierarchy.owner.push_back(first_node[scope] +
                                domains.lane_in(copies.domain_of(scope), kink.domain, lane));
    }
  }
  if (!tree.delegated.empty()) {
    hierarchy.designer = hierarchy.owner;
  }
  for (const Catalog::Entry& entry : variables.entries()) {
    const Declaration& declared = tree.declarations[entry.declaration];
    const auto found = tree.delegated.find(entry.declaration);
    for (Index lane = 0; found != tree.delegated.end() && lane < copies.count(declared.scope);
         ++lane) {
      delegate_entries(copies, found->second, first_node, lane, entry.starts(lane), declared.size,
                       hierarchy);
    }
  }
  return hierarchy;
}

std::vector<bool> read_by_objective(const Program& program) {
  const Graph& graph = program.graph;
  std::vector<char> is_read(program.linked_slots);
  is_read[graph.source(program.objective).first] = 1;
  for (const Index id : program.behind_objective) {
    const Source& source = graph.source(id);
    const Pattern& inputs = program.links[id].inputs;
    for (Index row = source.size - 1; row >= 0; --row) {
      for (Index k = inputs.begin(row); is_read[source.first + row] != 0 && k < inputs.end(row);
           ++k) {
        is_read[inputs.columns[k]] = 1;
      }
    }
    // The links of a large component hold only a part of its Jacobian.
    if (source.kind == Source::Kind::component && program.layout.has_remainder) {
      const Source& input = graph.source(source.input);
      std::fill_n(is_read.begin() + input.first, input.size, 1);
    }
  }
  const Source& design = graph.source(program.design);
  const auto first = is_read.begin() + design.first;
  return {first, first + program.variables->size() + program.variant.kinks};
}

}  // namespace corbel::detail::engine
