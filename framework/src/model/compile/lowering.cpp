#include "model/compile/lowering.hpp"

namespace corbel::detail::engine {

Lowered lower(const std::shared_ptr<const Tree>& tree, const Resolution& resolution,
              const Parameters& parameters, const Variant& variant) {
  return Lowering(tree, resolution, parameters, variant).run();
}

Lowering::Lowering(const std::shared_ptr<const Tree>& tree, const Resolution& resolution,
                   const Parameters& parameters, const Variant& variant)
    : tree_(*tree),
      resolution_(resolution),
      parameters_(parameters),
      variant_(variant),
      copies_(std::make_shared<Copies>(
          Copies{.tree = tree, .batch_domains = std::vector<Index>(tree->scopes.size())})),
      values_(resolution.operations.size()),
      faulted_(tree->declarations.size()),
      batch_sizes_(tree->scopes.size()) {
  result_.copies = copies_;
  result_.faults = resolution.faults;
  result_.notes = resolution.notes;
  for (const Scope& scope : tree_.scopes) {
    ++batch_sizes_[scope.batch];
  }
  subsystems_ = batch_sizes_[0];
}

Lowered Lowering::run() && {
  const std::vector<Index>& order = resolution_.order;
  Index next = 0;
  const auto lower_up_to = [&](Index end) {
    for (; next < end; ++next) {
      const Index id = order[next];
      values_[id] = value_of(id);
      if (values_[id] && resolution_.operations[id].is_link) {
        hand_over(id);
      }
    }
  };
  try {
    lower_up_to(resolution_.structural);
    store_table_points();
    copies_->domains = graph_.domains;
    add_variables();
    for (const Cycle& cycle : resolution_.cycles) {
      lower_up_to(cycle.begin);
      cycle.is_recurrence ? lower_recurrence(cycle) : lower_cycle(cycle);
      next = cycle.end;
    }
    lower_up_to(count_of(order));
    result_.lower = add_range(0, variant_.varied.empty() ? Array::lower : Array::slots);
    result_.upper = add_range(1, variant_.varied.empty() ? Array::upper : Array::slots);
    if (variant_.varied.empty()) {
      add_range(2, Array::start);
    }
    add_objective();
    add_rows();
    add_epigraph_rows();
    add_outputs();
  } catch (const TooLarge& refusal) {
    add_fault(refusal.what());
    throw InputError(result_.faults);
  }
  result_.kinks = kinks_.all();
  result_.kink_lanes = kinks_.lanes();
  return std::move(result_);
}

void Lowering::add_fault(const std::string& message) {
  const Index id = graph_.origin;
  if (id < 0) {
    result_.faults.push_back({tree_.scopes[0].where, message});
  } else if (!faulted_[id]) {
    faulted_[id] = true;
    result_.faults.push_back(
        {tree_.declarations[id].where, "in " + tree_.called(id) + ": " + message});
  }
}

std::optional<Value> Lowering::value_of(Index id) {
  const Operation& operation = resolution_.operations[id];
  const auto operands = resolution_.operands(id);
  std::optional<Value> value;
  if (!operation.broken && std::all_of(operands.begin(), operands.end(),
                                       [&](Index k) { return values_[k].has_value(); })) {
    attempt(operation.declaration, [&] {
      value = operation.kind == Operation::Kind::declaration ? value_of_declaration(id)
                                                             : value_of_formula(id);
    });
  }
  return value;
}

Value Lowering::value_of_formula(Index id) {
  using Kind = Operation::Kind;
  const Operation& operation = resolution_.operations[id];
  const auto operands = resolution_.operands(id);
  switch (operation.kind) {
    case Kind::number:
      return lists_.number(graph_.literal(operation.number));
    case Kind::numbers:
      return lists_.literals(*operation.node->as<std::vector<double>>());
    case Kind::sum:
      return lists_.sum(operand(operands[0]));
    case Kind::take:
      return lists_.take(operand(operands[0]), operation.node->as<Node::Take>()->positions);
    case Kind::over_copies:
      return lists_.over_copies(operand(operands[0]), domain_of(operands[0]),
                                copies_->domain_of(operation.viewer));
    case Kind::concat:
      return lists_.concat(values_of(operands));
    case Kind::call:
      return call(id);
    case Kind::shift:
      return lists_.from_lanes(operand(operands[0]), copies_->domain_of(operation.viewer),
                               neighbours(operation.viewer, static_cast<Index>(operation.number)));
    case Kind::has_neighbour:
      return has_neighbour(operation);
    case Kind::scale:
      return lists_.apply(operation.op,
                          {operand(operands[0]), lists_.number(graph_.literal(operation.number))});
    default:
      if (operation.op == Op::abs && operation.node != nullptr) {
        return lists_.apply(values_of(operands), [&](std::span<const Index> terms) {
          return kinks_.magnitude(terms[0]);
        });
      }
      return lists_.apply(operation.op, values_of(operands));
  }
}

std::vector<Value> Lowering::values_of(std::span<const Index> operations) const {
  std::vector<Value> values;
  values.reserve(operations.size());
  for (const Index id : operations) {
    values.push_back(operand(id));
  }
  return values;
}

Value Lowering::value_of_declaration(Index id) {
  using Kind = Declaration::Kind;
  const Declaration& declared = tree_.declarations[id];
  const auto formula = [&]() -> const Value& { return operand(resolution_.formulas.row(id)[0]); };
  switch (declared.kind) {
    case Kind::parameter:
      return parameter(id);
    case Kind::variable: {
      const auto& entries = result_.variables->entries();
      const auto entry =
          std::partition_point(entries.begin(), entries.end(),
                               [&](const Catalog::Entry& other) { return other.declaration < id; });
      return read_evenly(result_.design, domain_of(id), declared.size, entry->starts,
                         declared.is_list);
    }
    case Kind::dealt: {
      Value dealt = lists_.deal(formula(), copies_->domain_of(tree_.scopes[declared.scope].parent),
                                domain_of(id), declared.counts);
      dealt.is_list = std::count(declared.counts.begin(), declared.counts.end(), 1) !=
                      std::ssize(declared.counts);
      return dealt;
    }
    case Kind::copies:
      return copies(id);
    case Kind::component:
      return component(id);
    case Kind::component_output: {
      const Index outputs = tree_.declarations[declared.producer].component->outputs;
      return read_evenly(components_[declared.producer], domain_of(id), declared.size,
                         {declared.first, outputs}, declared.is_list);
    }
    case Kind::constraint:
      return {};
    default:
      return formula();
  }
}

Value Lowering::read_evenly(Index source, Index domain, Index size, const LaneMap& starts,
                            bool is_list) {
  Value value =
      lists_.read(source, domain, even_offsets(graph_.domains.lanes(domain), size), starts);
  value.is_list = is_list;
  return value;
}

Value Lowering::parameter(Index id) {
  const Index size = count_of(parameters_[id]);
  Index first = variant_.kinks;
  for (const Index other : variant_.varied) {
    if (other == id) {
      return read_evenly(result_.design, 0, size, {result_.variables->size() + first},
                         parameters_.is_list(id));
    }
    first += count_of(parameters_[other]);
  }
  return read_evenly(graph_.add({.size = size, .declaration = id}), 0, size, {},
                     parameters_.is_list(id));
}

Value Lowering::component(Index id) {
  const ComponentType& type = *tree_.declarations[id].component;
  const Index domain = domain_of(id);
  const Index lanes = graph_.domains.lanes(domain);
  const auto [input, shares] = lists_.join(values_of(resolution_.formulas.row(id)), domain);
  std::size_t needed = 0;
  for (const Component::Entry& entry : type.prototype.pattern) {
    needed = std::max(needed, std::max(entry.input, entry.input + 1));
  }
  for (Index lane = 0; lane < lanes; ++lane) {
    if (static_cast<std::size_t>(length_at(shares, lane)) < needed) {
      throw Refusal("there are " + std::to_string(length_at(shares, lane)) +
                    " inputs, but the pattern names input " + std::to_string(needed - 1) +
                    "; positions count from 0");
    }
  }
  components_[id] =
      graph_.add({.kind = Source::Kind::component,
                  .size = even_offsets(lanes, type.outputs)(lanes),
                  .dependence = graph_.source(input).active() ? on_anything : Dependence{true, 0},
                  .declaration = id,
                  .input = input,
                  .domain = domain,
                  .shares = shares,
                  .costly = true,
                  .confined = !type.prototype.thread_safe});
  return {};
}

}  // namespace corbel::detail::engine
