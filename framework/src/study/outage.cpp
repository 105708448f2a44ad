#include "study/outage.hpp"

#include <algorithm>
#include <array>

namespace corbel::detail {

bool met_outage(const Row& row) {
  // A shell passes a signal on as the status 128 + its number.
  constexpr std::array causes{
      "temp_directory_path",     "cannot make the folder", "cannot be given",
      "No space left on device", "Disk quota exceeded",    "Resource temporarily unavailable",
      "Cannot allocate memory",  "Too many open files",    "crashed: Terminated",
      "crashed: Killed",         "crashed: Hangup",        "crashed: Interrupt",
      "exited with status 137",  "exited with status 143"};
  return row.status != Status::optimal && std::ranges::any_of(causes, [&](const char* cause) {
           return row.message.find(cause) != std::string::npos;
         });
}

}  // namespace corbel::detail
