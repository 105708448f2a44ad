#pragma once

#include "corbel/model.hpp"
#include "io/model_file/toml_file.hpp"

namespace corbel::detail {

/// Gives `target` the external program that a `program` table describes. Nothing is run.
void read_program_table(TomlFile& file, const TomlValue& table, Subsystem target);

}  // namespace corbel::detail
