#pragma once

#include <filesystem>
#include <map>
#include <unordered_map>
#include <vector>

#include "corbel/subsystems/steel.hpp"
#include "structure/faults.hpp"
#include "tables/units.hpp"

namespace corbel::subsystems::detail {

/// Reads the CSV tables of one truss or frame. Faults are kept until `finish`.
class TrussTables {
 public:
  /// A frame's tables have further columns, and so do the groups under a design code.
  explicit TrussTables(bool is_frame = false, bool has_code = false)
      : is_frame_(is_frame), has_code_(has_code) {}

  std::vector<TrussLayout::Node> nodes(const std::filesystem::path& file);
  std::vector<TrussLayout::Member> members(const std::filesystem::path& file);
  std::vector<TrussLayout::Action> loads(const std::filesystem::path& file);
  std::vector<TrussLayout::Action> settlements(const std::filesystem::path& file);
  std::vector<TrussLayout::MemberLoad> member_loads(const std::filesystem::path& file);
  std::vector<TrussLayout::Factor> combinations(const std::filesystem::path& file);
  std::vector<TrussLayout::Mass> masses(const std::filesystem::path& file);
  /// A truss reads the column `section` only if it `has_others`, as it may be a mere remark.
  std::vector<TrussDesign::Group> groups(const std::filesystem::path& file, bool has_others);

  /// Throws InputError with every fault found, or else returns remarks on the tables.
  std::vector<Diagnostic> finish();
  /// Whether the nodes have a column z.
  [[nodiscard]] bool has_depth() const { return has_depth_; }
  [[nodiscard]] const Units& units() const { return units_; }
  /// Under a design code, the rest of what `groups` has read.
  [[nodiscard]] const std::vector<SteelDesign::Group>& steel_groups() const {
    return steel_groups_;
  }

 private:
  /// The names of one kind of thing. Those that differ only in their letters' width are one.
  class Names {
   public:
    const std::string& read(const Table& table, std::size_t row, std::string_view column);

   private:
    std::unordered_map<std::string, std::string> first_spellings_;
  };

  using Columns = std::vector<std::string>;

  /// `prepare(table)` checks the header, and `read(table, row)` gives a row's value.
  template <class Row, class Prepare, class Read>
  std::vector<Row> read_rows(const std::filesystem::path& file, const Columns& required,
                             const Columns& optional, const Prepare& prepare, const Read& read);
  std::vector<TrussLayout::Action> actions(const std::filesystem::path& file, const Columns& along,
                                           const Columns& about, Units::Kind kind);
  /// Checks the header of a table of loads.
  void prepare_loads(const Table& table, const std::filesystem::path& file, const Columns& known,
                     const Columns& components);
  /// Reads three cells, each of which is a number, a formula, or unless `required` blank.
  void read_vector(const Table& table, std::size_t row, const Columns& columns, bool required,
                   std::array<double, 3>& value, TrussLayout::Formulas& formulas);

  bool is_frame_;
  bool has_code_;
  std::vector<SteelDesign::Group> steel_groups_;
  bool has_depth_ = false;
  /// How many columns `prepare` has found a use for.
  std::size_t further_columns_ = 0;
  std::map<std::string, Expression> formulas_;
  Names nodes_;
  Names members_;
  Names groups_;
  Names cases_;
  Faults faults_;
  Units units_;
  std::vector<Diagnostic> notes_;
};

}  // namespace corbel::subsystems::detail
