#pragma once

#include <optional>
#include <span>
#include <vector>

#include "steel/stiffness_matrix.hpp"

namespace corbel::subsystems::detail {

/// What the analysis needs of a group's section.
struct SectionProperties {
  /// A, It, Iy and Iz, in the order of `Rigidities`.
  std::array<double, 4> stiffness{};
  /// The area that has weight. It differs from A in a blend of sections.
  double area = 0;

  static SectionProperties of(const SteelSection& section) {
    return {{section.area, section.It, section.Iy, section.Iz}, section.area};
  }
};

/// The statics of a steel structure in all its situations, of first or of second order.
///
/// In second order, each member has the geometric stiffness of the axial force at its middle, and
/// the situation is solved again until those forces settle.
class SteelAnalysis {
 public:
  struct Response {
    std::vector<double> motions{};
    std::vector<MemberState> members{};
  };

  explicit SteelAnalysis(const LoadedStructure& loaded);

  /// Throws std::domain_error if the structure is unstable.
  void solve(std::vector<SectionProperties> sections);

  /// All that follows is of the latest solve.
  [[nodiscard]] const Response& response(std::size_t situation) const {
    return responses_[situation];
  }
  [[nodiscard]] const std::vector<SectionProperties>& sections() const { return sections_; }
  /// By freedom: the supports' forces on the structure.
  [[nodiscard]] std::vector<double> reactions(std::size_t situation) const;
  /// Of first order, and not softened.
  [[nodiscard]] const SparseLdlt& elastic_factor() const { return *elastic_; }

  /// For a reanalysis: gives a response other sections, and returns the forces that its motions
  /// then leave unbalanced. None, if a member buckles.
  [[nodiscard]] std::vector<double> restart(const std::vector<SectionProperties>& sections,
                                            std::size_t situation, Response& response) const;
  /// Finds its members' forces from its motions.
  void recover_forces(Response& response) const;

  [[nodiscard]] const LoadedStructure& loaded() const { return loaded_; }
  [[nodiscard]] const StiffnessMatrix& matrix() const { return matrix_; }

 private:
  /// False if a member buckles between its ends.
  [[nodiscard]] bool stiffen(const std::vector<SectionProperties>& sections,
                             std::vector<MemberState>& members, double softening) const;
  /// Puts its loads on the members, and gives those of the nodes.
  std::vector<double> apply_loads(const std::vector<SectionProperties>& sections,
                                  const Situation& situation,
                                  std::vector<MemberState>& members) const;
  /// Finds the members' forces from the motions, and gives what they leave of the loads.
  std::vector<double> unbalanced(std::vector<double> loads, Response& response) const;
  void solve_first_order(std::size_t first, std::size_t count);
  void solve_second_order(std::size_t situation);
  void drop_rounding_errors(Response& response) const;

  const LoadedStructure& loaded_;
  StiffnessMatrix matrix_;
  std::vector<SectionProperties> sections_;
  std::optional<SparseLdlt> elastic_;
  std::vector<Response> responses_;
};

}  // namespace corbel::subsystems::detail
