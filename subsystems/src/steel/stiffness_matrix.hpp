#pragma once

#include <memory>
#include <span>
#include <vector>

#include "numerics/ldlt/ldlt.hpp"
#include "steel/loaded_structure.hpp"

namespace corbel::subsystems::detail {

using corbel::detail::Index;
using corbel::detail::Pack;
using corbel::detail::SparseLdlt;

/// The pattern and the ordering of a steel structure's stiffness, which all its analyses share.
/// A vector by freedom has six entries for each node.
class StiffnessMatrix {
 public:
  explicit StiffnessMatrix(const LoadedStructure& loaded);

  /// Nothing, unless it is positive definite.
  [[nodiscard]] std::optional<SparseLdlt> factorize(std::span<const MemberState> members) const;
  /// Replaces up to four vectors of forces by the motions that they cause, with the supports held.
  void solve(const SparseLdlt& factor, std::span<std::vector<double>> vectors) const;

  [[nodiscard]] Natural strains(std::size_t member, std::span<const double> motions) const;
  /// Adds a multiple of the forces with which a member's nodes hold it.
  void add_end_forces(std::size_t member, const Natural& natural, double factor,
                      std::span<double> forces) const;

  [[nodiscard]] std::size_t freedoms() const { return unknowns_.size(); }
  [[nodiscard]] bool is_free(std::size_t freedom) const { return unknowns_[freedom] >= 0; }
  [[nodiscard]] const corbel::detail::SymbolicFactor& symbolic() const { return *symbolic_; }

 private:
  static constexpr std::size_t member_freedoms = 12;

  void number_unknowns();
  void find_pattern();
  /// -1 if it is held.
  [[nodiscard]] Index unknown_of(std::size_t member, std::size_t k) const {
    return unknowns_[6 * loaded_.structure().members[member].nodes[k / 6] + k % 6];
  }
  [[nodiscard]] Index entry_at(Index row, Index column) const;

  const LoadedStructure& loaded_;
  std::vector<Index> unknowns_;
  Index size_ = 0;
  corbel::detail::Pattern pattern_;
  /// By member: where each entry of its matrix goes, or -1.
  std::vector<std::array<Index, member_freedoms * member_freedoms>> entries_;
  std::shared_ptr<const corbel::detail::SymbolicFactor> symbolic_;
};

}  // namespace corbel::subsystems::detail
