// Follows dimensions through the formulas of a model that has units.

#include <cmath>
#include <set>

#include "model/compile/resolution.hpp"

namespace corbel::detail::engine {
namespace {

struct Inferred {
  /// `any` goes with everything: 0, and what a component gives. `assumed` rests on taking names
  /// without a unit for plain numbers.
  enum class Basis : std::uint8_t { any, assumed, stated };

  Basis basis = Basis::any;
  Dimension dimension{};
  /// Of a formula of numbers alone, which may be an exponent.
  std::optional<double> number{};
};

using Basis = Inferred::Basis;

std::string described(const Dimension& dimension) {
  return dimension.symbol().empty() ? "a plain number" : dimension.symbol();
}

class DimensionCheck {
 public:
  DimensionCheck(const Tree& tree, Resolution& resolution)
      : tree_(tree), resolution_(resolution), known_(resolution.operations.size()) {}

  /// The second pass gives a loop's unknowns what the first has found for them.
  void run() {
    for (const auto& [id, unit] : tree_.units) {
      known_[id] = {Basis::stated, unit.dimension};
    }
    for (const bool reports : {false, true}) {
      reports_ = reports;
      for (const Index id : resolution_.order) {
        current_ = resolution_.operations[id].declaration;
        known_[id] = infer(id);
      }
    }
    for (current_ = 0; current_ < count_of(tree_.declarations); ++current_) {
      finish_declaration();
    }
  }

 private:
  using Kind = Operation::Kind;
  static constexpr Inferred plain{Basis::stated};

  void finish_declaration() {
    const Declaration& declared = tree_.declarations[current_];
    const auto unit = tree_.units.find(current_);
    for (const Index formula : resolution_.formulas.row(current_)) {
      if (formula >= 0 && unit != tree_.units.end() &&
          resolution_.operations[formula].kind == Kind::scale) {
        common(known_[current_], known_[formula]);
      }
    }
    const Inferred& found = known_[current_];
    const std::string symbol = unit != tree_.units.end()      ? unit->second.symbol
                               : found.basis == Basis::stated ? found.dimension.symbol()
                                                              : "";
    if (!symbol.empty() && declared.kind != Declaration::Kind::input) {
      resolution_.units[current_] = symbol;
    }
  }

  Inferred infer(Index id) {
    const Operation& operation = resolution_.operations[id];
    std::vector<Inferred> operands;
    for (const Index operand : resolution_.operands(id)) {
      operands.push_back(known_[operand]);
    }
    if (operation.broken) {
      return {};
    }
    switch (operation.kind) {
      case Kind::declaration:
        return of_declaration(id, operands);
      case Kind::number:
        if (operation.node != nullptr) {
          return {Basis::stated, (*operation.node->as<std::unique_ptr<Unit>>())->dimension};
        }
        return {operation.number == 0 ? Basis::any : Basis::stated, {}, operation.number};
      case Kind::numbers:
        return {Basis::assumed};
      case Kind::has_neighbour:
        return plain;
      case Kind::concat:
        return common(operands);
      case Kind::call:
        return of_call(*operation.node->as<Node::Call>(), operands);
      case Kind::function:
        return of_function(operation, operands);
      default:
        return {operands[0].basis, operands[0].dimension};
    }
  }

  Inferred of_declaration(Index id, std::span<const Inferred> operands) {
    using Declared = Declaration::Kind;
    if (tree_.units.contains(id)) {
      return known_[id];
    }
    switch (tree_.declarations[id].kind) {
      case Declared::parameter:
      case Declared::variable:
        return {Basis::assumed};
      case Declared::copies:
        return plain;
      case Declared::component:
      case Declared::component_output:
        return {};
      default:
        return operands[0];
    }
  }

  Inferred of_call(Node::Call function, std::span<const Inferred> operands) {
    if (function == Node::Call::minimum || function == Node::Call::maximum) {
      return common(operands);
    }
    if (function == Node::Call::entry) {
      return operands[0];
    }
    for (std::size_t axis = 0; axis < operands.size() / 2; ++axis) {
      common(operands[axis], operands[operands.size() / 2 + axis]);
    }
    return operands.back();
  }

  Inferred of_function(const Operation& operation, std::span<const Inferred> operands) {
    const Inferred& a = operands.front();
    const Inferred& b = operands.back();
    Inferred result = of_operator(operation, operands);
    result.number = a.number && b.number && operands.size() < 3
                        ? std::optional(compute(operation.op, *a.number, *b.number, 0))
                        : std::nullopt;
    return result;
  }

  Inferred of_operator(const Operation& operation, std::span<const Inferred> operands) {
    const Inferred& a = operands.front();
    const Inferred& b = operands.back();
    switch (operation.op) {
      case Op::negate:
      case Op::abs:
        return a;
      case Op::add:
      case Op::subtract:
        return common(a, b);
      case Op::multiply:
      case Op::divide:
        return {std::min(a.basis, b.basis),
                a.dimension.times(b.dimension, operation.op == Op::divide ? -1 : 1)};
      case Op::sqrt:
        return {a.basis, Dimension().times(a.dimension, 0.5)};
      case Op::pow:
        common(b, plain);
        if (b.number) {
          return {a.basis, Dimension().times(a.dimension, *b.number)};
        }
        return a.dimension.matches({}) ? a : Inferred{};
      case Op::less:
      case Op::less_equal:
      case Op::equal:
        common(a, b);
        return plain;
      case Op::select:
        return operation.node != nullptr ? common(operands[1], b) : Inferred{};
      case Op::larger:
      case Op::size:
      case Op::utilisation:
        return {};
      default:
        common(a, plain);
        return plain;
    }
  }

  Inferred common(std::span<const Inferred> all) {
    Inferred result;
    for (const Inferred& each : all) {
      result = common(result, each);
    }
    return result;
  }

  /// The dimension of two values that must have the same.
  Inferred common(const Inferred& a, const Inferred& b) {
    const Basis weaker = std::min(a.basis, b.basis);
    if (weaker == Basis::any || a.dimension.matches(b.dimension)) {
      const Inferred& surer = a.basis >= b.basis ? a : b;
      return {surer.basis, surer.dimension};
    }
    if (reports_ && reported_.insert(current_).second) {
      const bool is_fault = weaker == Basis::stated;
      (is_fault ? resolution_.faults : resolution_.notes)
          .push_back({tree_.declarations[current_].where,
                      "in " + tree_.called(current_) + ": " + described(a.dimension) +
                          " does not go with " + described(b.dimension) +
                          (is_fault ? "; a number takes its unit in brackets, as in 8 [mm]"
                                    : ", unless a name without a unit is meant in SI")});
    }
    return {};
  }

  const Tree& tree_;
  Resolution& resolution_;
  std::vector<Inferred> known_;
  Index current_ = 0;
  bool reports_ = false;
  std::set<Index> reported_;
};

}  // namespace

void check_dimensions(const Tree& tree, Resolution& resolution) {
  DimensionCheck(tree, resolution).run();
}

}  // namespace corbel::detail::engine
