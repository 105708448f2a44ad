// Seeds: tests/compatibility/format1/rows.store
// Words: framework/src/problem/spelling.cpp

#include "study/store.hpp"

#include <fmt/core.h>

#include <boost/crc.hpp>
#include <cstdlib>
#include <sstream>

#include "fuzz/harness/harness.hpp"

namespace {

/// A fuzzer cannot guess checksums, so each line with cells is given again with a right one.
std::string with_checksums(std::string_view bytes) {
  std::string text(bytes);
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) {
    if (const std::size_t comma = line.find(','); comma != std::string::npos) {
      const std::string cells = line.substr(comma + 1);
      boost::crc_32_type crc;
      crc.process_bytes(cells.data(), cells.size());
      text += fmt::format("\n{:08x},{}", crc.checksum(), cells);
    }
  }
  return text;
}

}  // namespace

void corbel::testing::fuzz(std::string_view bytes) {
  const auto file = fuzz_folder().write("cases.store", with_checksums(bytes));
  const detail::Store store(file, {.study = 0xabc, .model = 0x123}, {{"K"}, {"A"}}, 2000);
  std::size_t rows = 0;
  store.for_each_row([&](const detail::Row&, std::string_view) { ++rows; });
  if (rows != store.finished() || rows + store.missing().size() != 2000) {
    std::abort();
  }
}
