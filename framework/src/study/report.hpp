#pragma once

#include <cstdint>
#include <iosfwd>
#include <map>
#include <string>
#include <utility>

#include "corbel/study.hpp"
#include "io/report/page.hpp"
#include "study/row.hpp"

namespace corbel::detail {

/// report.html, written while the rows pass by; assets/cases.js reads them back. To stay within
/// `max_report_cells` it leaves out the last results first, and then a random share of the cases.
class StudyReport {
 public:
  StudyReport(std::ostream& out, const Study& study, const RowLayout& columns, std::size_t rows);

  void add(const Row& row);
  void finish(const StudyResult& result);

 private:
  std::uint32_t outcome_of(const Row& row);

  Page page_;
  const Study& study_;
  RowLayout shown_;
  std::size_t rows_to_come_;
  std::size_t places_left_;
  std::map<std::pair<std::string_view, std::string>, std::uint32_t> outcomes_;
};

}  // namespace corbel::detail
