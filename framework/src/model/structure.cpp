#include "model/structure.hpp"

#include "formula/postorder.hpp"

namespace corbel::detail::engine {
namespace {

// The readers of an operation are the scopes whose constraints depend on it. If they lie on one
// line from the root, the deepest stands for them all.
constexpr Index no_readers = -1;
constexpr Index scattered_readers = -2;

Index united_readers(const Tree& tree, Index a, Index b) {
  if (a == no_readers || b == no_readers) {
    return a == no_readers ? b : a;
  }
  if (a == scattered_readers || b == scattered_readers ||
      tree.common_ancestor(a, b) != std::min(a, b)) {
    return scattered_readers;
  }
  return std::max(a, b);
}

std::vector<Index> readers_of(const Tree& tree, const Resolution& resolution) {
  std::vector<Index> readers(resolution.operations.size(), no_readers);
  std::vector<Index> changed;
  for (Index id = 0; id < count_of(tree.declarations); ++id) {
    if (id == tree.objective || tree.declarations[id].kind == Declaration::Kind::constraint) {
      readers[id] = tree.declarations[id].scope;
      changed.push_back(id);
    }
  }
  while (!changed.empty()) {
    const Index id = changed.back();
    changed.pop_back();
    const Operation& operation = resolution.operations[id];
    const bool across_copies = operation.kind == Operation::Kind::over_copies && readers[id] >= 0 &&
                               tree.scopes[readers[id]].batch > operation.viewer;
    for (const Index operand : resolution.operands(id)) {
      const Index united =
          united_readers(tree, readers[operand], across_copies ? scattered_readers : readers[id]);
      if (std::exchange(readers[operand], united) != united) {
        changed.push_back(operand);
      }
    }
  }
  return readers;
}

}  // namespace

std::map<std::pair<Index, Index>, std::set<Index>> couplings_of(const Tree& tree,
                                                                const Resolution& resolution) {
  std::map<std::pair<Index, Index>, std::set<Index>> couplings;
  const Index declarations = count_of(tree.declarations);
  std::vector<Index> last_reader(resolution.operations.size(), -1);
  for (Index id = 0; id < declarations; ++id) {
    const Index reader = tree.declarations[id].scope;
    const auto enter = [&](Index operand) {
      if (resolution.operations[operand].fixed ||
          std::exchange(last_reader[operand], reader) == reader) {
        return false;
      }
      if (operand < declarations && tree.declarations[operand].scope != reader) {
        couplings[{tree.declarations[operand].scope, reader}].insert(operand);
      }
      return operand >= declarations;
    };
    for (const Index operand : resolution.operands(id)) {
      in_postorder(
          operand, enter, [&](Index other) { return resolution.operands(other); }, [](Index) {});
    }
  }
  return couplings;
}

std::vector<Reach> reaches_of(const Tree& tree, const Resolution& resolution) {
  const std::vector<Index> readers = readers_of(tree, resolution);
  std::vector<Reach> reaches(tree.declarations.size(), Reach::unused);
  for (Index id = 0; id < count_of(reaches); ++id) {
    const Index scope = tree.declarations[id].scope;
    if (readers[id] != no_readers) {
      reaches[id] =
          united_readers(tree, readers[id], scope) == scope ? Reach::local : Reach::global;
    }
  }
  return reaches;
}

}  // namespace corbel::detail::engine
