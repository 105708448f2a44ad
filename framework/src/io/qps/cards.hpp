#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "corbel/errors.hpp"

namespace corbel::detail {

/// The lines of an MPS file, cut into fields, without comments and blank lines.
class MpsCards {
 public:
  /// In fixed format, fields are cut by column, and names may hold blanks.
  enum class Format { free, fixed };

  MpsCards(std::string_view text, std::string file, Format format);

  /// Moves to the next line. False at the end of the text.
  bool next();
  /// The fields that are not blank. There is at least one.
  [[nodiscard]] const std::vector<std::string_view>& fields() const { return fields_; }
  [[nodiscard]] bool is_indented() const { return line_[0] == ' ' || line_[0] == '\t'; }
  [[nodiscard]] std::string_view after_first_field() const;

  [[nodiscard]] double number(std::size_t field) const;
  /// A number that may be infinite: `inf`, `infinity`, or from 1e20 on.
  [[nodiscard]] double bound(std::size_t field) const;

  [[nodiscard]] Location where() const { return {file_, line_number_}; }
  [[noreturn]] void fail(std::string message) const;

 private:
  void cut_at_blanks();
  void cut_by_column();

  std::string_view rest_;
  std::string file_;
  Format format_;
  std::string_view line_;
  int line_number_ = 0;
  std::vector<std::string_view> fields_;
};

}  // namespace corbel::detail
