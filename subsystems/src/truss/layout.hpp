#pragma once

#include <string>
#include <vector>

#include "corbel/subsystems/truss.hpp"
#include "structure/structure.hpp"

namespace corbel::subsystems::detail {

enum class Joints { pinned, rigid };

/// Resolves the names of a layout. Throws InputError with every fault found.
Structure resolve(const TrussLayout& layout, const Location& where, Joints joints,
                  std::vector<Diagnostic>& notes);

/// The same for names that differ only in letter case, spaces or a final full stop.
std::string loose_spelling(const std::string& name);

/// The axes, from 0, that text such as "xz" names. Throws InputError for any other letter.
std::vector<std::size_t> parse_axes(const std::string& text, const Location& where);

}  // namespace corbel::subsystems::detail
