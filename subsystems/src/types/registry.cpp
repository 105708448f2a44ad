#include "corbel/subsystems/registry.hpp"

#include "nastran/deck_model.hpp"
#include "types/panel_types.hpp"
#include "types/section_types.hpp"
#include "types/structure_type.hpp"
#include "types/truss_type.hpp"

namespace corbel::subsystems {

Registry registry() {
  Registry all;
  all.types["truss"] = {{}, detail::build_truss};
  all.types["frame"] = {{}, detail::build_frame};
  all.types["structure"] = {{}, detail::build_structure};
  detail::add_section_types(all);
  detail::add_panel_types(all);
  for (const char* extension : {".bdf", ".dat", ".nas", ".nastran", ".blk"}) {
    all.formats[extension] = detail::load_deck;
  }
  return all;
}

}  // namespace corbel::subsystems
