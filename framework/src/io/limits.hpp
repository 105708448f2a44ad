#pragma once

#include <cstddef>

// What the readers accept. docs/limits.md states the same figures.
namespace corbel::detail {

inline constexpr std::size_t mebibyte = std::size_t{1} << 20;

inline constexpr std::size_t max_file_bytes = 256 * mebibyte;
inline constexpr std::size_t max_model_file_bytes = 16 * mebibyte;
inline constexpr std::size_t max_table_cells = 20'000'000;
inline constexpr std::size_t max_table_columns = 16'384;
/// Rows, blank ones aside, among which the header must be.
inline constexpr std::size_t max_header_row = 100;

/// Operations inside one another. The terms of a sum count as one level.
inline constexpr int max_formula_depth = 500;
inline constexpr std::size_t max_subsystem_depth = 64;
/// All uses of a model file's types together, were they written out.
inline constexpr std::size_t max_expanded_bytes = 16 * mebibyte;
inline constexpr std::size_t max_toml_brackets = 32;
inline constexpr std::size_t max_toml_key_parts = 2 * max_subsystem_depth + 16;
/// Uses of the type `optimum` in a model file and in the files that it names.
inline constexpr std::size_t max_nested_models = 64;
inline constexpr std::size_t max_program_numbers = 1'000'000;
/// Variables, defined variables, constraints and objectives together.
inline constexpr std::size_t max_nl_declarations = 250'000;
/// Operators, operands and linear terms together.
inline constexpr std::size_t max_nl_terms = 1'500'000;
inline constexpr std::size_t max_qps_lines = 2'000'000;

/// A reader gives up after this many.
inline constexpr std::size_t max_faults = 100;

}  // namespace corbel::detail
