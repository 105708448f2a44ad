#pragma once

#include <string>

#include "corbel/errors.hpp"

namespace corbel::testing {

/// The message of the InputError that `action` throws, or "" if it throws none.
template <class Action>
std::string faults_of(Action&& action) {
  try {
    static_cast<void>(action());
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

}  // namespace corbel::testing
