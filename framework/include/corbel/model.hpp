#pragma once

#include <any>
#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "corbel/component.hpp"
#include "corbel/errors.hpp"
#include "corbel/expression.hpp"
#include "corbel/options.hpp"

namespace corbel {

namespace detail {
struct Description;
}

/// A variable's bounds and start: numbers, or expressions of parameters.
struct Range {
  std::optional<Expression> lower{};
  std::optional<Expression> upper{};
  std::optional<Expression> start{};
  /// If there are any, `solve` gives the variable one of these that is within its bounds.
  std::vector<double> values{};
  /// Whether `solve` gives it a whole number.
  bool integer = false;
};

/// A handle on one subsystem of a model, or on a batch of copies of one.
///
/// Inside a batch, an expression stands for the copy's own value; outside, for the list over all
/// copies. Faults in what is declared are thrown together, when the model is first used.
class Subsystem {
 public:
  using Labels = std::vector<std::string>;

  Expression parameter(std::string name, double value, Location where = Location::here());
  Expression parameter(std::string name, std::vector<double> values,
                       Location where = Location::here());

  Expression variable(std::string name, const Range& range = {}, Location where = Location::here());
  /// A list of variables, `name[label]`. The range's parts may be lists of that length.
  Expression variables(std::string name, Labels labels, const Range& range = {},
                       Location where = Location::here());

  Expression output(std::string name, const Expression& value, Location where = Location::here());
  /// An output that is part of a loop, with its first guess.
  Expression output(std::string name, const Expression& value, double start,
                    Location where = Location::here());

  /// Gives a parameter, a variable or an output a unit, such as "mm", and returns it. Its numbers,
  /// as given and in results, are then in that unit, while formulas read it in SI.
  Expression in_unit(const Expression& declared, const std::string& unit,
                     const Location& where = Location::here());

  /// Gives a name here to a value of the parent's: names in `value` are looked up from the parent.
  Expression input(std::string name, const Expression& value, Location where = Location::here());
  /// Deals a list of the parent's out to the copies, in order: `counts[k]` entries to copy k.
  /// If all counts are 1, each copy gets a plain number.
  Expression deal(std::string name, const Expression& list, std::vector<std::size_t> counts,
                  Location where = Location::here());

  void require(std::string name, const Relation& relation, Location where = Location::here());
  /// A constraint on lists, whose entries are called `name[label]`.
  void require(std::string name, Labels labels, const Relation& relation,
               Location where = Location::here());

  /// Runs the user's analysis, once for each copy. Its outputs become this subsystem's.
  std::vector<Expression> component(const std::vector<Expression>& inputs, Component component,
                                    const Location& where = Location::here());
  std::vector<Expression> component(const std::vector<Expression>& inputs, ComponentFactory factory,
                                    const Location& where = Location::here());

  Subsystem subsystem(std::string name, Location where = Location::here());
  /// A batch of copies, `name[1]` to `name[count]`. The count may depend on parameters.
  Subsystem copies(std::string name, const Expression& count, Location where = Location::here());
  /// A batch with one copy, `name[label]`, for each label.
  Subsystem labelled_copies(std::string name, Labels labels, Location where = Location::here());
  /// The number, from 1, of the copy in the nearest enclosing batch.
  [[nodiscard]] Expression index() const;

  /// From the root, without copy numbers: `storey.leg`.
  [[nodiscard]] std::string path() const;
  /// Adds a warning to the notes of every result.
  void note(Diagnostic warning);
  /// Keeps an object with the model, for code that later gets the model without having built it.
  void attach(std::any object);

 private:
  friend class Model;
  friend struct detail::Access;
  Subsystem(std::shared_ptr<detail::Description> description, std::size_t id);

  std::shared_ptr<detail::Description> description_;
  std::size_t id_;
};

/// The root subsystem. Copies of a Model are handles on the same model. Any number of threads may
/// solve it at once, as long as none changes it; it is compiled once.
class Model : public Subsystem {
 public:
  explicit Model(std::string title = {}, Location where = Location::here());

  /// A later objective replaces an earlier one.
  void minimize(const Expression& objective, Location where = Location::here());
  void maximize(const Expression& objective, Location where = Location::here());

  /// What is used where no options are passed: the defaults, or a model file's `[solver]` table.
  [[nodiscard]] const Options& options() const;
  void set_options(Options options);

  [[nodiscard]] const std::string& title() const;
  /// What any of its subsystems has been given by `attach`, in that order.
  [[nodiscard]] const std::vector<std::any>& attachments() const;
};

}  // namespace corbel
