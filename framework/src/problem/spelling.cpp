#include <array>

#include "corbel/options.hpp"
#include "corbel/result.hpp"

namespace corbel {

std::string_view to_string(Method method) {
  constexpr std::array names{"auto",          "dual", "ks",    "reduced-gradient",
                             "interpolation", "qp",   "newton"};
  return names.at(static_cast<std::size_t>(method));
}

std::span<const Method> all_methods() {
  static constexpr std::array methods{
      Method::automatic,     Method::dual, Method::ks,    Method::reduced_gradient,
      Method::interpolation, Method::qp,   Method::newton};
  return methods;
}

std::string_view to_string(Status status) {
  constexpr std::array names{"optimal",         "infeasible",        "unbounded",  "stalled",
                             "iteration_limit", "evaluation_failed", "interrupted"};
  return names.at(static_cast<std::size_t>(status));
}

}  // namespace corbel
