#pragma once

#include "corbel/study.hpp"
#include "study/store.hpp"

namespace corbel::detail {

/// The same in every process and on every machine. The title and the threads do not count.
/// Stores keep it, so a new option may enter it only where it differs from its default.
Identity identity_of(const Study& study, const RowLayout& columns);

}  // namespace corbel::detail
