#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/strong_components.hpp>
#include <boost/range/adaptor/reversed.hpp>
#include <numeric>

#include "formula/postorder.hpp"
#include "model/compile/resolution.hpp"

namespace corbel::detail::engine {
namespace {

/// The strongly connected component of each operation. Tarjan's algorithm numbers them so that
/// operands come first.
std::vector<Index> strong_components_of(const Resolution& resolution) {
  std::vector<std::pair<std::size_t, std::size_t>> edges;
  edges.reserve(resolution.operand_list.size());
  for (Index id = 0; id < count_of(resolution.operations); ++id) {
    for (const Index operand : resolution.operands(id)) {
      edges.emplace_back(id, operand);
    }
  }
  const boost::compressed_sparse_row_graph<> graph(boost::edges_are_sorted, edges.begin(),
                                                   edges.end(), resolution.operations.size(),
                                                   edges.size());
  std::vector<Index> components(resolution.operations.size());
  if (!components.empty()) {
    boost::strong_components(graph, boost::make_iterator_property_map(
                                        components.begin(), get(boost::vertex_index, graph)));
  }
  return components;
}

class Ordering {
 public:
  Ordering(const Tree& tree, Resolution& resolution)
      : tree_(tree),
        resolution_(resolution),
        operations_(resolution.operations),
        components_(strong_components_of(resolution)),
        progress_(operations_.size(), Progress::waiting) {}

  void run() {
    std::vector<Index>& order = resolution_.order;
    order.resize(operations_.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [&](Index a, Index b) { return components_[a] < components_[b]; });
    for (auto begin = order.begin(); begin != order.end();) {
      const auto end = std::find_if(
          begin, order.end(), [&](Index id) { return components_[id] != components_[*begin]; });
      const auto operands = resolution_.operands(*begin);
      if (end - begin > 1 || std::count(operands.begin(), operands.end(), *begin) > 0) {
        order_cycle({begin, end});
      } else {
        find_whether_fixed(*begin);
      }
      begin = end;
    }
    check_bounds();
    find_links();
    put_counts_first();
  }

 private:
  using Declared = Declaration::Kind;
  enum class Progress : std::uint8_t { waiting, entered, done };

  [[nodiscard]] const Declaration* declaration(Index id) const {
    return id < count_of(tree_.declarations) ? &tree_.declarations[id] : nullptr;
  }
  [[nodiscard]] bool is(Index id, Declared kind) const {
    return declaration(id) != nullptr && declaration(id)->kind == kind;
  }
  [[nodiscard]] bool has_start(Index id) const {
    return declaration(id) != nullptr && declaration(id)->start;
  }

  void must_be_fixed(Index id, const std::string& subject) {
    resolution_.faults.push_back(
        {declaration(id)->where,
         subject + " may depend on parameters alone, not on variables, components or loops"});
  }

  void find_whether_fixed(Index id) {
    Operation& operation = operations_[id];
    const auto operands = resolution_.operands(id);
    operation.fixed = !is(id, Declared::variable) && !is(id, Declared::component) &&
                      std::all_of(operands.begin(), operands.end(),
                                  [&](Index operand) { return operations_[operand].fixed; });
    if (is(id, Declared::copies) && !operation.fixed) {
      must_be_fixed(id, tree_.called(id));
      operation.broken = operation.fixed = true;
    }
    check_shaping_operands(id);
  }

  void check_shaping_operands(Index id) {
    Operation& operation = operations_[id];
    for (const Index operand : resolution_.shaping_operands(id)) {
      if (!operations_[operand].fixed && !std::exchange(operation.broken, true)) {
        const bool is_entry = *operation.node->as<Node::Call>() == Node::Call::entry;
        must_be_fixed(operation.declaration,
                      "in " + tree_.called(operation.declaration) +
                          (is_entry ? ": the number of an entry" : ": the points of a table"));
      }
    }
  }

  void order_cycle(std::span<Index> members) {
    Cycle cycle;
    std::copy_if(members.begin(), members.end(), std::back_inserter(cycle.outputs), [&](Index id) {
      return declaration(id) != nullptr &&
             (declaration(id)->is_output() || is(id, Declared::input));
    });
    const auto count = std::find_if(members.begin(), members.end(),
                                    [&](Index id) { return is(id, Declared::copies); });
    if (count != members.end()) {
      must_be_fixed(*count, tree_.called(*count));
    } else if (!find_recurrence(members, cycle) && !find_sweep(members, cycle.torn)) {
      resolution_.faults.push_back(
          {declaration(members[0])->where,
           "there is a loop through " + listed(tree_, cycle.outputs) +
               "; if that is meant, give an output on each way round it a start value"});
    } else {
      for (const Index id : members) {
        operations_[id].fixed = false;
      }
      for (const Index id : members) {
        check_shaping_operands(id);
      }
      // For now these are the first and last operations; put_counts_first gives their positions.
      cycle.begin = members.front();
      cycle.end = members.back();
      resolution_.cycles.push_back(std::move(cycle));
      return;
    }
    for (const Index id : members) {
      operations_[id].broken = true;
    }
  }

  /// Whether each copy's operation reads that copy's numbers alone.
  [[nodiscard]] bool stays_in_copy(Index id) const {
    using Kind = Operation::Kind;
    const Kind kind = operations_[id].kind;
    if (kind == Kind::call) {
      return resolution_.operands(id).size() > 1 &&
             *operations_[id].node->as<Node::Call>() != Node::Call::entry;
    }
    return kind == Kind::function || kind == Kind::scale || is(id, Declared::output) ||
           is(id, Declared::input);
  }

  /// Orders the members as one copy's work, if every way round them leads to the same neighbour.
  bool find_recurrence(std::span<Index> members, Cycle& cycle) {
    const auto is_shift = [&](Index id) { return operations_[id].kind == Operation::Kind::shift; };
    std::vector<Index> shifts;
    std::copy_if(members.begin(), members.end(), std::back_inserter(shifts), is_shift);
    const auto fits = [&](Index id) {
      return is_shift(id) ? operations_[id].number == operations_[shifts[0]].number
                          : stays_in_copy(id);
    };
    if (shifts.empty() || !std::ranges::all_of(members, fits)) {
      return false;
    }
    std::vector<Index> work;
    bool acyclic = true;
    const auto enter = [&](Index id) {
      if (components_[id] != components_[members[0]] || progress_[id] == Progress::done) {
        return false;
      }
      acyclic = acyclic && progress_[id] == Progress::waiting;
      return std::exchange(progress_[id], Progress::entered) == Progress::waiting;
    };
    for (const Index root : members) {
      in_postorder(
          root, enter,
          [&](Index id) {
            return is_shift(id) ? std::span<const Index>() : resolution_.operands(id);
          },
          [&](Index id) {
            progress_[id] = Progress::done;
            work.push_back(id);
          });
    }
    for (const Index id : members) {
      progress_[id] = Progress::waiting;
    }
    if (acyclic) {
      std::copy(work.begin(), work.end(), members.begin());
      cycle.torn = std::move(shifts);
    }
    return cycle.is_recurrence = acyclic;
  }

  /// Marks the outputs that have a long line of others both before and after them. Where there are
  /// many, as when storeys hand their loads down, the Jacobian would be dense.
  void find_links() {
    constexpr Index long_line = 32;
    constexpr Index many = 64;
    if (count_of(tree_.scopes) < many) {
      return;
    }
    const std::vector<Index>& order = resolution_.order;
    const auto counts = [&](Index id) {
      return is(id, Declared::output) && !operations_[id].fixed;
    };
    std::vector<Index> before(order.size());
    std::vector<Index> after(order.size());
    std::vector<Index> members(order.size());
    for (const Index id : order) {
      ++members[components_[id]];
      for (const Index operand : resolution_.operands(id)) {
        before[id] = std::max(before[id], before[operand] + (counts(operand) ? 1 : 0));
      }
    }
    std::vector<Index> links;
    for (const Index id : boost::adaptors::reverse(order)) {
      for (const Index operand : resolution_.operands(id)) {
        after[operand] = std::max(after[operand], after[id] + (counts(id) ? 1 : 0));
      }
      if (counts(id) && members[components_[id]] == 1 &&
          std::min(before[id], after[id]) >= long_line) {
        links.push_back(id);
      }
    }
    for (const Index id : links) {
      operations_[id].is_link = count_of(links) >= many;
    }
  }

  /// Orders the members so that only outputs with a start are read before they are computed.
  /// Those inside batches go first: what remains unknown is then what has the fewest copies.
  bool find_sweep(std::span<Index> members, std::vector<Index>& torn) {
    std::vector<Index> started;
    std::copy_if(members.begin(), members.end(), std::back_inserter(started),
                 [&](Index id) { return has_start(id); });
    std::stable_sort(started.begin(), started.end(), [&](Index a, Index b) {
      return tree_.scopes[tree_.batch_of(a)].depth > tree_.scopes[tree_.batch_of(b)].depth;
    });
    std::vector<Index> sweep;
    bool acyclic = true;
    for (const Index root : started) {
      const auto enter = [&](Index id) {
        if (components_[id] != components_[root] || progress_[id] == Progress::done) {
          return false;
        }
        if (has_start(id) && progress_[root] != Progress::waiting) {
          torn.push_back(id);
          return false;
        }
        acyclic = acyclic && progress_[id] == Progress::waiting;
        return std::exchange(progress_[id], Progress::entered) == Progress::waiting;
      };
      in_postorder(
          root, enter, [&](Index id) { return resolution_.operands(id); },
          [&](Index id) {
            progress_[id] = Progress::done;
            sweep.push_back(id);
          });
    }
    if (!acyclic || sweep.size() != members.size()) {
      return false;
    }
    std::copy(sweep.begin(), sweep.end(), members.begin());
    std::sort(torn.begin(), torn.end());
    torn.erase(std::unique(torn.begin(), torn.end()), torn.end());
    return true;
  }

  void check_bounds() {
    constexpr std::array parts{"the lower bound of ", "the upper bound of ", "the start of "};
    for (Index id = 0; id < count_of(tree_.declarations); ++id) {
      for (std::size_t k = 0; is(id, Declared::variable) && k < parts.size(); ++k) {
        Index& formula = resolution_.formulas.columns[resolution_.formulas.begin(id) + k];
        if (formula >= 0 && !operations_[formula].fixed) {
          must_be_fixed(id, parts[k] + tree_.called(id));
          formula = -1;
        }
      }
    }
  }

  void put_counts_first() {
    std::vector<Index>& order = resolution_.order;
    for (std::size_t k = order.size(); k-- > 0;) {
      const Index id = order[k];
      Operation& operation = operations_[id];
      operation.structural = operation.structural || is(id, Declared::copies);
      if (!operation.broken) {
        for (const Index operand :
             operation.structural ? resolution_.operands(id) : resolution_.shaping_operands(id)) {
          operations_[operand].structural = true;
        }
      }
    }
    const auto rest = std::stable_partition(order.begin(), order.end(),
                                            [&](Index id) { return operations_[id].structural; });
    resolution_.structural = static_cast<Index>(rest - order.begin());
    auto from = rest;
    for (Cycle& cycle : resolution_.cycles) {
      from = std::find(from, order.end(), cycle.begin);
      cycle.begin = static_cast<Index>(from - order.begin());
      cycle.end = static_cast<Index>(std::find(from, order.end(), cycle.end) - order.begin()) + 1;
    }
  }

  const Tree& tree_;
  Resolution& resolution_;
  std::vector<Operation>& operations_;
  std::vector<Index> components_;
  std::vector<Progress> progress_;
};

}  // namespace

void put_in_order(const Tree& tree, Resolution& resolution) { Ordering(tree, resolution).run(); }

}  // namespace corbel::detail::engine
