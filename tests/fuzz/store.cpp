// Seeds: tests/compatibility/format1/rows.store

#include "study/store.hpp"

#include <fmt/core.h>

#include <boost/crc.hpp>
#include <cstdlib>

#include "fuzz/input.hpp"

namespace {

/// A fuzzer cannot guess checksums, so the last line is given again with a right one.
std::string last_line_with_checksum(std::string_view bytes) {
  const std::string_view line = bytes.substr(bytes.rfind('\n') + 1);
  const std::string_view cells = line.substr(line.find(',') + 1);
  boost::crc_32_type crc;
  crc.process_bytes(cells.data(), cells.size());
  return fmt::format("\n{:08x},{}", crc.checksum(), cells);
}

}  // namespace

void corbel::testing::fuzz(std::string_view bytes) {
  const auto file = as_file("cases.store", std::string(bytes) + last_line_with_checksum(bytes));
  const detail::Store store(file, {.study = 0xabc, .model = 0x123}, {{"K"}, {"A"}}, 2000);
  std::size_t rows = 0;
  store.for_each_row([&](const detail::Row&, std::string_view) { ++rows; });
  if (rows != store.finished() || rows + store.missing().size() != 2000) {
    std::abort();
  }
}
