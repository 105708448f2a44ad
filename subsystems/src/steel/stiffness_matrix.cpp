#include "steel/stiffness_matrix.hpp"

#include <algorithm>

namespace corbel::subsystems::detail {
namespace {

/// Each freedom has a spring of this share of its members' stiffness. That holds a direction in
/// which nothing is stiff, such as the turning of a node whose members are all pinned. Iterative
/// refinement takes its effect on the others away.
constexpr double idle_spring = 1e-11;

}  // namespace

StiffnessMatrix::StiffnessMatrix(const LoadedStructure& loaded) : loaded_(loaded) {
  number_unknowns();
  find_pattern();
  symbolic_ = std::make_shared<const corbel::detail::SymbolicFactor>(pattern_);
}

void StiffnessMatrix::number_unknowns() {
  const Structure& structure = loaded_.structure();
  unknowns_.assign(6 * structure.nodes.size(), -1);
  for (const Structure::Member& member : structure.members) {
    for (std::size_t k = 0; k < member_freedoms; ++k) {
      const std::size_t direction = k % 6;
      const bool is_out_of_plane = loaded_.is_plane && direction >= 2 && direction <= 4;
      if (!is_out_of_plane && (structure.is_frame || direction < 3)) {
        unknowns_[6 * member.nodes[k / 6] + direction] = 0;
      }
    }
  }
  for (const Structure::AtNode& support : structure.support_sets.front()) {
    const auto axis =
        static_cast<std::size_t>(std::ranges::max_element(support.value) - support.value.begin());
    unknowns_[6 * support.node + (support.rotation ? 3 : 0) + axis] = -1;
  }
  for (Index& unknown : unknowns_) {
    unknown = unknown < 0 ? -1 : size_++;
  }
}

void StiffnessMatrix::find_pattern() {
  const auto for_each_entry = [&](const auto& use) {
    for (std::size_t m = 0; m < entries_.size(); ++m) {
      for (std::size_t k = 0; k < entries_[m].size(); ++k) {
        const Index row = unknown_of(m, k / member_freedoms);
        const Index column = unknown_of(m, k % member_freedoms);
        entries_[m][k] = column >= 0 && row >= column ? use(row, column) : -1;
      }
    }
  };
  entries_.resize(loaded_.members.size());
  std::vector<std::vector<Index>> rows(size_);
  for_each_entry([&](Index row, Index column) { return rows[row].emplace_back(column); });
  for (std::vector<Index>& columns : rows) {
    std::ranges::sort(columns);
    pattern_.columns.insert(pattern_.columns.end(), columns.begin(),
                            std::unique(columns.begin(), columns.end()));
    pattern_.end_row();
  }
  for_each_entry([&](Index row, Index column) { return entry_at(row, column); });
}

Index StiffnessMatrix::entry_at(Index row, Index column) const {
  const std::span<const Index> columns = pattern_.row(row);
  return pattern_.begin(row) +
         static_cast<Index>(std::ranges::lower_bound(columns, column) - columns.begin());
}

std::optional<SparseLdlt> StiffnessMatrix::factorize(std::span<const MemberState> members) const {
  std::vector<double> values(pattern_.entries());
  for (std::size_t m = 0; m < members.size(); ++m) {
    const MemberGeometry& geometry = loaded_.members[m];
    const BeamColumn& element = members[m].element;
    for (std::size_t i = 0; i < member_freedoms; ++i) {
      if (unknown_of(m, i) < 0) {
        continue;
      }
      EndMotions unit{};
      unit[i / 6][i / 3 % 2][i % 3] = 1;
      EndMotions forces = geometry.end_forces(element.forces(geometry.strains(unit)));
      forces[i / 6][i / 3 % 2][i % 3] += idle_spring * (i % 6 < 3 ? element.axial : element.twist);
      for (std::size_t j = 0; j < member_freedoms; ++j) {
        if (const Index entry = entries_[m][i * member_freedoms + j]; entry >= 0) {
          values[entry] += forces[j / 6][j / 3 % 2][j % 3];
        }
      }
    }
  }
  SparseLdlt factor(symbolic_);
  return factor.factorize(values).is_definite() ? std::optional(std::move(factor)) : std::nullopt;
}

void StiffnessMatrix::solve(const SparseLdlt& factor,
                            std::span<std::vector<double>> vectors) const {
  std::vector<Pack> packed(size_);
  for (int lane = 0; lane < std::ssize(vectors); ++lane) {
    for (std::size_t k = 0; k < freedoms(); ++k) {
      if (is_free(k)) {
        packed[unknowns_[k]].set(lane, vectors[lane][k]);
      }
    }
  }
  factor.solve(packed);
  for (int lane = 0; lane < std::ssize(vectors); ++lane) {
    for (std::size_t k = 0; k < freedoms(); ++k) {
      vectors[lane][k] = is_free(k) ? packed[unknowns_[k]][lane] : 0;
    }
  }
}

Natural StiffnessMatrix::strains(std::size_t member, std::span<const double> motions) const {
  EndMotions ends{};
  for (std::size_t end = 0; end < 2; ++end) {
    const double* at = &motions[6 * loaded_.structure().members[member].nodes[end]];
    ends[end] = {{{at[0], at[1], at[2]}, {at[3], at[4], at[5]}}};
  }
  return loaded_.members[member].strains(ends);
}

void StiffnessMatrix::add_end_forces(std::size_t member, const Natural& natural, double factor,
                                     std::span<double> forces) const {
  const EndMotions ends = loaded_.members[member].end_forces(natural);
  for (std::size_t k = 0; k < member_freedoms; ++k) {
    forces[6 * loaded_.structure().members[member].nodes[k / 6] + k % 6] +=
        factor * ends[k / 6][k / 3 % 2][k % 3];
  }
}

}  // namespace corbel::subsystems::detail
