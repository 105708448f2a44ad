#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>

#include "numerics/pattern.hpp"

namespace corbel::detail::engine {

/// The most of something that a model may have. docs/limits.md lists them.
struct Limit {
  std::int64_t most;
  const char* what;
};

constexpr Limit nesting_limit{100, "levels of subsystems"};
constexpr Limit copy_limit{10'000'000, "subsystems, counting every copy"};
constexpr Limit variable_limit{20'000'000, "variables"};
constexpr Limit list_limit{50'000'000, "entries in a list, over all copies"};
constexpr Limit number_limit{200'000'000, "numbers to keep"};
constexpr Limit term_limit{50'000'000, "operations in its formulas and their derivatives"};
constexpr Limit derivative_limit{400'000'000, "derivatives to keep"};

/// What is wrong with the declaration that is being compiled. The catcher knows its place.
class Refusal : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A refusal after which compiling stops.
class TooLarge : public Refusal {
 public:
  explicit TooLarge(const Limit& limit)
      : Refusal("the model would have more than " + std::to_string(limit.most) + " " + limit.what +
                ", which is the limit") {}
};

/// `count`, to be asked before anything of that size is allocated. Throws TooLarge.
inline Index within(const Limit& limit, std::int64_t count) {
  if (count > limit.most) {
    throw TooLarge(limit);
  }
  return static_cast<Index>(count);
}

/// A container's size as an Index.
template <class Container>
Index count_of(const Container& container) {
  return static_cast<Index>(container.size());
}

}  // namespace corbel::detail::engine
