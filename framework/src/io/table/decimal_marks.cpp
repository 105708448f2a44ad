#include "io/table/decimal_marks.hpp"

#include "io/number.hpp"

namespace corbel::detail {

void DecimalMarks::observe(std::string_view cell) {
  const auto holds = [&](char mark) { return cell.find(mark) != std::string_view::npos; };
  const unsigned marks = (holds('.') ? point : 0U) | (holds(',') ? comma : 0U);
  if (marks == 0) {
    return;
  }
  const unsigned readable =
      (parse_number(cell, '.') ? point : 0U) | (parse_number(cell, ',') ? comma : 0U);
  if (readable == point || readable == comma) {
    decimal_ |= readable;
    thousands_ |= marks & ~readable;
  }
}

void DecimalMarks::add(const DecimalMarks& other) { decimal_ |= other.decimal_; }

std::optional<char> DecimalMarks::settle(char mark, const DecimalMarks& table,
                                         bool point_is_usual) const {
  const unsigned own = mark == '.' ? point : comma;
  if (thousands_ == own && (decimal_ & own) == 0) {
    return mark == '.' ? ',' : '.';
  }
  unsigned shown = decimal_ != 0 ? decimal_ : table.decimal_;
  if (decimal_ == 0 && shown != comma && point_is_usual) {
    shown = point;
  }
  return shown == own ? std::optional(mark) : std::nullopt;
}

}  // namespace corbel::detail
