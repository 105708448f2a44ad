// Seeds: examples/trusses/*/*.bdf tests/fuzz/seeds/*.bdf
// Words: subsystems/src/nastran/*.cpp

#include "corbel/corbel.hpp"
#include "corbel/files.hpp"
#include "corbel/subsystems/registry.hpp"
#include "fuzz/harness/harness.hpp"
#include "io/text.hpp"

namespace {

/// Without a slash, an INCLUDE can name nothing outside the deck's folder.
bool may_leave_folder(const std::string& text) {
  return corbel::detail::lower_case(text).find("include") != std::string::npos &&
         text.find_first_of("/\\") != std::string::npos;
}

}  // namespace

void corbel::testing::fuzz(std::string_view bytes) {
  static const auto included = fuzz_folder().write("force.inc", "FORCE,1,3,,30.,0.,-1.,0.\n");
  const auto file = fuzz_folder().write("deck.bdf", bytes);
  if (!may_leave_folder(read_text(file))) {
    analyze(load(file, subsystems::registry()));
  }
}
