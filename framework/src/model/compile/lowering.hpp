#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "formula/lists.hpp"
#include "model/catalog.hpp"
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
  };

  Graph graph{};
  std::shared_ptr<const Copies> copies{};
  std::shared_ptr<const Catalog> variables{};
  std::shared_ptr<const Catalog> rows{};
  std::shared_ptr<const Catalog> outputs{};
  std::vector<RowKind> kinds{};
  std::vector<RowSize> row_sizes{};
  std::vector<Loop> loops{};

  /// The source of the variables, which the varied parameters follow.
  Index design = -1;
  Index objective = -1;
  /// With varied parameters the bounds are slots, so that they can be differentiated.
  Index lower = -1;
  Index upper = -1;

  std::vector<Diagnostic> faults{};
  std::vector<Diagnostic> notes{};

  [[nodiscard]] const Tree& tree() const { return *copies->tree; }
};

/// Works out every operation's value in terms and sources. `varied` are the parameters that are to
/// be differentiated like variables. Faults are collected, but a model past a limit throws
/// InputError.
Lowered lower(const std::shared_ptr<const Tree>& tree, const Resolution& resolution,
              const Parameters& parameters, std::span<const Index> varied);

/// The state of `lower`. An operation that is broken, or depends on one, has no value.
class Lowering {
 public:
  Lowering(const std::shared_ptr<const Tree>& tree, const Resolution& resolution,
           const Parameters& parameters, std::span<const Index> varied);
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

  // counting.cpp: the numbers of copies.
  Value copies(Index id);
  Index count_in(Index term, Index domain, Index lane);
  void settle_constants();

  // cataloguing.cpp: what a solver and a result see.
  void add_variables();
  Index add_range(std::size_t part, Array array);
  void add_objective();
  void add_rows();
  void add_outputs();
  void write_entry(const Catalog::Entry& entry, const Value& value, Index shift,
                   std::vector<Store>& stores);

  const Tree& tree_;
  const Resolution& resolution_;
  const Parameters& parameters_;
  std::span<const Index> varied_;
  Lowered result_;
  Graph& graph_ = result_.graph;
  Lists lists_{graph_};
  std::shared_ptr<Copies> copies_;
  std::vector<std::optional<Value>> values_;
  std::vector<bool> faulted_;
  /// The source of each component, by its declaration.
  std::unordered_map<Index, Index> components_;

  /// While the copies are counted: the scopes of each batch, all copies so far, and the values of
  /// the sources before `settled_`.
  std::vector<Index> batch_sizes_;
  std::int64_t subsystems_ = 0;
  std::vector<double> constants_;
  Index settled_ = 0;
};

}  // namespace corbel::detail::engine
