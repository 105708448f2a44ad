#pragma once

#include <string_view>

#include "nastran/bulk.hpp"
#include "nastran/value.hpp"

namespace corbel::subsystems::detail {

struct NamedField {
  FieldPlace place{};
  /// Whether it is a size or a stiffness, which must stay above 0.
  bool is_positive = false;
};

/// A field of the card of that kind and number, by its name in the Quick Reference Guide or by its
/// number. A fault is reported for `from`.
NamedField find_field(const Bulk& bulk, const Card& from, std::string_view kind, int id,
                      std::string_view name);

/// The field that a DVPREL, DVCREL or DVMREL governs.
NamedField governed_field(const Bulk& bulk, const Card& link);

}  // namespace corbel::subsystems::detail
