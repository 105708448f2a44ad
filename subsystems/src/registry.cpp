#include "corbel/subsystems/registry.hpp"

namespace corbel::subsystems {

Registry registry() {
  Registry all;
  return all;
}

}  // namespace corbel::subsystems
