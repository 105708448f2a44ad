#include <string>

#include "formula/lists.hpp"

namespace corbel::detail::engine {

void Lists::expect_same_lengths(const Value& a, const Value& b, Index owner) {
  const Offsets first = offsets(a, owner);
  const Offsets second = offsets(b, owner);
  const Index lanes = first.regular() && second.regular() ? 1 : domains_.lanes(owner);
  for (Index lane = 0; lane < lanes; ++lane) {
    if (length_at(first, lane) != length_at(second, lane)) {
      throw Refusal("lists of unequal length: one has " + std::to_string(length_at(first, lane)) +
                    " entries, another " + std::to_string(length_at(second, lane)));
    }
  }
}

Value Lists::broadcast(const Value& value, const Value& like) {
  if (!has_one_entry(value)) {
    expect_same_lengths(like, value, domains_.deeper(value.owner, like.owner));
    return value;
  }
  Value repeated = like;
  std::fill(repeated.terms.begin(), repeated.terms.end(), single(value));
  return repeated;
}

Value Lists::apply(Op op, std::vector<Value> operands) {
  return apply(std::move(operands), [&](std::span<const Index> terms) {
    return graph_.apply(op, terms[0], terms.size() > 1 ? terms[1] : 0,
                        terms.size() > 2 ? terms[2] : 0);
  });
}

Value Lists::apply(std::vector<Value> operands, const Elementwise& function) {
  Value result{.owner = deepest_owner(operands)};
  const Value* longest = nullptr;
  bool unrolled = true;
  for (Value& operand : operands) {
    result.is_list = result.is_list || operand.is_list;
    if (has_one_entry(operand)) {
      operand.terms[0] = single(operand);
      operand.entries = -1;
      continue;
    }
    if (longest != nullptr) {
      expect_same_lengths(*longest, operand, result.owner);
    }
    longest = &operand;
    unrolled = unrolled && !operand.spread() && count_of(operand.terms) <= longest_joined;
  }
  if (!unrolled) {
    return apply_spread(operands, result.owner, function);
  }
  std::vector<Index> terms(operands.size());
  for (std::size_t k = 0; k < (longest != nullptr ? longest->terms.size() : 1); ++k) {
    for (std::size_t i = 0; i < operands.size(); ++i) {
      terms[i] = operands[i].terms[operands[i].terms.size() == 1 ? 0 : k];
    }
    result.terms.push_back(function(terms));
  }
  return result;
}

Value Lists::apply_spread(std::vector<Value>& operands, Index owner, const Elementwise& function) {
  // The lists must share one domain. Moving a load there is free, so a computed list stays put.
  Index entries = -1;
  for (Value& operand : operands) {
    if (!has_one_entry(operand)) {
      operand = spread(operand, owner);
      if (entries < 0 || graph_.term(operand.terms[0]).op != Op::load) {
        entries = operand.entries;
      }
    }
  }
  std::vector<Index> terms(operands.size());
  for (std::size_t i = 0; i < operands.size(); ++i) {
    const bool moves = operands[i].spread() && operands[i].entries != entries;
    terms[i] = moves ? graph_.load(entries, stored(operands[i])) : operands[i].terms[0];
  }
  return {{function(terms)}, true, owner, entries};
}

}  // namespace corbel::detail::engine
