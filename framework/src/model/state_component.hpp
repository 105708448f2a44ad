#pragma once

#include <cstddef>
#include <map>
#include <string_view>
#include <utility>
#include <vector>

#include "corbel/model.hpp"
#include "corbel/result.hpp"
#include "numerics/state_system.hpp"

namespace corbel::detail {

/// Runs a state system as a component of `subsystem`, on the inputs joined into one list.
/// Gives the list of its outputs, which has no name and so is in no result.
Expression state_component(Subsystem& subsystem, const std::vector<Expression>& inputs,
                           std::size_t outputs, StateSystemFactory factory, bool has_spectra,
                           const Location& where);

/// The inputs of each state component's copies, by the component's declaration.
struct StateInputs {
  std::map<Index, std::vector<std::vector<double>>> by_component{};
};

/// Of one copy, at the point of an analysis. Null if the analysis does not hold them.
const std::vector<double>* inputs_of(const Analysis& analysis, const Expression& state,
                                     std::size_t copy);

/// Whether a subsystem itself has declared a value of that name so far.
bool declares(const Subsystem& subsystem, std::string_view name);

/// What `formula(path)` gives, for a path that need not be parsed.
Expression value_at(std::string path, const Location& where);

/// The same for all copies of one expression.
const void* identity_of(const Expression& expression);

/// Makes each entry of a list of variables a child of its own in a decomposition.
void delegate(Subsystem& subsystem, const Expression& variables);
/// Gives some entries to the copies of a batch instead, one to each.
void delegate_to(Subsystem& batch, const Expression& variables, std::vector<std::size_t> entries);

/// Leaves the latest declaration out of the model's fingerprint.
void leave_out_of_digest(Subsystem& subsystem);

/// Keeps the studies valid that were stored when an analysis was a plain component. The model's
/// fingerprint takes the declarations from the state component's up to the latest as such a
/// component with these inputs, and with `outputs` as its outputs of these sizes.
void digest_as_component(Subsystem& subsystem, const Expression& state,
                         const std::vector<Expression>& inputs,
                         const std::vector<std::pair<Expression, std::size_t>>& outputs);

}  // namespace corbel::detail
