#include "io/table/header.hpp"

#include <algorithm>
#include <set>
#include <tuple>

#include "io/table/csv.hpp"
#include "io/text.hpp"
#include "io/unicode.hpp"

namespace corbel::detail {
namespace {

struct HeaderCandidate {
  HeaderPlace place{};
  int line = 0;
  std::vector<std::string> missing{};
  std::size_t optional_found = 0;
  std::size_t names = 0;
  std::size_t width = 0;

  /// Lower is better.
  [[nodiscard]] auto rank() const {
    return std::tuple(missing.size(), ~optional_found, names == 0, line, ~names);
  }
};

HeaderCandidate as_header(const CsvRows& rows, HeaderPlace place,
                          const std::vector<std::string>& required,
                          const std::set<std::string>& optional_keys) {
  std::set<std::string> keys;
  for (std::size_t k = 0; k < std::min(rows.width(place.row), max_table_columns); ++k) {
    keys.insert(column_key(split_heading(rows.cell(place.row, k)).name));
  }
  keys.erase("");
  HeaderCandidate candidate{.place = place,
                            .line = rows.line(place.row),
                            .names = keys.size(),
                            .width = rows.width(place.row)};
  std::copy_if(required.begin(), required.end(), std::back_inserter(candidate.missing),
               [&](const std::string& name) { return !keys.contains(column_key(name)); });
  candidate.optional_found = std::count_if(keys.begin(), keys.end(), [&](const std::string& key) {
    return optional_keys.contains(key);
  });
  return candidate;
}

std::string listed_columns(const std::vector<std::string>& names) {
  constexpr std::size_t most = 12;
  std::string list;
  for (std::size_t k = 0; k < std::min(names.size(), most); ++k) {
    list += (k > 0 ? ", " : "") + in_quotes(names[k]);
  }
  return list + (names.size() > most ? ", ..." : "");
}

}  // namespace

Heading split_heading(std::string_view cell) {
  cell = trimmed(cell.substr(cell.starts_with('#') ? 1 : 0));
  const std::size_t opening = cell.ends_with(']')   ? cell.rfind('[')
                              : cell.ends_with(')') ? cell.find('(')
                                                    : std::string_view::npos;
  if (opening != std::string_view::npos) {
    const std::string_view unit = trimmed(cell.substr(opening + 1, cell.size() - opening - 2));
    const bool is_entry = opening > 0 && !is_blank(cell[opening - 1]) &&
                          std::all_of(unit.begin(), unit.end(), is_digit);
    if (!is_entry) {
      return {std::string(trimmed(cell.substr(0, opening))), std::string(unit)};
    }
  }
  return {std::string(cell)};
}

std::string column_key(std::string_view name) {
  std::string key = lower_case(in_usual_width(name));
  std::erase_if(key, [](char c) { return is_blank(c) || c == '_' || c == '-'; });
  return key;
}

void check_width(std::size_t cells, const Location& where) {
  if (cells > max_table_columns) {
    throw InputError(
        where, "the table has more columns than the limit of " + std::to_string(max_table_columns));
  }
}

HeaderPlace find_header(std::string_view text, const std::string& file,
                        const std::vector<std::string>& required,
                        const std::vector<std::string>& any_of) {
  std::set<std::string> optional_keys;
  std::transform(any_of.begin(), any_of.end(), std::inserter(optional_keys, optional_keys.end()),
                 column_key);
  HeaderCandidate best{.missing = required};
  // The comma comes last: in a table of one column, it is a decimal mark.
  for (const char delimiter : {'\t', ';', '|', ','}) {
    const CsvRows rows(text.substr(0, 4 * mebibyte), delimiter, max_header_row);
    for (std::size_t row = 0; row < rows.size(); ++row) {
      HeaderCandidate candidate = as_header(rows, {delimiter, row}, required, optional_keys);
      if (candidate.rank() < best.rank()) {
        best = std::move(candidate);
      }
    }
  }
  if (best.names == 0) {
    throw InputError(Location{file}, "the table is empty");
  }
  check_width(best.width, {file, best.line});
  if (!best.missing.empty()) {
    throw InputError({file, best.line}, "the header has no column " + listed_columns(best.missing) +
                                            "; the table needs " + listed_columns(required) +
                                            ", with any unit in brackets");
  }
  if (!any_of.empty() && best.optional_found == 0) {
    throw InputError({file, best.line},
                     "the header has none of the columns " + listed_columns(any_of));
  }
  return best.place;
}

}  // namespace corbel::detail
