#pragma once

#include <filesystem>
#include <functional>
#include <iosfwd>
#include <string>
#include <vector>

namespace corbel {

/// A user's text file as UTF-8 with "\n" line ends, however it was saved. A Unicode minus becomes
/// "-", and a no-break space " ". Throws InputError.
std::string read_text(const std::filesystem::path& file);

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
