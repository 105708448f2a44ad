#pragma once

#include <cstddef>
#include <limits>
#include <string>
#include <vector>

#include "io/nl/operators.hpp"

namespace corbel::detail::nl {

/// One item of an expression in prefix order: an operator, else a variable, else a number.
struct Token {
  const Operator* operation = nullptr;
  int operands = 0;
  /// Defined variables are numbered after the others.
  int variable = -1;
  double number = 0;
};

/// A constraint's body, an objective or a defined variable: an expression plus a linear part.
struct Function {
  struct Term {
    int variable = 0;
    double coefficient = 0;
  };
  std::vector<Token> tokens{};
  std::vector<Term> linear{};
  int line = 0;
};

struct Interval {
  double lower = -std::numeric_limits<double>::infinity();
  double upper = std::numeric_limits<double>::infinity();
  int line = 0;
};

/// A `.nl` file as it stands, checked: every index is valid and every function is complete.
struct Contents {
  /// From the first line. The `.sol` file repeats them.
  std::vector<int> options{};
  std::vector<Interval> variables{};
  std::vector<double> start{};
  /// How many of the variables are integer, and the first of them.
  int integers = 0;
  int first_integer = 0;

  std::vector<Function> defined{};
  /// An order in which each defined variable reads only earlier ones.
  std::vector<int> definition_order{};
  std::vector<Function> constraints{};
  std::vector<Interval> ranges{};
  std::vector<Function> objectives{};
  bool maximizes = false;
};

/// From the file's bytes. `file` is for messages. Throws InputError.
Contents parse(std::string bytes, const std::string& file);

}  // namespace corbel::detail::nl
