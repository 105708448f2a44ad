#include "study/row.hpp"

#include <fmt/compile.h>

#include <algorithm>
#include <boost/crc.hpp>
#include <charconv>
#include <cmath>
#include <set>

#include "corbel/table.hpp"
#include "study/limits.hpp"

namespace corbel::detail {
namespace {

/// Eight hexadecimal digits and a comma.
constexpr std::size_t checksum_width = 9;

std::string checksum_cell(std::string_view text) {
  boost::crc_32_type crc;
  crc.process_bytes(text.data(), text.size());
  return fmt::format(FMT_COMPILE("{:08x},"), crc.checksum());
}

/// In the shortest form that reads back to the same bits.
void put_number(fmt::memory_buffer& line, double value) {
  if (std::isfinite(value)) {
    fmt::format_to(fmt::appender(line), FMT_COMPILE("{}"), value);
  }
  line.push_back(',');
}

std::string on_one_line(std::string message) {
  if (message.size() > max_case_message) {
    std::size_t end = max_case_message;
    while (end > 0 && (message[end] & 0xc0) == 0x80) {  // Not inside a UTF-8 character.
      --end;
    }
    message.resize(end);
  }
  const auto is_control = [](unsigned char c) { return c < ' '; };
  std::replace_if(message.begin(), message.end(), is_control, ' ');
  return message;
}

/// Takes comma-ended cells off the front of a line. Each call says whether it found its kind.
class CellReader {
 public:
  explicit CellReader(std::string_view line) : rest_(line) {}

  [[nodiscard]] std::string_view rest() const { return rest_; }

  template <class Number>
  bool number(Number& value) {
    const auto [end, error] = std::from_chars(rest_.data(), rest_.data() + rest_.size(), value);
    rest_.remove_prefix(end - rest_.data());
    return error == std::errc{} && word("");
  }

  bool optional_number(double& value) {
    value = std::numeric_limits<double>::quiet_NaN();
    return word("") || number(value);
  }

  bool optional_numbers(std::size_t count, std::vector<double>& values) {
    values.resize(count);
    return std::all_of(values.begin(), values.end(),
                       [&](double& value) { return optional_number(value); });
  }

  bool outcome(Row& row) {
    Status& value = row.status = Status::stalled;
    row.is_feasible = true;
    if (word(row.outcome())) {
      return true;
    }
    row.is_feasible = false;
    // An interrupted case, the last of the statuses, is not finished and is never stored.
    for (int k = 0; k < static_cast<int>(Status::interrupted); ++k) {
      value = static_cast<Status>(k);
      if (word(to_string(value))) {
        return true;
      }
    }
    return false;
  }

 private:
  bool word(std::string_view text) {
    const bool found = rest_.starts_with(text) && rest_.substr(text.size()).starts_with(',');
    rest_.remove_prefix(found ? text.size() + 1 : 0);
    return found;
  }

  std::string_view rest_;
};

}  // namespace

std::string heading(const RowLayout& columns) {
  std::set<std::string> taken{"case",     "status",        "objective",
                              "analyses", "max_violation", "message"};
  const auto cells = [&](const std::vector<std::string>& names) {
    std::string text;
    for (std::string name : names) {
      while (!taken.insert(name).second) {
        name += '_';
      }
      text += csv_cell(name) + ',';
    }
    return text;
  };
  const std::string inputs = cells(columns.inputs);
  return fmt::format("case,{}status,objective,analyses,max_violation,{}message", inputs,
                     cells(columns.results));
}

std::string encode(const Row& row) {
  fmt::memory_buffer line;
  put_number(line, static_cast<double>(row.index + 1));
  for (const double value : row.inputs) {
    put_number(line, value);
  }
  fmt::format_to(fmt::appender(line), FMT_COMPILE("{},"), row.outcome());
  put_number(line, row.objective);
  put_number(line, row.analyses);
  put_number(line, row.max_violation);
  for (const double value : row.results) {
    put_number(line, value);
  }
  line.append(on_one_line(row.message));
  const std::string_view text(line.data(), line.size());
  return checksum_cell(text).append(text);
}

bool decode(std::string_view line, const RowLayout& columns, Row& row) {
  if (line.size() < checksum_width ||
      !line.starts_with(checksum_cell(line.substr(checksum_width)))) {
    return false;
  }
  CellReader cells(line.substr(checksum_width));
  std::size_t number = 0;
  const bool complete = cells.number(number) && number > 0 &&
                        cells.optional_numbers(columns.inputs.size(), row.inputs) &&
                        cells.outcome(row) && cells.optional_number(row.objective) &&
                        cells.number(row.analyses) && cells.optional_number(row.max_violation) &&
                        cells.optional_numbers(columns.results.size(), row.results);
  row.index = number - 1;
  row.message = cells.rest();
  return complete;
}

std::optional<std::size_t> claimed_index(std::string_view line) {
  std::size_t number = 0;
  CellReader cells(line.substr(std::min(line.size(), checksum_width)));
  return cells.number(number) && number > 0 ? std::optional(number - 1) : std::nullopt;
}

std::string_view numeric_cells(std::string_view line, const Row& row) {
  return line.substr(checksum_width, line.size() - checksum_width - row.message.size());
}

}  // namespace corbel::detail
