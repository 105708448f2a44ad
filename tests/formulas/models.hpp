#pragma once

#include <string>

#include "corbel/corbel.hpp"
#include "support/faults.hpp"
#include "support/scratch.hpp"
#include "support/testing.hpp"

namespace corbel::testing {

inline Model model_from(const std::string& text) {
  const Scratch folder;
  return load(folder.write("model.toml", text));
}

inline std::string faults_from(const std::string& text) {
  return faults_of([&] { return analyze(model_from(text)); });
}

inline Result optimum_of(const Model& model, const Options& options = {}) {
  Result result = solve(model, options);
  INFO(result.message);
  REQUIRE(result.status == Status::optimal);
  return result;
}

}  // namespace corbel::testing
