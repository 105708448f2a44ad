#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <string>
#include <vector>

#include "corbel/calculation.hpp"

namespace corbel::subsystems::detail {

enum class CheckKind {
  /// Made only by a section that is outside the rules, with a utilisation above 1.
  coverage,
  tension,
  compression,
  bending_y,
  bending_z,
  shear_z,
  shear_y,
  torsion,
  cross_section,
  interaction,
  slenderness,
};
inline constexpr std::array check_names{"coverage",      "tension",     "compression", "bending_y",
                                        "bending_z",     "shear_z",     "shear_y",     "torsion",
                                        "cross_section", "interaction", "slenderness"};

/// The most utilised instance of one kind of check.
struct Finding {
  /// Null if there was none.
  const char* clause = nullptr;
  double demand = 0;
  double capacity = 1;
  double utilisation = 0;
  /// Its line, if the working was written down.
  std::size_t line = 0;
};
using Findings = std::array<Finding, check_names.size()>;

/// The working of one member's checks in one load case. A design code is written once against this
/// class, which serves both the search, for which it only keeps the findings, and the calculation
/// sheet, for which it writes each step down. So a sheet cannot differ from what was checked.
///
/// In symbols and formulas, `#` stands for the letter of the axis that was named last.
class Working {
 public:
  explicit Working(bool is_written = false) : is_written_(is_written) {}

  /// Of the material, the section or the lengths: the same in every load case.
  double given(const char* symbol, const char* meaning, double value) {
    return note({"", symbol, nullptr, meaning}, value);
  }
  /// A number from a table of the code.
  double look_up(const char* symbol, const char* clause, const char* meaning, double value) {
    return note({clause, symbol, nullptr, meaning}, value);
  }
  /// A force, which is given at the place that was named last.
  double force(const char* symbol, const char* meaning, double value) {
    return note({"analysis", symbol, nullptr, meaning, true}, value);
  }
  double let(const char* symbol, const char* clause, const char* formula, double value,
             const char* remark = "") {
    return note({clause, symbol, formula, remark}, value);
  }
  /// `formula` gives the utilisation, which is returned.
  double check(CheckKind kind, const char* clause, const char* formula, double demand,
               double capacity = 1, const char* remark = "") {
    const double utilisation = note({clause, "U", formula, remark}, demand / capacity);
    if (Finding& worst = findings_[static_cast<std::size_t>(kind)];
        !(utilisation <= worst.utilisation)) {
      worst = {clause, demand, capacity, utilisation, lines_.size() - 1};
    }
    return utilisation;
  }
  /// Fails a section that is beyond a limit of the rules which Corbel has.
  void cover(const char* clause, const char* formula, double value, double limit,
             const char* beyond) {
    if (value > limit) {
      check(CheckKind::coverage, clause, formula, value, limit, beyond);
    }
  }

  void about(char axis) { axis_ = axis; }
  void between(double from, double to) { place_ = {from, to}; }

  [[nodiscard]] const Findings& findings() const { return findings_; }
  [[nodiscard]] double utilisation() const {
    return std::ranges::max_element(findings_, {}, &Finding::utilisation)->utilisation;
  }
  /// The lines on which these checks rest, in order. A given one has no clause or formula.
  [[nodiscard]] std::vector<CalculationSheet::Line> lines_for(
      const std::vector<CheckKind>& kinds) const;

 private:
  struct Step {
    const char* clause;
    const char* symbol;
    const char* formula;
    const char* remark;
    bool is_placed = false;
  };

  double note(const Step& step, double value) {
    if (is_written_) {
      write(step, value);
    }
    return value;
  }
  void write(const Step& step, double value);

  bool is_written_;
  char axis_ = 'y';
  std::array<double, 2> place_{};
  Findings findings_{};
  std::vector<CalculationSheet::Line> lines_;
  /// By line: those whose symbols it reads.
  std::vector<std::vector<std::size_t>> sources_;
};

}  // namespace corbel::subsystems::detail
