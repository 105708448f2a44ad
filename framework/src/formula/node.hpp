#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "corbel/expression.hpp"
#include "formula/op.hpp"
#include "formula/unit.hpp"

namespace corbel::detail {

using NodePtr = std::shared_ptr<const Node>;

/// An expression as the user wrote it. Study stores hold a digest of the numbers of its kinds,
/// signs and operations, so these keep their values.
struct Node {
  /// Stands for a formula whose fault has been reported already.
  struct Invalid {};
  struct Name {
    std::string path;
    Location where;
  };
  /// A declaration of the model with that serial number.
  struct Reference {
    std::uint64_t model;
    std::size_t declaration;
  };
  struct Sum {};
  struct Concat {};
  struct Take {
    std::vector<std::size_t> positions;
  };
  /// Compares each operand with the next.
  struct Comparison {
    enum class Sign { less, less_equal, equal, greater_equal, greater };
    std::vector<Sign> signs;
    /// Set by Relation::relative_to; otherwise 0.
    double size = 0;
    /// Whether the violation is relative to the sides or the slopes, once those are known.
    bool by_slopes = false;
  };
  enum class Call { minimum, maximum, previous, next, entry, interpolate, spline };
  /// A unit stands for its size.
  using Content =
      std::variant<Invalid, double, std::vector<double>, std::unique_ptr<Name>, Reference,
                   engine::Op, Sum, Concat, Take, Comparison, Call, std::unique_ptr<Unit>>;

  Node(Content its_content, std::vector<NodePtr> its_operands)
      : content(std::move(its_content)), operands(std::move(its_operands)) {}
  /// Frees a chain of any length without recursion.
  ~Node();

  template <class Kind>
  [[nodiscard]] const Kind* as() const {
    return std::get_if<Kind>(&content);
  }

  Content content;
  std::vector<NodePtr> operands;
};

/// The way into the public handles.
struct Access {
  template <class Handle>
  static const NodePtr& node(const Handle& handle) {
    return handle.node_;
  }
  template <class Handle = Expression>
  static Handle make(Node::Content content, std::vector<NodePtr> operands = {}) {
    return Handle(std::make_shared<const Node>(std::move(content), std::move(operands)));
  }
  template <class Handle, class... Parts>
  static Handle construct(Parts&&... parts) {
    return Handle(std::forward<Parts>(parts)...);
  }
  template <class Handle>
  static auto& description(const Handle& subsystem) {
    return *subsystem.description_;
  }
  template <class Handle>
  static std::size_t scope(const Handle& subsystem) {
    return subsystem.id_;
  }
};

/// An expression that refers to `path` (`A1`, `segment.volume`, `index`, `pi`), to be looked up
/// from the subsystem that uses it.
Expression named(std::string path, Location where);

/// The number times the unit. Throws InputError.
Expression quantity(double number, std::string_view unit, const Location& where);

/// `Relation::relative_to_slopes` for a row of a flat file. The bound enters a study's digest.
Relation relative_to_slopes(const Relation& relation, double bound);

/// Stands in for a formula that could not be read, so that the rest of the model can still be
/// checked. Whatever depends on it is passed over in silence.
Expression invalid_expression();

}  // namespace corbel::detail
