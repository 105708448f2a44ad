#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "corbel/component.hpp"
#include "formula/limits.hpp"
#include "formula/node.hpp"
#include "numerics/state_system.hpp"

namespace corbel::detail::engine {

/// Numbers by name, looked up without making a string.
class NameTable {
 public:
  /// False if the name is taken.
  bool add(const std::string& name, Index number) {
    return numbers_.try_emplace(name, number).second;
  }
  /// -1 if there is none.
  [[nodiscard]] Index find(std::string_view name) const {
    const auto found = numbers_.find(name);
    return found == numbers_.end() ? -1 : found->second;
  }

 private:
  struct Hash : std::hash<std::string_view> {
    using is_transparent = void;
  };
  std::unordered_map<std::string, Index, Hash, std::equal_to<>> numbers_;
};

/// What stands in the brackets of a path, in place of numbers.
struct LabelSet {
  std::vector<std::string> texts{};
  NameTable positions{};
};

/// A component as it was declared. With a factory, `prototype` only shows what the others are like.
struct ComponentType {
  Component prototype{};
  ComponentFactory factory{};
  /// Set if the component is a state system, which the factory then wraps.
  StateSystemFactory states{};
  bool has_spectra = false;
  Index outputs = 0;
};

/// One call on a Subsystem.
struct Declaration {
  enum class Kind : std::uint8_t {
    parameter,
    variable,
    output,
    input,
    dealt,
    constraint,
    objective,
    /// Makes its subsystem a batch. As a value it is the copy's index.
    copies,
    component,
    component_output,
  };

  Kind kind = Kind::parameter;
  Index scope = 0;
  std::string name{};
  Location where{};
  /// A variable has lower, upper and start, each of which may be null.
  std::vector<NodePtr> formulas{};
  /// A parameter's value.
  std::vector<double> numbers{};
  bool is_list = false;
  std::shared_ptr<const LabelSet> labels{};
  /// An output's first guess.
  std::optional<double> start{};
  /// How a list is dealt.
  std::vector<std::size_t> counts{};
  std::shared_ptr<const ComponentType> component{};
  /// A component's output: the component's declaration, and the range among its outputs.
  Index producer = -1;
  Index first = 0;
  Index size = 1;

  [[nodiscard]] bool is_output() const {
    return (kind == Kind::output || kind == Kind::component_output) && !name.empty();
  }
};

/// One subsystem, or one batch of copies.
struct Scope {
  std::string name{};
  Location where{};
  Index parent = -1;
  Index depth = 0;
  /// The nearest scope, from this one up, that has copies; or the root.
  Index batch = 0;
  /// The declaration of this scope's copies, if it has any.
  Index copies = -1;
  /// Three separate name spaces: two of declarations, and one of scopes.
  NameTable values{};
  NameTable constraints{};
  NameTable children{};
};

/// All that the user has declared. It only ever grows, and a parent comes before its children.
struct Tree {
  /// Tells this model's expressions from another's.
  std::uint64_t serial = 0;
  std::vector<Scope> scopes{};
  std::vector<Declaration> declarations{};
  Index objective = -1;
  bool maximizes = false;
  std::vector<Diagnostic> faults{};
  std::vector<Diagnostic> notes{};
  /// By declaration.
  std::map<Index, Unit> units{};
  /// What the model's fingerprint takes in place of some declarations; nothing leaves one out.
  std::map<Index, std::optional<Declaration>> digested_as{};
  /// The lists of variables whose entries are each a child's to design. An entry is that of a copy
  /// of a batch, or else a child of its own.
  struct Delegation {
    Index batch;
    /// By copy.
    std::vector<std::size_t> entries;
  };
  std::map<Index, std::vector<Delegation>> delegated{};

  [[nodiscard]] Index batch_of(Index declaration) const {
    return scopes[declarations[declaration].scope].batch;
  }
  [[nodiscard]] Index common_ancestor(Index a, Index b) const;

  /// The value at a path such as `a.b.c` below a scope, or -1.
  [[nodiscard]] Index find_value(Index scope, std::string_view path) const;

  /// Paths without copy numbers.
  [[nodiscard]] std::string scope_path(Index scope) const;
  [[nodiscard]] std::string path(Index declaration) const;
  /// For messages: "constraint 'outer.buckling'", with the path given or else the bare one.
  [[nodiscard]] std::string called(Index declaration, std::string path = {}) const;
  [[nodiscard]] std::vector<std::string> paths_of(Declaration::Kind kind) const;
};

/// `parent.name`, or `name` alone under the root.
std::string joined(const std::string& parent, std::string_view name);

}  // namespace corbel::detail::engine
