#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <unordered_map>
#include <vector>

#include "formula/lanes.hpp"
#include "formula/op.hpp"

namespace corbel::detail::engine {

/// The arrays of numbers that an evaluation writes. Formulas read `slots` alone.
enum class Array : std::uint8_t {
  slots,
  derivatives,
  rows,
  sizes,
  jacobian,
  lower,
  upper,
  start,
  outputs,
  utilisation,
};
constexpr std::size_t array_count = 10;

/// How a number depends on the design.
struct Dependence {
  static constexpr std::uint8_t nonpolynomial = 3;

  /// If not, it is computed once, from the parameters.
  bool varies = false;
  /// As a polynomial in the variables. Only a number with a degree has derivatives.
  std::uint8_t degree = 0;

  void include(const Dependence& other) {
    varies = varies || other.varies;
    degree = std::max(degree, other.degree);
  }
};

constexpr Dependence on_anything{true, Dependence::nonpolynomial};

/// One number in each lane of a domain. Its operands lie in that domain or in its ancestors.
struct Term {
  Op op = Op::literal;
  Dependence dependence{};
  Index domain = 0;
  std::array<Index, 3> operands{};
  /// The declaration that needed it first.
  Index origin = -1;
};

/// Slots of one source, one for each lane.
struct Slots {
  Index source = -1;
  LaneMap places{};
};

/// Writes a term, in each lane of a domain that may lie deeper than its own, to a place.
struct Store {
  Index term = 0;
  Index domain = 0;
  LaneMap places{};
  Array array = Array::slots;
};

/// A range of an array, and the rule that fills it from earlier sources.
struct Source {
  enum class Kind : std::uint8_t {
    given,
    variables,
    assembly,
    sum,
    maximum,
    component,
    loop,
    abandoned
  };

  Kind kind = Kind::given;
  Index size = 0;
  Dependence dependence{};
  Array array = Array::slots;
  Index first = 0;
  /// The parameter or component, or the loop's number.
  Index declaration = -1;

  /// Given: the numbers, unless they are a parameter's.
  std::span<const double> numbers{};
  /// Assembly: what is written into it.
  std::vector<Store> stores{};
  /// Sum, maximum and component: each lane of `domain` works on its share of the source `input`.
  Index input = -1;
  Index domain = 0;
  Offsets shares{};
  /// Loop: holds the unknowns. The sources after it, up to `last`, are its body, and `last` holds
  /// what a sweep makes of the unknowns.
  Index last = -1;
  /// A loop that is a recurrence: how many numbers each lane of `domain` hands to its neighbour.
  /// Its places then depend on earlier ones of its own.
  Index carried = 0;
  /// Whether the formed Jacobian takes it for constant. Only adjoints pass through it.
  bool frozen = false;
  /// Whether it runs the user's code, and whether that must stay on the calling thread.
  bool costly = false;
  bool confined = false;

  [[nodiscard]] bool active() const { return dependence.degree > 0; }
};

/// A model's arithmetic for given numbers of copies and lengths of lists: terms, which are formulas
/// on single numbers, and sources, which hold what passes between lanes or through the user's code.
/// Each term exists once, and both kinds are numbered so that operands come first.
class Graph {
 public:
  Domains domains;
  /// What new terms take as their origin.
  Index origin = -1;

  Index literal(double number);
  Index position(Index domain, const LaneMap& numbers);
  Index load(Index domain, const Slots& slots);
  /// Simplifies where that changes no value but for rounding.
  Index apply(Op op, Index a, Index b = 0, Index c = 0);

  [[nodiscard]] Index terms() const { return count_of(terms_); }
  [[nodiscard]] const Term& term(Index id) const { return terms_[id]; }
  [[nodiscard]] std::span<const Index> operands(Index id) const {
    return std::span(terms_[id].operands).first(arity(terms_[id].op));
  }
  /// Of a literal.
  [[nodiscard]] double number(Index id) const;
  [[nodiscard]] bool is(Index id, double value) const;
  /// Of a load or a position.
  [[nodiscard]] const Slots& leaf(Index id) const { return leaves_[terms_[id].operands[0]]; }
  /// The same places, as seen from a deeper domain.
  LaneMap places(Index id, Index domain) {
    return domains.inherited(leaf(id).places, terms_[id].domain, domain);
  }

  /// Gives the source its range.
  Index add(Source source);
  /// The places of `stores` count from the start of the new source.
  Index assemble(Array array, Index size, std::vector<Store> stores);
  /// Takes room at the end of an array, and gives its first place.
  Index reserve(Array array, std::int64_t size);
  [[nodiscard]] Index size(Array array) const { return sizes_[static_cast<std::size_t>(array)]; }

  [[nodiscard]] Index sources() const { return count_of(sources_); }
  [[nodiscard]] const Source& source(Index id) const { return sources_[id]; }
  Source& source(Index id) { return sources_[id]; }
  [[nodiscard]] Index source_of(Index slot) const;

  /// Frees what only the adding of terms needs.
  void freeze() { known_ = Known(); }

 private:
  using Key = std::array<Index, 5>;
  struct Hash {
    std::size_t operator()(const Key& key) const noexcept;
  };
  using Known = std::unordered_map<Key, Index, Hash>;

  Index add_leaf(Op op, Index domain, Slots slots, Dependence dependence);
  Index intern(const Key& key, const Term& term);
  Index simplified(Op op, Index a, Index b, Index c);
  Index power(Index base, double exponent);
  [[nodiscard]] Dependence dependence_of(Op op, const std::array<Index, 3>& operands) const;

  std::vector<Term> terms_;
  std::vector<Slots> leaves_;
  Known known_;
  std::vector<Source> sources_;
  std::vector<Index> slot_sources_;
  std::array<Index, array_count> sizes_{};
};

}  // namespace corbel::detail::engine
