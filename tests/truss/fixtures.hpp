#pragma once

#include <random>
#include <string>

#include "corbel/corbel.hpp"
#include "corbel/subsystems/registry.hpp"
#include "corbel/subsystems/truss.hpp"
#include "corbel/subsystems/truss_results.hpp"
#include "support/scratch.hpp"
#include "support/testing.hpp"

namespace corbel::testing {

using namespace corbel::subsystems;

inline Model load_truss(const std::filesystem::path& file) { return load(file, registry()); }

inline Model example_truss(const std::string& name) {
  return load_truss(source_file("examples/trusses/" + name));
}

inline Model deck_model(const std::string& text) {
  const Scratch scratch;
  return load_truss(scratch.write("deck.bdf", text));
}

inline Model truss_model(const TrussLayout& layout, const TrussDesign& design) {
  Model model;
  model.minimize(truss(model.subsystem("truss"), layout, design).mass);
  return model;
}

inline TrussResult analysed(const Model& model) {
  return truss_results(model, analyze(model)).at(0);
}

inline std::string notes_of(const Model& model) {
  std::string text;
  for (const Diagnostic& note : analyze(model).notes) {
    text += to_string(note) + "\n";
  }
  return text;
}

inline std::string replaced(std::string text, const std::string& from, const std::string& to) {
  return text.replace(text.find(from), from.size(), to);
}

/// A 3-4-5 bracket. Under its load the strut carries -40 and the tie 50.
inline TrussLayout bracket_layout() {
  return {.nodes = {{"foot", {0, 0}, "xy"}, {"head", {0, 3}, "xy"}, {"tip", {4, 0}}},
          .members = {{"strut", "foot", "tip"}, {"tie", "head", "tip"}},
          .loads = {{"hoist", "tip", {0, -30}}}};
}

/// Each node past the three supported ones is joined to the four before it.
inline TrussLayout random_tower(std::mt19937& random, int nodes, int groups) {
  const auto near = [&](double middle) {
    return middle + static_cast<double>(random() % 1000) / 2000;
  };
  TrussLayout layout;
  for (int n = 0; n < nodes; ++n) {
    const std::string id = std::to_string(n);
    layout.nodes.push_back({id,
                            {near(n % 3 == 1 ? 2 : 0), near(n % 3 == 2 ? 2 : 0), near(0.6 * n)},
                            n < 3 ? "xyz" : ""});
    for (int other = std::max(0, n - 4); n >= 3 && other < n; ++other) {
      const std::size_t count = layout.members.size();
      layout.members.push_back(
          {std::to_string(count), std::to_string(other), id, std::to_string(count % groups)});
    }
    layout.loads.push_back({"wind", id, {near(1), near(-1), 0}});
    layout.loads.push_back({"snow", id, {0, 0, near(-3)}});
  }
  return layout;
}

}  // namespace corbel::testing
