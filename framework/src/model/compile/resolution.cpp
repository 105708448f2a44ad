#include "model/compile/resolution.hpp"

#include <numbers>
#include <set>

#include "formula/postorder.hpp"
#include "problem/suggestion.hpp"

namespace corbel::detail::engine {
namespace {

using Sign = Node::Comparison::Sign;

/// A suggestion takes time in proportion to the model, so only the first unknown names get one.
constexpr std::size_t most_suggestions = 100;

class Resolver {
 public:
  explicit Resolver(const Tree& tree) : tree_(tree), known_(tree.scopes.size()) {
    result_.faults = tree.faults;
    result_.operations.resize(tree.declarations.size());
  }

  Resolution run() && {
    for (current_ = 0; current_ < count_of(tree_.declarations); ++current_) {
      resolve_declaration(tree_.declarations[current_]);
    }
    return std::move(result_);
  }

 private:
  using Kind = Operation::Kind;

  void resolve_declaration(const Declaration& declared) {
    using Declared = Declaration::Kind;
    const Scope& scope = tree_.scopes[declared.scope];
    const bool from_parent = declared.kind == Declared::input || declared.kind == Declared::dealt ||
                             declared.kind == Declared::copies;
    scope_ = from_parent ? std::max(scope.parent, 0) : declared.scope;

    std::vector<Index> needs;
    for (const NodePtr& formula : declared.formulas) {
      if (declared.kind == Declared::constraint) {
        needs = resolve_constraint(*formula);
      } else {
        result_.formulas.columns.push_back(formula ? in_own_unit(formula) : -1);
        // A variable's value does not come from its bounds.
        if (declared.kind != Declared::variable) {
          needs.push_back(result_.formulas.columns.back());
        }
      }
    }
    result_.formulas.end_row();
    if (declared.producer >= 0) {
      needs.push_back(declared.producer);
    }
    const Index batch =
        tree_.scopes[declared.kind == Declared::copies ? scope_ : declared.scope].batch;
    if (batch > 0) {
      needs.push_back(tree_.scopes[batch].copies);
    }
    const bool misplaced = declared.kind == Declared::dealt && scope.copies < 0;
    result_.operations[current_] = with_operands({.broken = misplaced}, needs);
  }

  /// Formulas give SI, but a plain number is in the unit of its declaration already.
  Index in_own_unit(const NodePtr& formula) {
    const Index value = resolved(formula);
    const auto unit = tree_.units.find(current_);
    if (unit == tree_.units.end() || is_plain_number(*formula)) {
      return value;
    }
    return add({.kind = Kind::scale, .op = Op::divide, .number = unit->second.size},
               std::array{value});
  }

  static bool is_plain_number(const Node& node) {
    const Op* op = node.as<Op>();
    const Node& bare = op != nullptr && *op == Op::negate ? *node.operands[0] : node;
    return bare.as<double>() != nullptr || bare.as<std::vector<double>>() != nullptr;
  }

  /// Adds the constraint's comparands, and gives the operations for their values.
  std::vector<Index> resolve_constraint(const Node& relation) {
    std::vector<Index> sides;
    sides.reserve(relation.operands.size());
    for (const NodePtr& side : relation.operands) {
      sides.push_back(resolved(side));
    }
    const std::vector<Sign>& signs = relation.as<Node::Comparison>()->signs;
    const Location& where = tree_.declarations[current_].where;
    if (signs[0] == Sign::less || signs[0] == Sign::greater) {
      return {fault(where, "a constraint cannot be strict; write <= or >=")};
    }
    if (signs.size() > 2 || signs.back() != signs[0]) {
      return {fault(where, "a chain must be a <= b <= c or a >= b >= c")};
    }
    std::vector<Index> values;
    for (std::size_t k = 0; k < signs.size(); ++k) {
      const bool falls = signs[k] == Sign::greater_equal;
      Comparand comparand{.declaration = current_, .equality = signs[k] == Sign::equal};
      if (signs.size() == 2) {
        comparand.part = (k == 0) != falls ? Comparand::Part::lower : Comparand::Part::upper;
      }
      const Index lesser = sides[falls ? k + 1 : k];
      const Index greater = sides[falls ? k : k + 1];
      comparand.value = function(Op::subtract, {lesser, greater});
      find_size(relation, k, comparand);
      // The size from the slopes is known only to a solver.
      const Index unit = relation.as<Node::Comparison>()->by_slopes
                             ? function(Op::larger, {comparand.size, number(1)})
                             : comparand.size;
      comparand.utilisation =
          comparand.equality
              ? function(Op::utilisation, {function(Op::abs, {comparand.value}), number(0), unit})
              : function(Op::utilisation, {lesser, greater, unit});
      result_.comparands.push_back(comparand);
      values.push_back(comparand.value);
    }
    return values;
  }

  /// What the violation of the k-th comparison is relative to.
  void find_size(const Node& relation, std::size_t k, Comparand& comparand) {
    const Node::Comparison& comparison = *relation.as<Node::Comparison>();
    const auto [left, right] =
        std::pair(resolved(relation.operands[k]), resolved(relation.operands[k + 1]));
    const auto is_zero = [&](std::size_t side) {
      const double* literal = relation.operands[side]->as<double>();
      return literal != nullptr && *literal == 0;
    };
    if (comparison.by_slopes) {
      comparand.size = function(Op::larger, {left, right});
      comparand.sized_by = RowSize::sides_or_slopes;
    } else if (comparison.size > 0) {
      // The branch that is not taken gives the size its length.
      comparand.size = function(Op::select, {number(1), number(comparison.size), comparand.value});
    } else if (!is_zero(k) && !is_zero(k + 1)) {
      comparand.size = function(Op::size, {left, right});
    } else if (const NodePtr& other = relation.operands[is_zero(k) ? k + 1 : k];
               is_additive(*other)) {
      const Index largest = largest_term(other);
      comparand.size = function(Op::size, {largest, largest});
    } else {
      comparand.size = function(Op::size, {left, right});
      comparand.sized_by = RowSize::slopes;
    }
  }

  static bool is_additive(const Node& node) {
    const Op* op = node.as<Op>();
    return op != nullptr && (*op == Op::add || *op == Op::subtract);
  }

  Index largest_term(const NodePtr& sum) {
    const auto largest = [&](const NodePtr& node) {
      return is_additive(*node) ? largest_[resolved(node)] : resolved(node);
    };
    in_postorder(
        sum,
        [&](const NodePtr& node) {
          return is_additive(*node) && largest_.try_emplace(resolved(node)).second;
        },
        [](const NodePtr& node) { return std::span(node->operands); },
        [&](const NodePtr& node) {
          largest_[resolved(node)] =
              function(Op::larger, {largest(node->operands[0]), largest(node->operands[1])});
        });
    return largest(sum);
  }

  Index resolved(const NodePtr& root) {
    auto& known = known_[scope_];
    std::vector<Index> operands;
    in_postorder(
        root, [&](const NodePtr& node) { return known.try_emplace(node.get()).second; },
        [](const NodePtr& node) { return std::span(node->operands); },
        [&](const NodePtr& node) {
          operands.clear();
          for (const NodePtr& operand : node->operands) {
            operands.push_back(known[operand.get()]);
          }
          known[node.get()] = translated(*node, operands);
        });
    return known[root.get()];
  }

  Index translated(const Node& node, const std::vector<Index>& operands) {
    if (const auto* op = node.as<Op>()) {
      return add({.kind = Kind::function, .op = *op, .node = &node}, operands);
    }
    if (const auto* call = node.as<Node::Call>()) {
      return *call == Node::Call::previous || *call == Node::Call::next
                 ? neighbour(node, operands)
                 : add({.kind = Kind::call, .node = &node}, operands);
    }
    if (const auto* unit = node.as<std::unique_ptr<Unit>>()) {
      return add({.kind = Kind::number, .number = (*unit)->size, .node = &node}, {});
    }
    if (const auto* literal = node.as<double>()) {
      return number(*literal);
    }
    if (const auto* name = node.as<std::unique_ptr<Node::Name>>()) {
      return look_up(**name);
    }
    if (const auto* reference = node.as<Node::Reference>()) {
      if (reference->model != tree_.serial) {
        return fault(tree_.declarations[current_].where, "it uses an expression of another model");
      }
      const auto declaration = static_cast<Index>(reference->declaration);
      return read(declaration,
                  tree_.common_ancestor(scope_, tree_.declarations[declaration].scope));
    }
    if (const auto* comparison = node.as<Node::Comparison>()) {
      return condition(comparison->signs, operands);
    }
    const Kind kind = node.as<Node::Sum>() != nullptr      ? Kind::sum
                      : node.as<Node::Concat>() != nullptr ? Kind::concat
                      : node.as<Node::Take>() != nullptr   ? Kind::take
                                                           : Kind::numbers;
    return add({.kind = kind, .broken = node.as<Node::Invalid>() != nullptr, .node = &node},
               operands);
  }

  Index neighbour(const Node& node, const std::vector<Index>& operands) {
    const Index batch = tree_.scopes[scope_].batch;
    if (batch == 0) {
      return fault(tree_.declarations[current_].where,
                   "previous() and next() work only in a subsystem with a count");
    }
    const Index copies = tree_.scopes[batch].copies;
    const double step = *node.as<Node::Call>() == Node::Call::next ? 1 : -1;
    const Index exists =
        add({.kind = Kind::has_neighbour, .viewer = batch, .number = step}, std::array{copies});
    const Index shifted = add({.kind = Kind::shift, .viewer = batch, .number = step},
                              std::array{operands[0], copies});
    return add({.kind = Kind::function, .op = Op::select, .node = &node},
               std::array{exists, shifted, operands[1]});
  }

  /// 1 where all the comparisons hold, and 0 elsewhere.
  Index condition(const std::vector<Sign>& signs, const std::vector<Index>& sides) {
    constexpr std::array ops{Op::less, Op::less_equal, Op::equal, Op::less_equal, Op::less};
    Index all = number(1);
    for (std::size_t k = 0; k < signs.size(); ++k) {
      const bool falls = signs[k] > Sign::equal;
      const Index holds = function(ops[static_cast<std::size_t>(signs[k])],
                                   {sides[falls ? k + 1 : k], sides[falls ? k : k + 1]});
      all = function(Op::multiply, {all, holds});
    }
    return all;
  }

  Index look_up(const Node::Name& name) {
    for (Index scope = scope_; scope >= 0; scope = tree_.scopes[scope].parent) {
      if (const Index found = tree_.find_value(scope, name.path); found >= 0) {
        return read(found, scope);
      }
    }
    if (name.path == "pi") {
      return number(std::numbers::pi);
    }
    if (!unknown_.emplace(name.where.line, name.path).second) {
      return add({.kind = Kind::number, .broken = true}, {});
    }
    const std::string hint = name.path == "index" ? "; only a subsystem with a count has one"
                             : unknown_.size() > most_suggestions
                                 ? ""
                                 : did_you_mean(name.path, visible_names());
    return fault(name.where, "unknown name '" + name.path + "'" + hint);
  }

  /// The shortest path to every value from the current scope, the nearest first.
  [[nodiscard]] std::vector<std::string> visible_names() const {
    std::vector<std::vector<std::string>> by_height(tree_.scopes[scope_].depth + 1);
    for (Index id = 0; id < count_of(tree_.declarations); ++id) {
      const Declaration& declared = tree_.declarations[id];
      if (id != current_ && tree_.scopes[declared.scope].values.find(declared.name) == id) {
        const Index from = tree_.common_ancestor(scope_, declared.scope);
        by_height[tree_.scopes[scope_].depth - tree_.scopes[from].depth].push_back(
            tree_.path(id).substr(from == 0 ? 0 : tree_.scope_path(from).size() + 1));
      }
    }
    std::vector<std::string> names;
    for (const auto& level : by_height) {
      names.insert(names.end(), level.begin(), level.end());
    }
    names.emplace_back(tree_.scopes[scope_].batch > 0 ? "index" : "pi");
    return names;
  }

  /// A declaration's value, reached by going down from the scope `from`.
  Index read(Index declaration, Index from) {
    const Index viewer = tree_.scopes[from].batch;
    const Index value =
        viewer == tree_.batch_of(declaration)
            ? declaration
            : add({.kind = Kind::over_copies, .viewer = viewer}, std::array{declaration});
    const auto unit = tree_.units.find(declaration);
    return unit == tree_.units.end()
               ? value
               : add({.kind = Kind::scale, .op = Op::multiply, .number = unit->second.size},
                     std::array{value});
  }

  Index fault(const Location& where, const std::string& message) {
    result_.faults.push_back({where, "in " + tree_.called(current_) + ": " + message});
    return add({.kind = Kind::number, .broken = true}, {});
  }

  Index number(double value) { return add({.kind = Kind::number, .number = value}, {}); }

  Index function(Op op, std::initializer_list<Index> operands) {
    return add({Kind::function, op}, {operands.begin(), operands.size()});
  }

  Index add(const Operation& operation, std::span<const Index> operands) {
    result_.operations.push_back(with_operands(operation, operands));
    return count_of(result_.operations) - 1;
  }

  Operation with_operands(Operation operation, std::span<const Index> operands) {
    operation.declaration = current_;
    operation.first = count_of(result_.operand_list);
    operation.count = count_of(operands);
    result_.operand_list.insert(result_.operand_list.end(), operands.begin(), operands.end());
    return operation;
  }

  const Tree& tree_;
  Resolution result_;
  /// The declaration at hand, and the scope from which its names are looked up.
  Index current_ = 0;
  Index scope_ = 0;
  /// For each scope, the operation that a node has become.
  std::vector<std::unordered_map<const Node*, Index>> known_;
  /// For a sum or difference, the operation for its largest term.
  std::unordered_map<Index, Index> largest_;
  /// By line: a type's unknown name is reported once, however often the type is used.
  std::set<std::pair<int, std::string>> unknown_;
};

}  // namespace

std::span<const Index> Resolution::shaping_operands(Index operation) const {
  if (operations[operation].kind != Operation::Kind::call) {
    return {};
  }
  const std::span<const Index> all = operands(operation);
  switch (*operations[operation].node->as<Node::Call>()) {
    case Node::Call::entry:
      return all.subspan(1);
    case Node::Call::interpolate:
    case Node::Call::spline:
      return all.subspan(all.size() / 2, all.size() / 2);
    default:
      return {};
  }
}

Resolution resolve(const Tree& tree) {
  Resolution resolution = Resolver(tree).run();
  put_in_order(tree, resolution);
  const auto is_unit = [](const Operation& operation) {
    return operation.kind == Operation::Kind::number && operation.node != nullptr;
  };
  if (!tree.units.empty() || std::ranges::any_of(resolution.operations, is_unit)) {
    check_dimensions(tree, resolution);
  }
  return resolution;
}

std::string listed(const Tree& tree, const std::vector<Index>& declarations) {
  constexpr std::size_t most = 12;
  const std::size_t shown = std::min(declarations.size(), most);
  std::string text;
  for (std::size_t k = 0; k < shown; ++k) {
    text += k == 0 ? "'" : k + 1 == declarations.size() ? " and '" : ", '";
    text += tree.path(declarations[k]) + "'";
  }
  return shown == declarations.size()
             ? text
             : text + " and " + std::to_string(declarations.size() - shown) + " more";
}

}  // namespace corbel::detail::engine
