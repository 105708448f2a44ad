// Seeds: examples/*.toml examples/calculix/*.toml examples/nested/*.toml
// Seeds: examples/trusses/*/*.toml tests/cases/*.toml tests/fuzz/seeds/*.toml
// Words: framework/src/io/model_file/*.cpp
// Words: subsystems/src/truss/*.cpp subsystems/src/sections/*.cpp

#include "corbel/model_file.hpp"

#include <algorithm>

#include "corbel/files.hpp"
#include "corbel/subsystems/registry.hpp"
#include "fuzz/harness/harness.hpp"
#include "io/model_file/document.hpp"
#include "io/text.hpp"
#include "model/instance.hpp"

namespace corbel::testing {
namespace {

bool names_outer_path(const detail::TomlValue& value) {
  return value.text.find_first_of("/\\") == 0 || value.text.find("..") != std::string::npos ||
         std::any_of(value.items.begin(), value.items.end(), names_outer_path);
}

/// A model file could also name itself as its deck, and so hold an INCLUDE.
bool may_leave_folder(const std::string& text) {
  return names_outer_path(detail::parse_toml(text, "model.toml")) ||
         detail::lower_case(text).find("include") != std::string::npos;
}

std::filesystem::path beside_the_examples_files() {
  for (const char* name :
       {"trusses/ten_bar/nodes.csv", "trusses/ten_bar/members.csv", "trusses/ten_bar/loads.csv",
        "trusses/ten_bar/groups.csv", "trusses/bracket/bracket.bdf", "nested/controller.toml",
        "calculix/plate.py"}) {
    std::filesystem::copy(source_file("examples") / name, fuzz_folder().path());
  }
  return fuzz_folder() / "model.toml";
}

}  // namespace

// The model is compiled and never evaluated, so no `program` of it is run.
void fuzz(std::string_view bytes) {
  static const std::filesystem::path file = beside_the_examples_files();
  fuzz_folder().write(file.filename(), bytes);
  if (!may_leave_folder(read_text(file))) {
    const Model model = load(file, subsystems::registry());
    detail::instantiate(model, model.options(), detail::Jacobians::formed_if_small);
  }
}

}  // namespace corbel::testing
