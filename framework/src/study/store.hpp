#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <mutex>
#include <string_view>
#include <vector>

#include "study/backlog.hpp"
#include "study/log_file.hpp"
#include "study/row.hpp"

namespace corbel::detail {

/// Digests of all that decides a study's answers.
struct Identity {
  std::uint64_t study = 0;
  std::uint64_t model = 0;

  bool operator==(const Identity&) const = default;
};

/// The finished cases of one study, in the order in which they ended. A line that is torn or
/// damaged counts for nothing, so its case is solved again. So is a case that met an outage,
/// and its last line then counts. docs/studies.md gives the format.
class Store {
 public:
  /// Creates the file or takes it up. Throws InputError, and leaves the file as it is, if it is in
  /// use or is not a store of this very study. With `retries_failed`, every case that ended as
  /// `evaluation_failed` is missing.
  Store(const std::filesystem::path& file, const Identity& identity, RowLayout columns,
        std::size_t cases, bool retries_failed = false);

  [[nodiscard]] const RowLayout& columns() const { return columns_; }
  /// The cases that the file lacked when it was opened.
  [[nodiscard]] const Backlog& missing() const { return missing_; }
  [[nodiscard]] std::size_t finished() const { return finished_; }

  /// Adds the encoded row of a missing case. Any thread may call it.
  void append(std::string line);
  void sync() const { file_.sync(); }

  /// Visits each finished case once, in case order, with its line.
  void for_each_row(const std::function<void(const Row&, std::string_view)>& visit) const;

 private:
  /// Cases are put in order a page at a time, from the stretch of the file that holds that page.
  static constexpr std::size_t page_size = 1024;

  void enter(std::size_t index, LogFile::Extent line);

  LogFile file_;
  RowLayout columns_;
  std::size_t cases_;
  Backlog missing_;
  std::vector<LogFile::Extent> pages_;
  std::atomic<std::size_t> finished_ = 0;
  std::mutex appending_;
};

}  // namespace corbel::detail
