#pragma once

#include <functional>
#include <vector>

#include "nastran/sizing.hpp"
#include "nastran/value.hpp"

namespace corbel::subsystems::detail {

/// What follows from a SOL 200 deck's variables: its cards' fields and its grids' places.
class DeckDesign {
 public:
  /// A field that an equation governs, and the limits that its card sets.
  struct Limited {
    const Card* link;
    Value value;
    double lower;
    double upper;
  };
  /// Gives the arguments that a list of responses stands for.
  using Responses = std::function<Value(std::string_view kind, int id)>;

  /// `variables` are those of the sizing: formulas, or numbers alone. Throws InputError.
  DeckDesign(const Bulk& bulk, const DeckSizing& sizing, std::vector<Value> variables);

  /// The arguments that a DVPREL2 or a DRESP2 lists after its first line.
  std::vector<Value> arguments_of(const Card& card, const Responses& responses = {});

  DesignedFields fields;
  std::vector<Limited> limited;

 private:
  [[nodiscard]] Value value_of(const Linear& form) const;
  [[nodiscard]] Value argument(const Card& card, std::string_view kind, std::size_t field);
  void add_equation_link(const Card& link);
  void add_shape_link(const Card& link);

  const Bulk& bulk_;
  Grids grids_;
  std::vector<Value> variables_;
  std::map<std::string, double, std::less<>> constants_;
  /// By kind and number.
  std::map<std::pair<std::string_view, int>, FieldPlace> linked_;
};

}  // namespace corbel::subsystems::detail
