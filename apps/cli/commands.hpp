#pragma once

#include "arguments.hpp"

namespace corbel::cli {

enum ExitStatus { success = 0, other_outcome = 1, bad_input = 2 };

int solve_command(const Arguments& arguments);
int analyze_command(const Arguments& arguments);
int check_command(const Arguments& arguments);
int study_command(const Arguments& arguments);

}  // namespace corbel::cli
