#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "corbel/errors.hpp"

namespace corbel::detail {

/// A header cell such as `x [mm]` or `x (mm)`. Digits in brackets, as in `P[2]`, are no unit.
struct Heading {
  std::string name{};
  std::string unit{};
};

Heading split_heading(std::string_view cell);

/// What two spellings of one column's name have in common: `Node A`, `node_a` and `NODE-A`.
std::string column_key(std::string_view name);

struct HeaderPlace {
  char delimiter = ',';
  /// Among the rows that are not blank.
  std::size_t row = 0;
};

/// Throws InputError if a header of this many cells is past the limit.
void check_width(std::size_t cells, const Location& where);

/// Tries each delimiter on the first rows. Throws InputError if no row has the columns.
HeaderPlace find_header(std::string_view text, const std::string& file,
                        const std::vector<std::string>& required,
                        const std::vector<std::string>& any_of);

}  // namespace corbel::detail
