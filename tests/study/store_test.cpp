#include "study/store.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

#include "study/limits.hpp"
#include "support/scratch.hpp"
#include "support/testing.hpp"

namespace corbel::detail {
namespace {

using testing::contains;
using testing::contents;
using testing::Scratch;

const Identity sample_identity{.study = 0xabc, .model = 0x123};
const RowLayout sample_columns{{"K"}, {"A"}};

Store open_store(const std::filesystem::path& file, std::size_t cases) {
  return {file, sample_identity, sample_columns, cases};
}

std::string line_of(std::size_t index) {
  const auto x = static_cast<double>(index);
  return encode({index, {x / 3}, Status::optimal, x * x, 7, 0, {-x}});
}

/// Also checks that each row is the one that `line_of` made.
std::vector<std::size_t> stored_cases(const Store& store) {
  std::vector<std::size_t> indices;
  bool intact = true;
  store.for_each_row([&](const Row& row, std::string_view) {
    indices.push_back(row.index);
    intact = intact && encode(row) == line_of(row.index);
  });
  CHECK(intact);
  return indices;
}

std::vector<std::size_t> first_cases(std::size_t count) {
  std::vector<std::size_t> indices(count);
  std::iota(indices.begin(), indices.end(), 0);
  return indices;
}

void complete(Store& store) {
  for (Backlog missing = store.missing(); missing.size() > 0;) {
    store.append(line_of(missing.take(1).begin));
  }
}

std::string full_store(std::size_t cases) {
  const Scratch scratch;
  Store store = open_store(scratch / "store", cases);
  complete(store);
  return contents(scratch / "store");
}

TEST_CASE("a store of format 1 is read") {
  // The checksums are those of Python's zlib.crc32.
  const Scratch scratch;
  const auto file = scratch.write(
      "store", contents(testing::source_file("tests/compatibility/format1/rows.store")));
  const Store store = open_store(file, 3);
  std::vector<Row> rows;
  store.for_each_row([&](const Row& row, std::string_view) { rows.push_back(row); });

  REQUIRE(rows.size() == 2);
  CHECK((rows[0].index == 0 && rows[0].objective == 1e-5 && rows[0].results[0] == -4));
  CHECK((rows[1].status == Status::infeasible && std::isnan(rows[1].results[0])));
  CHECK(rows[1].message == "a, \"b\"");
  CHECK(Backlog(store.missing()).take(9).begin == 1);
}

TEST_CASE("rows come back in case order, whatever the order in which they ended") {
  std::vector<std::size_t> order = first_cases(3000);
  std::shuffle(order.begin(), order.end(), std::mt19937(1));
  const Scratch scratch;
  {
    Store store = open_store(scratch / "store", order.size());
    for (const std::size_t index : order) {
      store.append(line_of(index));
    }
    CHECK(stored_cases(store) == first_cases(3000));
  }
  CHECK(stored_cases(open_store(scratch / "store", 3000)) == first_cases(3000));
}

TEST_CASE("a store cut at any byte is completed, with no case lost or repeated") {
  const std::string whole = full_store(3);
  const Scratch scratch;
  for (std::size_t size = 0; size <= whole.size(); ++size) {
    const auto file = scratch.write("store", whole.substr(0, size));
    Store store = open_store(file, 3);
    complete(store);

    const std::string bytes = contents(file);
    CHECK(bytes.starts_with(whole.substr(0, size)));
    CHECK(stored_cases(store) == first_cases(3));
    for (const std::size_t index : first_cases(3)) {
      CHECK(bytes.find(line_of(index)) == bytes.rfind(line_of(index)));
    }
  }
}

TEST_CASE("damage anywhere among the rows costs only the cases that it hits") {
  const std::string whole = full_store(20);
  const std::size_t rows_begin = whole.find(line_of(0));
  std::mt19937 random(2);
  const Scratch scratch;
  for (int trial = 0; trial < 200; ++trial) {
    std::string bytes = whole;
    const std::size_t place = rows_begin + random() % (bytes.size() - rows_begin);
    bytes[place] = static_cast<char>(bytes[place] ^ (1 + random() % 255));
    Store store = open_store(scratch.write("store", bytes), 20);

    CHECK((store.finished() == 18 || store.finished() == 19));
    complete(store);
    CHECK(stored_cases(store) == first_cases(20));
  }
}

TEST_CASE("foreign lines among the rows are passed over") {
  const std::string too_wide = encode({.index = 2, .inputs = {1, 2}, .results = {3}});
  const Scratch scratch;
  const auto file = scratch.write(
      "store", full_store(0) + line_of(1) + '\n' + line_of(1) + '\n' + line_of(4) + '\n' +
                   too_wide + '\n' + std::string(3 << 20, '\0') + "\n\n,\n" + line_of(0) + '\n');
  const Store store = open_store(file, 4);
  CHECK(store.finished() == 2);
  CHECK(stored_cases(store) == first_cases(2));
}

TEST_CASE("a file that is not this study's store is refused and left as it is") {
  const auto [bytes, fault] = GENERATE(table<std::string, std::string>({
      {"my notes", "not the store of a study"},
      {"corbel study store 12\n", "another version"},
      {"corbel study store 1\nmodel 0000000000000124\n", "the model differs"},
      {"corbel study store 1\nmodel 0000000000000123\nstudy 0000000000000abd\n", "different study"},
  }));
  const Scratch scratch;
  const auto file = scratch.write("store", bytes);
  CHECK_THROWS_WITH(open_store(file, 3), contains(fault));
  CHECK(contents(file) == bytes);
}

TEST_CASE("a second writer is refused until the first has gone") {
  const Scratch scratch;
  {
    const Store first = open_store(scratch / "store", 3);
    CHECK_THROWS_WITH(open_store(scratch / "store", 3), contains("another study is writing"));
  }
  CHECK_NOTHROW(open_store(scratch / "store", 3));
}

TEST_CASE("a message is kept on one line, and cut between characters") {
  std::string message = "a\nb";
  while (message.size() < 2 * max_case_message) {
    message += "é";
  }
  Row row;
  REQUIRE(decode(encode({.message = message}), {}, row));
  CHECK(row.message == "a b" + message.substr(3, max_case_message - 4));
}

TEST_CASE("column names are unique, and stay text in a spreadsheet") {
  CHECK_THAT(heading({{"status"}, {"objective"}}),
             contains("case,status_,status,objective,analyses,max_violation,objective_,message"));
  CHECK_THAT(heading({{"=1+1"}, {}}), contains("'=1+1"));
}

}  // namespace
}  // namespace corbel::detail
