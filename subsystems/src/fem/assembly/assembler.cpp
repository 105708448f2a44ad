#include "fem/assembly/assembler.hpp"

#include <algorithm>
#include <utility>

#include "numerics/buckets.hpp"

namespace corbel::subsystems::fem {

Assembler::Assembler(const ElementList& list, Freedoms freedoms)
    : list_(list),
      freedoms_(std::move(freedoms)),
      unknowns_(link_elements()),
      colouring_(unknowns_, freedoms_.size()) {
  find_pattern();
}

Pattern Assembler::link_elements() {
  Pattern all;
  std::vector<Index> own;
  for (const Element& element : list_.elements) {
    own.clear();
    for (int k = 0; k < element.shape().freedoms(); ++k) {
      freedoms_.expansion.for_each_entry(element.freedom(k, list_.width),
                                         [&](Index unknown, double factor) {
                                           links_.push_back({k, unknown, factor});
                                           own.push_back(unknown);
                                         });
    }
    std::sort(own.begin(), own.end());
    own.erase(std::unique(own.begin(), own.end()), own.end());
    for (Link& link : std::span(links_).subspan(first_link_.back())) {
      link.unknown = static_cast<int>(std::ranges::lower_bound(own, link.unknown) - own.begin());
    }
    first_link_.push_back(links_.size());
    all.columns.insert(all.columns.end(), own.begin(), own.end());
    all.end_row();
  }
  return all;
}

void Assembler::find_pattern() {
  std::vector<Index> ends(unknowns_.entries());
  for (Index element = 0; element < list_.size(); ++element) {
    std::fill(ends.begin() + unknowns_.begin(element), ends.begin() + unknowns_.end(element),
              unknowns_.end(element));
  }
  const corbel::detail::Buckets places(unknowns_.columns, freedoms_.size());
  std::vector<Index> marked(freedoms_.size(), -1);
  for (Index row = 0; row < freedoms_.size(); ++row) {
    pattern_.columns.push_back(row);
    for (const Index place : places[row]) {
      for (Index k = place + 1; k < ends[place]; ++k) {
        if (std::exchange(marked[unknowns_.columns[k]], row) != row) {
          pattern_.columns.push_back(unknowns_.columns[k]);
        }
      }
    }
    std::sort(pattern_.columns.begin() + pattern_.starts.back(), pattern_.columns.end());
    pattern_.end_row();
  }
}

void Assembler::assemble(const ElementMatrix& matrix, std::vector<double>& values) const {
  values.assign(pattern_.entries(), 0);
  colouring_.for_each([&](Index begin, Index end) {
    std::array<double, most_freedoms * most_freedoms> own{};
    std::vector<double> reduced;
    for (Index element = begin; element < end; ++element) {
      const int freedoms = list_[element].shape().freedoms();
      const std::span<const Index> rows = unknowns(element);
      matrix(element, own.data());
      reduced.assign(rows.size() * rows.size(), 0);
      for (const Link& row : links(element)) {
        for (const Link& column : links(element)) {
          reduced[row.unknown * rows.size() + column.unknown] +=
              row.factor * column.factor * own[row.freedom * freedoms + column.freedom];
        }
      }
      for (std::size_t i = 0; i < rows.size(); ++i) {
        Index place = pattern_.begin(rows[i]);
        for (std::size_t j = i; j < rows.size(); ++j) {
          while (pattern_.columns[place] != rows[j]) {
            ++place;
          }
          values[place] += reduced[i * rows.size() + j];
        }
      }
    }
  });
}

}  // namespace corbel::subsystems::fem
