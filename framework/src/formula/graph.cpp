#include "formula/graph.hpp"

#include <bit>
#include <utility>

namespace corbel::detail::engine {
namespace {

constexpr Index no_term = -1;
/// Whole powers up to this one become products.
constexpr double highest_product = 8;

using Halves = std::array<Index, 2>;

}  // namespace

std::size_t Graph::Hash::operator()(const Key& key) const noexcept {
  std::uint64_t hash = 0;
  for (const Index part : key) {
    hash = (hash ^ static_cast<std::uint32_t>(part)) * 0x9e3779b97f4a7c15U;
    hash ^= hash >> 32U;
  }
  return hash;
}

Index Graph::intern(const Key& key, const Term& term) {
  const auto [found, is_new] = known_.try_emplace(key, within(term_limit, terms()));
  if (is_new) {
    terms_.push_back(term);
  }
  return found->second;
}

Index Graph::literal(double number) {
  const auto bits = std::bit_cast<Halves>(number);
  return intern({static_cast<Index>(Op::literal), bits[0], bits[1]},
                {.operands = {bits[0], bits[1]}, .origin = origin});
}

double Graph::number(Index id) const {
  return std::bit_cast<double>(Halves{terms_[id].operands[0], terms_[id].operands[1]});
}

bool Graph::is(Index id, double value) const {
  return terms_[id].op == Op::literal && number(id) == value;
}

Index Graph::add_leaf(Op op, Index domain, Slots slots, Dependence dependence) {
  if (domains.lanes(domain) == 1) {
    slots.places = {slots.places(0), 0};
  }
  // Leaves with tables are not compared: each is new.
  const Index fresh = terms();
  const Key key{static_cast<Index>(op), domain, slots.places.first, slots.places.stride,
                slots.places.regular() ? slots.source : -2 - fresh};
  const Index id = intern(key, {op, dependence, domain, {count_of(leaves_)}, origin});
  if (id == fresh) {
    leaves_.push_back(std::move(slots));
  }
  return id;
}

Index Graph::position(Index domain, const LaneMap& numbers) {
  return add_leaf(Op::position, domain, {.places = numbers}, {});
}

Index Graph::load(Index domain, const Slots& slots) {
  return add_leaf(Op::load, domain, slots, sources_[slots.source].dependence);
}

Index Graph::apply(Op op, Index a, Index b, Index c) {
  if ((op == Op::add || op == Op::multiply || op == Op::chain) &&
      std::pair(terms_[a].op != Op::literal, a) > std::pair(terms_[b].op != Op::literal, b)) {
    std::swap(a, b);
  }
  if (const Index simpler = simplified(op, a, b, c); simpler != no_term) {
    return simpler;
  }
  Term term{.op = op, .origin = origin};
  const std::array given{a, b, c};
  bool literals = true;
  for (int k = 0; k < arity(op); ++k) {
    term.operands[k] = given[k];
    term.domain = domains.deeper(term.domain, terms_[given[k]].domain);
    literals = literals && terms_[given[k]].op == Op::literal;
  }
  if (literals) {
    // An undefined result stays a term, so that its cause can be named.
    if (const double result = compute(op, number(a), number(b), number(c)); std::isfinite(result)) {
      return literal(result);
    }
  }
  term.dependence = dependence_of(op, term.operands);
  return intern({static_cast<Index>(op), term.operands[0], term.operands[1], term.operands[2]},
                term);
}

/// A literal operand of a commutative operation comes first.
Index Graph::simplified(Op op, Index a, Index b, Index c) {
  const bool literal_first = terms_[a].op == Op::literal;
  switch (op) {
    case Op::negate:
      return terms_[a].op == Op::negate ? terms_[a].operands[0] : no_term;
    case Op::add:
      return is(a, 0) ? b : no_term;
    case Op::subtract:
      return is(b, 0) ? a : no_term;
    case Op::multiply:
      if (is(a, -1)) {
        return apply(Op::negate, b);
      }
      return is(a, 1) ? b : no_term;
    case Op::divide:
      return is(b, 1) ? a : no_term;
    case Op::chain:
      if (is(a, 0)) {
        return a;
      }
      return literal_first && std::isfinite(number(a)) ? apply(Op::multiply, a, b) : no_term;
    case Op::pow:
      return terms_[b].op == Op::literal ? power(a, number(b)) : no_term;
    case Op::select:
      if (literal_first) {
        return number(a) != 0 ? b : c;
      }
      return b == c ? b : no_term;
    default:
      return no_term;
  }
}

Index Graph::power(Index base, double exponent) {
  if (exponent == 0.5) {
    return apply(Op::sqrt, base);
  }
  if (exponent != std::trunc(exponent) || std::abs(exponent) > highest_product) {
    return no_term;
  }
  if (exponent < 0) {
    return apply(Op::divide, literal(1), power(base, -exponent));
  }
  if (exponent == 0) {
    return literal(1);
  }
  const Index half = power(base, std::floor(exponent / 2));
  const Index square = apply(Op::multiply, half, half);
  return std::fmod(exponent, 2) == 0 ? square : apply(Op::multiply, square, base);
}

Dependence Graph::dependence_of(Op op, const std::array<Index, 3>& operands) const {
  Dependence result;
  for (int k = 0; k < arity(op); ++k) {
    result.include(terms_[operands[k]].dependence);
  }
  const int first = terms_[operands[0]].dependence.degree;
  const int second = terms_[operands[1]].dependence.degree;
  const bool keeps_degree = op == Op::negate || op == Op::add || op == Op::subtract ||
                            (op == Op::divide && second == 0) || (op == Op::select && first == 0);
  if (op == Op::multiply) {
    result.degree = std::min<int>(first + second, Dependence::nonpolynomial);
  } else if (!keeps_degree && result.degree > 0) {
    result.degree = Dependence::nonpolynomial;
  }
  return result;
}

Index Graph::reserve(Array array, std::int64_t size) {
  Index& used = sizes_[static_cast<std::size_t>(array)];
  const bool derivatives = array == Array::derivatives || array == Array::jacobian;
  return std::exchange(used, within(derivatives ? derivative_limit : number_limit, used + size));
}

Index Graph::add(Source source) {
  source.first = reserve(source.array, source.size);
  if (source.array == Array::slots) {
    slot_sources_.push_back(sources());
  }
  sources_.push_back(std::move(source));
  return sources() - 1;
}

Index Graph::assemble(Array array, Index size, std::vector<Store> stores) {
  Source source{.kind = Source::Kind::assembly, .size = size, .array = array};
  for (Store& store : stores) {
    store.array = array;
    store.places.first += this->size(array);
    source.dependence.include(terms_[store.term].dependence);
  }
  source.stores = std::move(stores);
  return add(std::move(source));
}

Index Graph::source_of(Index slot) const {
  const auto starts_later = [&](Index wanted, Index id) { return wanted < sources_[id].first; };
  return *(std::upper_bound(slot_sources_.begin(), slot_sources_.end(), slot, starts_later) - 1);
}

}  // namespace corbel::detail::engine
