#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "fem/assembly/colouring.hpp"
#include "fem/assembly/element_list.hpp"
#include "fem/assembly/freedoms.hpp"

namespace corbel::subsystems::fem {

/// Sums element matrices A into Tᵀ A T, in parallel.
class Assembler {
 public:
  /// An entry of T: an element's freedom, and a position among the element's unknowns.
  struct Link {
    int freedom = 0;
    int unknown = 0;
    double factor = 0;
  };
  /// Writes an element's matrix, freedoms by freedoms. It is called from several threads.
  using ElementMatrix = std::function<void(Index element, double* matrix)>;

  /// The list must outlive it.
  Assembler(const ElementList& list, Freedoms freedoms);

  [[nodiscard]] const Freedoms& freedoms() const { return freedoms_; }
  /// Row i has the columns j >= i in rising order, and always its diagonal.
  [[nodiscard]] const Pattern& pattern() const { return pattern_; }
  /// In rising order.
  [[nodiscard]] std::span<const Index> unknowns(Index element) const {
    return unknowns_.row(element);
  }
  [[nodiscard]] std::span<const Link> links(Index element) const {
    return {links_.data() + first_link_[element], links_.data() + first_link_[element + 1]};
  }
  [[nodiscard]] const Colouring& colouring() const { return colouring_; }

  /// `values` are in the order of the pattern.
  void assemble(const ElementMatrix& matrix, std::vector<double>& values) const;

 private:
  Pattern link_elements();
  void find_pattern();

  const ElementList& list_;
  Freedoms freedoms_;
  std::vector<Link> links_;
  std::vector<std::size_t> first_link_{0};
  Pattern unknowns_;
  Colouring colouring_;
  Pattern pattern_;
};

}  // namespace corbel::subsystems::fem
