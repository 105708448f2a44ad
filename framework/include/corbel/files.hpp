#pragma once

#include <filesystem>
#include <functional>
#include <iosfwd>
#include <string>
#include <string_view>
#include <vector>

namespace corbel {

/// A user's text file as UTF-8 with "\n" line ends, however it was saved. A Unicode minus becomes
/// "-", a no-break space " ", and a letter with a separate accent one character. Throws InputError.
std::string read_text(const std::filesystem::path& file);

/// The path of a file that a user has named from `folder`, perhaps on another system. A backslash
/// reads as "/". If no file has that very name, it is the only one that differs in nothing but the
/// case of its ASCII letters and the Unicode form of its accents; failing that, the name as given.
std::filesystem::path locate_file(const std::filesystem::path& folder, std::string_view name);

/// Writes a file whole or not at all. A symbolic link is followed; a device, a pipe or the
/// process's own standard output is written directly. Throws InputError if it cannot be written.
void write_file(const std::filesystem::path& file, const std::function<void(std::ostream&)>& write);

/// For use before long work: throws InputError if one of `outputs` cannot be written, is named
/// twice, or is one of `inputs` under any name. Nothing is changed.
void check_outputs(const std::vector<std::filesystem::path>& outputs,
                   const std::vector<std::filesystem::path>& inputs);

/// Whether that name, such as /dev/stdout, stands for the process's standard output.
bool is_standard_output(const std::filesystem::path& file);

}  // namespace corbel
