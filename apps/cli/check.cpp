#include "commands.hpp"

namespace corbel::cli {

int check_command(const Arguments& arguments) { return analyze_command(arguments); }

}  // namespace corbel::cli
