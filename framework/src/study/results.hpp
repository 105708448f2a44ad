#pragma once

#include <filesystem>

#include "corbel/study.hpp"
#include "study/store.hpp"

namespace corbel::detail {

/// The files of a study's folder.
struct StudyFolder {
  /// Creates the folder. Throws InputError if that fails, or if it holds results that no study
  /// wrote, which would be overwritten.
  explicit StudyFolder(const std::filesystem::path& folder);

  std::filesystem::path store;
  std::filesystem::path table;
  std::filesystem::path report;
};

/// Writes the table and the report in one pass over the store, and fills in the result's
/// counts, `best` and statistics.
void write_results(const StudyFolder& folder, const Store& store, const Study& study,
                   StudyResult& result);

}  // namespace corbel::detail
