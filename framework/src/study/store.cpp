#include "study/store.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <set>

#include "study/outage.hpp"

namespace corbel::detail {
namespace {

/// Checks the lines that open the store, and writes whatever part of them is not there yet.
void claim(LogFile& file, const Identity& identity) {
  const std::array<std::pair<std::string, const char*>, 4> header{{
      {"corbel study store ", "this is not the store of a study"},
      {"1\n", "this store was written by another version of Corbel"},
      {fmt::format("model {:016x}\n", identity.model),
       "the model differs from the one that these cases were solved with"},
      {fmt::format("study {:016x}\n", identity.study),
       "this folder holds a different study: its cases, options or columns are not the same"},
  }};
  std::uint64_t offset = 0;
  for (const auto& [expected, fault] : header) {
    const std::string found = file.read({offset, std::min(file.size(), offset + expected.size())});
    if (!expected.starts_with(found)) {
      throw InputError({file.path().string()}, fmt::format("{}; choose another folder", fault));
    }
    file.append(expected.substr(found.size()));
    offset += expected.size();
  }
}

}  // namespace

Store::Store(const std::filesystem::path& file, const Identity& identity, RowLayout columns,
             std::size_t cases, bool retries_failed)
    : file_(file), columns_(std::move(columns)), cases_(cases), pages_(cases / page_size + 1) {
  claim(file_, identity);
  // End a torn line before reading it: if it lacked nothing else, it counts from now on.
  if (file_.read({file_.size() - 1, file_.size()}) != "\n") {
    file_.append("\n");
  }
  missing_.add({0, cases});
  Row row;
  std::set<std::size_t> retried;
  file_.for_each_line({0, file_.size()}, [&](std::string_view line, std::uint64_t offset) {
    if (!decode(line, columns_, row) || row.index >= cases) {
      return;
    }
    finished_ += missing_.remove(row.index) ? 1 : 0;
    enter(row.index, {offset, offset + line.size() + 1});
    retried.erase(row.index);
    if (met_outage(row) || (retries_failed && row.status == Status::evaluation_failed)) {
      retried.insert(row.index);
    }
  });
  for (const std::size_t index : retried) {
    missing_.add({index, index + 1});
    --finished_;
  }
}

void Store::append(std::string line) {
  const std::size_t index = claimed_index(line).value();
  line += '\n';
  const std::lock_guard lock(appending_);
  file_.append(line);
  enter(index, {file_.size() - line.size(), file_.size()});
  ++finished_;
}

void Store::enter(std::size_t index, LogFile::Extent line) {
  LogFile::Extent& page = pages_.at(index / page_size);
  page = {page.end == 0 ? line.begin : page.begin, line.end};
}

void Store::for_each_row(const std::function<void(const Row&, std::string_view)>& visit) const {
  std::vector<Row> rows(page_size);
  std::vector<std::string> lines(page_size);
  Row later;
  for (std::size_t page = 0; page < pages_.size(); ++page) {
    file_.for_each_line(pages_[page], [&](std::string_view line, std::uint64_t) {
      const auto index = claimed_index(line);
      if (!index || *index / page_size != page || *index >= cases_) {
        return;
      }
      const std::size_t slot = *index % page_size;
      if (decode(line, columns_, later) &&
          (lines[slot].empty() || rows[slot].status != Status::optimal)) {
        std::swap(rows[slot], later);
        lines[slot] = line;
      }
    });
    for (std::size_t slot = 0; slot < page_size; ++slot) {
      if (!lines[slot].empty()) {
        visit(rows[slot], lines[slot]);
        lines[slot].clear();
      }
    }
  }
}

}  // namespace corbel::detail
