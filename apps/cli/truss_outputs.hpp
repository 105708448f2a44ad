#pragma once

#include <optional>
#include <string>
#include <vector>

#include "corbel/subsystems/stock.hpp"
#include "job.hpp"

namespace corbel::cli {

/// What `solve` and `analyze` add for a model with trusses: a summary, the JSON fields `mass`,
/// `cases` and `stock`, and the schedule, the VTK file and the deck.
class TrussReporter {
 public:
  /// Throws InputError if the arguments ask for what the model cannot give.
  TrussReporter(const Arguments& arguments, Job& job);

  void report(const Analysis& analysis);
  /// Nothing without `--stock`, or without an optimum to start from.
  [[nodiscard]] std::optional<subsystems::StockDesign> choose_stock(const Result& optimum) const;
  /// The summary and the files show the stock design, and the JSON's `cases` the continuous one.
  void report(const Result& optimum, const subsystems::StockDesign& design);

  /// The design that the files show.
  [[nodiscard]] const std::vector<subsystems::TrussResult>& trusses() const { return trusses_; }

 private:
  void add_json_fields();
  void summarize() const;
  void write_files(const Analysis& analysis) const;

  const Arguments& arguments_;
  Job& job_;
  std::vector<subsystems::StockSection> catalogue_;
  std::vector<subsystems::TrussResult> trusses_;
};

}  // namespace corbel::cli
