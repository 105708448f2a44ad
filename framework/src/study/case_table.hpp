#pragma once

#include <filesystem>

#include "corbel/study.hpp"

namespace corbel::detail {

/// Fills the study's table from those columns of a CSV file that name parameters of its model, in
/// the model's order. Any other column gets a note. Throws InputError.
void read_case_table(const std::filesystem::path& file, Study& study);

}  // namespace corbel::detail
