#pragma once

#include <filesystem>
#include <functional>
#include <iosfwd>
#include <string>

namespace corbel {

/// A user's text file as UTF-8 with "\n" line ends, however it was saved. Throws InputError.
std::string read_text(const std::filesystem::path& file);

/// Writes a file whole or not at all. Throws InputError if it cannot be written.
void write_file(const std::filesystem::path& file, const std::function<void(std::ostream&)>& write);

}  // namespace corbel
