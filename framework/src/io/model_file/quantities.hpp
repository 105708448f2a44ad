#pragma once

#include <string>
#include <vector>

#include "io/model_file/toml_file.hpp"

namespace corbel::detail {

/// Declares a number, a list, a list of equally long rows, a quantity such as "210 GPa", or
/// `{ value, unit }`. A faulty one still declares its name.
void read_parameter(TomlFile& file, const TomlValue& parameter, Subsystem target);

/// Declares the columns of an entry of `tables` as the parameters `TABLE.COLUMN`.
void read_data_table(TomlFile& file, const TomlValue& table, Subsystem target);

/// A variable's table without its `unit`, and with bounds such as "8 mm" written as formulas.
TomlValue without_unit(const TomlValue& variable);

/// Gives what `table` has declared the unit that it states, if any.
void read_unit(TomlFile& file, const TomlValue& table, Subsystem target,
               const Expression& declared);

}  // namespace corbel::detail
