#pragma once

#include <memory>
#include <span>
#include <vector>

#include "discrete/relaxation.hpp"
#include "steel/demands.hpp"

namespace corbel::subsystems::detail {

using corbel::detail::Blend;
using corbel::detail::Choice;
using corbel::detail::Option;

/// A steel structure with a section for each group: analysed, and each member checked.
///
/// A group may blend its sections. Its mass, its flexibilities and its members' utilisations are
/// then the weighted means of theirs. That is the continuous problem behind a catalogue.
class CheckedStructure {
 public:
  /// Throws std::domain_error as `LoadedStructure` does.
  CheckedStructure(std::shared_ptr<const SteelDefinition> definition,
                   std::span<const double> given);
  CheckedStructure(const CheckedStructure&) = delete;

  /// Throws std::domain_error if the structure is unstable.
  void check(Blend blend);

  /// 0 in a situation that is not checked.
  [[nodiscard]] double utilisation(std::size_t member, std::size_t situation) const {
    return utilisations_[member * loaded.situations.size() + situation];
  }
  [[nodiscard]] double worst_utilisation(std::size_t member) const;
  /// Of a demand on a member, with its group's blend.
  [[nodiscard]] double utilisation_under(std::size_t member, const Demand& demand) const;
  /// An entry of the structure's displacements.
  [[nodiscard]] double displacement(std::size_t entry) const;
  /// A row of a rule, over the rule's limit. It has a sign.
  [[nodiscard]] double limited_motion(std::size_t rule, std::size_t row) const;
  /// The same with other motions in its case.
  [[nodiscard]] double limited_motion(std::size_t rule, std::size_t row,
                                      std::span<const double> motions) const;
  [[nodiscard]] double mass() const;
  [[nodiscard]] const Blend& blend() const { return blend_; }

  const LoadedStructure loaded;
  SteelAnalysis analysis;
  Demands demands;

 private:
  Blend blend_;
  std::vector<double> utilisations_;
};

/// The sections that the values of the variables `area` stand for.
Choice choice_of(const SteelDefinition& definition, std::span<const double> areas);

}  // namespace corbel::subsystems::detail
