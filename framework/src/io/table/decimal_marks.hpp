#pragma once

#include <optional>
#include <string_view>

namespace corbel::detail {

/// What some cells show about their decimal mark: `0,5` shows a comma, and `1,000` nothing.
class DecimalMarks {
 public:
  void observe(std::string_view cell);
  void add(const DecimalMarks& other);

  /// The decimal mark of a cell such as `1,000` in this column, or nothing if it stays in doubt.
  /// `mark` is the cell's own. It is taken to set off thousands only if the column has a number
  /// like `1,000.5`. `point_is_usual` breaks a tie.
  [[nodiscard]] std::optional<char> settle(char mark, const DecimalMarks& table,
                                           bool point_is_usual) const;

 private:
  enum : unsigned { point = 1, comma = 2 };
  unsigned decimal_ = 0;
  unsigned thousands_ = 0;
};

}  // namespace corbel::detail
