#pragma once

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
  /// With a catalogue, the files show the stock design. False if none was found that passes.
  [[nodiscard]] bool report_solved(const Result& result);

  /// The design that the files show.
  [[nodiscard]] const std::vector<subsystems::TrussResult>& trusses() const { return trusses_; }

 private:
  void summarize(const Analysis& analysis);
  void write_files(const Analysis& analysis) const;

  const Arguments& arguments_;
  Job& job_;
  std::vector<subsystems::StockSection> catalogue_;
  std::vector<subsystems::TrussResult> trusses_;
};

}  // namespace corbel::cli
