#pragma once

#include <filesystem>
#include <vector>

#include "corbel/subsystems/truss.hpp"
#include "structure/faults.hpp"
#include "tables/units.hpp"

namespace corbel::subsystems::detail {

/// Reads the CSV tables of one truss. Faults are kept until `finish`.
class TrussTables {
 public:
  std::vector<TrussLayout::Node> nodes(const std::filesystem::path& file);
  std::vector<TrussLayout::Member> members(const std::filesystem::path& file);
  std::vector<TrussLayout::Action> loads(const std::filesystem::path& file);
  std::vector<TrussLayout::Action> settlements(const std::filesystem::path& file);
  std::vector<TrussDesign::Group> groups(const std::filesystem::path& file);

  /// Throws InputError with every fault found, or else returns remarks on the tables.
  std::vector<Diagnostic> finish();
  [[nodiscard]] const Units& units() const { return units_; }

 private:
  using Columns = std::vector<std::string>;

  /// `prepare(table)` checks the header, and `read(table, row)` gives a row's value.
  template <class Row, class Prepare, class Read>
  std::vector<Row> read_rows(const std::filesystem::path& file, const Columns& required,
                             const Columns& optional, const Prepare& prepare, const Read& read);
  std::vector<TrussLayout::Action> actions(const std::filesystem::path& file,
                                           const Columns& components, Units::Kind kind);

  Faults faults_;
  Units units_;
  std::vector<Diagnostic> notes_;
};

}  // namespace corbel::subsystems::detail
