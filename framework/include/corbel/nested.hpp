#pragma once

#include <span>
#include <string>
#include <vector>

#include "corbel/model.hpp"
#include "corbel/result.hpp"

namespace corbel {

/// A child that is optimized by a solver of its own, for each design of its parent.
class Nested {
 public:
  /// The parent feeds the child's `parameters`, each a single number. Throws InputError if the
  /// child, those paths or the options are faulty.
  Nested(Model child, std::vector<std::string> parameters, Options options);

  /// For `Subsystem::component`, with one input for each parameter. Its one output, `optimum`, is
  /// the child's optimal value; the derivatives come from the child's multipliers, with no further
  /// solve. Where the child does not end `optimal` there is no value, and the parent steps back.
  [[nodiscard]] ComponentFactory component() const;

  /// The child's design for those values of its parameters, as the component finds it.
  [[nodiscard]] Result solve(std::span<const double> values) const;

 private:
  Model child_;
  Options options_;
  bool maximizes_ = false;
};

}  // namespace corbel
