#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "formula/kinks.hpp"
#include "model/catalog.hpp"
#include "model/compile/variant.hpp"
#include "model/parameters.hpp"
#include "problem/problem.hpp"

namespace corbel::detail::engine {

/// A model as arithmetic, for given numbers of copies and lengths of lists.
struct Lowered {
  /// A cycle of the resolution, with the first guess for each of its unknowns.
  struct Loop {
    Index source = 0;
    std::vector<Index> outputs{};
    std::vector<double> guesses{};
    /// A recurrence: whether it runs from the last copy to the first.
    bool backwards = false;
  };
  /// Where a table is read along one axis.
  struct Reading {
    Index origin = 0;
    Index domain = 0;
    /// The coordinate, and the least and the greatest of the table's points.
    std::array<Index, 3> terms{};
  };

  Graph graph{};
  std::shared_ptr<const Copies> copies{};
  std::shared_ptr<const Catalog> variables{};
  std::shared_ptr<const Catalog> rows{};
  std::shared_ptr<const Catalog> outputs{};
  std::vector<RowKind> kinds{};
  std::vector<RowSize> row_sizes{};
  std::vector<Loop> loops{};
  std::vector<Reading> readings{};
  std::vector<Kink> kinks{};
  Index kink_lanes = 0;

  /// The source of the variables, which those of an epigraph and the varied parameters follow.
  Index design = -1;
  /// An epigraph's source of the kinks' modes.
  Index modes = -1;
  Index objective = -1;
  /// With varied parameters the bounds are slots, so that they can be differentiated.
  Index lower = -1;
  Index upper = -1;

  std::vector<Diagnostic> faults{};
  std::vector<Diagnostic> notes{};

  [[nodiscard]] const Tree& tree() const { return *copies->tree; }
  /// Whether some loop is no recurrence, and so is solved by iteration.
  [[nodiscard]] bool iterates() const {
    return std::ranges::any_of(
        loops, [&](const Loop& loop) { return graph.source(loop.source).carried == 0; });
  }
};

/// Works out every operation's value in terms and sources. Faults are collected, but a model past a
/// limit throws InputError.
Lowered lower(const std::shared_ptr<const Tree>& tree, const Resolution& resolution,
              const Parameters& parameters, const Variant& variant);

/// The state of `lower`. An operation that is broken, or depends on one, has no value.
class Lowering {
 public:
  Lowering(const std::shared_ptr<const Tree>& tree, const Resolution& resolution,
           const Parameters& parameters, const Variant& variant);
  Lowered run() &&;

 private:
  /// The lengths of a loop's unknown.
  struct Shape {
    Offsets lengths;
    bool is_list;
  };
  enum class Sweep { closed, reshaped, failed };

  /// Runs `work`, and turns a Refusal into a fault of the declaration.
  template <class Work>
  void attempt(Index declaration, Work&& work) {
    graph_.origin = declaration;
    try {
      work();
    } catch (const TooLarge&) {
      throw;
    } catch (const Refusal& refusal) {
      add_fault(refusal.what());
    }
  }
  void add_fault(const std::string& message);
  [[nodiscard]] Index domain_of(Index declaration) const {
    return copies_->domain_of(tree_.declarations[declaration].scope);
  }

  // lowering.cpp: the operations.
  std::optional<Value> value_of(Index id);
  [[nodiscard]] std::vector<Value> values_of(std::span<const Index> operations) const;
  Value value_of_formula(Index id);
  Value value_of_declaration(Index id);
  Value read_evenly(Index source, Index domain, Index size, const LaneMap& starts, bool is_list);
  Value parameter(Index id);
  Value component(Index id);

  // cycles.cpp: the loops.
  void lower_cycle(const Cycle& cycle);
  Sweep try_sweep(const Cycle& cycle, std::vector<Shape>& shapes);
  void close_loop(Lowered::Loop loop, std::vector<Store> results);
  void abandon_from(Index source);
  void abandon(const Cycle& cycle, Index first_source);

  // neighbours.cpp: the chains.
  [[nodiscard]] LaneMap neighbours(Index batch, Index step) const;
  Value has_neighbour(const Operation& operation);
  void lower_recurrence(const Cycle& cycle);
  bool prepare_operands(const Cycle& cycle);
  void hand_over(Index id);
  /// An operation's value, as the declaration at hand reads it.
  [[nodiscard]] const Value& operand(Index id) const;

  // calls.cpp: min, max, entries and tables.
  Value call(Index id);
  Value maximum(std::vector<Value> operands);
  Value entry(const Value& list, Index number);
  void store_table_points();
  bool knots_fall(const std::vector<Index>& knots, Index domain);
  Value table(const std::vector<Value>& operands, bool is_spline);

  // counting.cpp: the numbers of copies.
  Value copies(Index id);
  Index count_in(Index term, Index domain, Index lane);
  void settle_constants();

  // cataloguing.cpp: what a solver and a result see.
  void add_variables();
  Index add_range(std::size_t part, Array array);
  void add_objective();
  void add_rows();
  void add_epigraph_rows();
  void add_outputs();
  void write_entry(const Catalog::Entry& entry, const Value& value, Index shift,
                   std::vector<Store>& stores);

  const Tree& tree_;
  const Resolution& resolution_;
  const Parameters& parameters_;
  const Variant& variant_;
  Lowered result_;
  Graph& graph_ = result_.graph;
  Lists lists_{graph_};
  Kinks kinks_{graph_, lists_};
  std::shared_ptr<Copies> copies_;
  std::vector<std::optional<Value>> values_;
  std::vector<bool> faulted_;
  /// The source of each component, by its declaration.
  std::unordered_map<Index, Index> components_;
  /// The links of long chains, as their slots hold them.
  std::unordered_map<Index, Value> handed_over_;

  /// While the copies are counted: the scopes of each batch, all copies so far, and the values of
  /// the sources before `settled_`.
  std::vector<Index> batch_sizes_;
  std::int64_t subsystems_ = 0;
  std::vector<double> constants_;
  Index settled_ = 0;
};

}  // namespace corbel::detail::engine
