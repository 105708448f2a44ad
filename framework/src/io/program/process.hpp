#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace corbel::detail {

/// Runs a program to its end, with no shell, in `folder`; what it prints goes to `log`. Whatever
/// is left of its process group is then killed. Unless it exits with 0 within `timeout` seconds,
/// std::runtime_error says what it did instead, such as "exited with status 3".
void run_process(const std::vector<std::string>& command, const std::filesystem::path& folder,
                 const std::filesystem::path& log, double timeout);

}  // namespace corbel::detail
