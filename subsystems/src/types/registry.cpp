#include "corbel/subsystems/registry.hpp"

#include "nastran/deck_model.hpp"
#include "types/section_types.hpp"
#include "types/truss_type.hpp"

namespace corbel::subsystems {

Registry registry() {
  Registry all;
  all.types["truss"] = {{}, detail::build_truss};
  all.types["frame"] = {{}, detail::build_frame};
  detail::add_section_types(all);
  for (const char* extension : {".bdf", ".dat", ".nas", ".nastran", ".blk"}) {
    all.formats[extension] = detail::load_deck;
  }
  return all;
}

}  // namespace corbel::subsystems
