#pragma once

#include "corbel/options.hpp"
#include "support/testing.hpp"

namespace corbel::testing {

/// Runs the test once for each method that uses derivatives.
inline Method each_method() {
  return GENERATE(Method::automatic, Method::dual, Method::ks, Method::reduced_gradient,
                  Method::newton);
}

}  // namespace corbel::testing
