#pragma once

#include <cstddef>
#include <vector>

#include "fem/assembly/element_list.hpp"
#include "numerics/state_system.hpp"

namespace corbel::subsystems::fem {

inline std::size_t outputs_of(const Spectrum& spectrum) {
  return corbel::detail::StateSystem::Spectrum::outputs(spectrum.modes);
}

/// Where the results of an analysis stand among its outputs. Each static quantity has a row, with
/// its values in all result cases side by side: resultants, and then displacements. The reciprocal
/// eigenvalues of each spectrum follow, largest first, and then their couplings.
class Outputs {
 public:
  Outputs(const Mesh& mesh, const ElementList& list)
      : list_(list),
        cases_(mesh.result_cases()),
        rows_(list.resultants + list.width * static_cast<Index>(mesh.nodes.size())),
        spectra_{at(rows_, 0)} {
    for (const Spectrum& spectrum : mesh.spectra) {
      spectra_.push_back(spectra_.back() + outputs_of(spectrum));
    }
  }

  [[nodiscard]] std::size_t size() const { return spectra_.back(); }
  [[nodiscard]] std::size_t static_size() const { return spectra_.front(); }
  [[nodiscard]] Index rows() const { return rows_; }
  [[nodiscard]] Index cases() const { return cases_; }

  [[nodiscard]] std::size_t at(Index row, Index c) const {
    return static_cast<std::size_t>(row) * cases_ + c;
  }
  [[nodiscard]] std::size_t resultant(Index set, Index element, int component, Index c) const {
    return at(list_[list_.first_of_set[set] + element].first_resultant + component, c);
  }
  [[nodiscard]] std::size_t displacement(Index node, int component, Index c) const {
    return at(list_.resultants + list_.width * node + component, c);
  }
  [[nodiscard]] std::size_t first_eigenvalue(std::size_t spectrum) const {
    return spectra_[spectrum];
  }

 private:
  const ElementList& list_;
  Index cases_;
  Index rows_;
  std::vector<std::size_t> spectra_;
};

}  // namespace corbel::subsystems::fem
