#pragma once

#include <cstddef>
#include <exception>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace corbel {

/// A user's own analysis: numbers in, numbers out, with or without derivatives.
///
/// Inputs and outputs arrive as one array each, in the order of their declaration. A function that
/// throws or gives NaN says "no value here", and the solver steps back.
struct Component {
  using Inputs = std::span<const double>;
  using Function = std::function<void(Inputs inputs, std::span<double> result)>;
  using Product = std::function<void(Inputs inputs, Inputs vector, std::span<double> result)>;

  struct Output {
    std::string name{};
    std::size_t size = 1;
    /// The first guess, for an output that is part of a loop.
    std::optional<double> start{};
  };

  /// The position of d(output)/d(input) in the Jacobian J.
  struct Entry {
    std::size_t output = 0;
    std::size_t input = 0;
  };

  std::vector<Output> outputs{};
  Function values{};

  /// The entries of J that may be nonzero. Left empty, J is dense and stored output by output.
  std::vector<Entry> pattern{};
  /// Writes J in the order of `pattern`. With neither this nor a product, J comes from differences.
  Function jacobian{};

  /// J v and Jᵀ v, for a Jacobian that is too large to form. Beside `transposed_product`,
  /// `jacobian` need hold only the dominant part of J: the products supply the rest.
  Product product{};
  Product transposed_product{};

  /// The step of central differences, relative to each input: about the cube root of the relative
  /// error of the outputs. With 0, `Options::differences` decides.
  double step = 0;

  /// If false, it runs on the thread that called `solve`, and never at the same time as another
  /// such component, even between solves.
  bool thread_safe = true;
};

/// Makes a component that keeps state, such as a factorization. Calls on one instance never
/// overlap, and its derivatives are asked for only at the inputs of its latest `values` call.
using ComponentFactory = std::function<Component()>;

/// Thrown by a component that cannot go on at any point. The solver does not step back: the solve
/// or study ends, and throws this to its caller. It is no std::exception, so that nothing on the
/// way takes it for a failed analysis.
struct Abort {
  std::exception_ptr cause{};
};

}  // namespace corbel
