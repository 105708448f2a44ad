#include "model/declaration_faults.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace corbel::detail::engine {
namespace {

void check_component(const Component& component, std::size_t outputs,
                     std::vector<std::string>& faults) {
  if (!component.values) {
    faults.emplace_back("has no `values` function");
  }
  if (outputs == 0 || outputs > list_limit.most) {
    faults.push_back("cannot have " + std::to_string(outputs) + " outputs");
  }
  if (!(component.step >= 0 && component.step < 1)) {
    faults.emplace_back("needs a `step` from 0 to below 1");
  }
  std::vector<std::pair<std::size_t, std::size_t>> entries;
  entries.reserve(component.pattern.size());
  for (const Component::Entry& entry : component.pattern) {
    entries.emplace_back(entry.output, entry.input);
  }
  std::sort(entries.begin(), entries.end());
  if (!entries.empty() && entries.back().first >= outputs) {
    faults.push_back("has " + std::to_string(outputs) + " outputs, but its pattern names output " +
                     std::to_string(entries.back().first) + "; positions count from 0");
  }
  if (std::adjacent_find(entries.begin(), entries.end()) != entries.end()) {
    faults.emplace_back("has the same entry twice in its pattern");
  }
}

}  // namespace

std::vector<std::string> faults_of(const Declaration& declared, const Scope& scope) {
  std::vector<std::string> faults;
  if (declared.kind == Declaration::Kind::input && scope.parent < 0) {
    faults.emplace_back("is in the root, which has no parent");
  }
  if (declared.kind == Declaration::Kind::dealt && scope.copies < 0) {
    faults.emplace_back("is dealt to a subsystem that has no copies");
  }
  if (declared.start && !std::isfinite(*declared.start)) {
    faults.emplace_back("needs a finite start");
  }
  if (std::any_of(declared.numbers.begin(), declared.numbers.end(),
                  [](double x) { return std::isnan(x); })) {
    faults.emplace_back("is not a number");
  }
  for (Index k = 0; declared.labels && k < count_of(declared.labels->texts); ++k) {
    if (declared.labels->positions.find(declared.labels->texts[k]) != k) {
      faults.push_back("has the label '" + declared.labels->texts[k] + "' twice");
      break;
    }
  }
  if (declared.kind == Declaration::Kind::component) {
    check_component(declared.component->prototype, declared.component->outputs, faults);
  }
  return faults;
}

}  // namespace corbel::detail::engine
