#include "model/run/adjoints.hpp"

#include <boost/range/adaptor/reversed.hpp>

#include "model/run/component_runner.hpp"
#include "numerics/parallel/chunks.hpp"
#include "numerics/parallel/storage.hpp"

namespace corbel::detail::engine {

std::span<double> Adjoints::of(Index source) {
  resize_in_parallel(adjoints_, program_.linked_slots);
  return std::span(adjoints_).subspan(program_.graph.source(source).first,
                                      program_.graph.source(source).size);
}

/// Hands over each variable's adjoint, as use(variable, adjoint).
template <class Use>
void Adjoints::collect(Use&& use) {
  const std::span<double> adjoints = of(program_.design);
  for_each_chunk(adjoints.size(), 65536, [&](std::size_t begin, std::size_t end) {
    for (std::size_t k = begin; k < end; ++k) {
      use(k, std::exchange(adjoints[k], 0.0));
    }
  });
}

void Adjoints::find_gradient(std::span<double> gradient) {
  of(program_.objective)[0] = 1;
  pull_back(program_.behind_objective, Pass::formed);
  collect([&](std::size_t k, double adjoint) { gradient[k] = adjoint; });
}

/// The remainder is what a complete pass gives beyond one through the formed entries.
Failure Adjoints::add_remainder(double objective_weight, std::span<const double> row_weights,
                                std::span<double> gradient) {
  if (!program_.layout.has_remainder) {
    return {};
  }
  seed(1, objective_weight, row_weights);
  Failure failure = pull_back(program_.behind_anything, Pass::complete);
  seed(-1, objective_weight, row_weights);
  pull_back(program_.behind_anything, Pass::formed);
  collect([&](std::size_t k, double adjoint) { gradient[k] += adjoint; });
  return failure;
}

Failure Adjoints::add_gradient_of(Index source, std::span<const double> weights,
                                  std::span<double> gradient) {
  std::copy(weights.begin(), weights.end(), of(source).begin());
  Failure failure = pull_back(program_.behind_anything, Pass::complete);
  collect([&](std::size_t k, double adjoint) { gradient[k] += adjoint; });
  return failure;
}

/// Forwards, with magnitudes: each slot's steepness in all, and the part that frozen sources carry.
void Adjoints::bound_remainder(std::span<const double> sizes, std::span<double> rows) {
  struct Steepness {
    double whole = 0;
    double frozen = 0;
  };
  std::vector<Steepness> slots(program_.linked_slots);
  for (std::size_t k = 0; k < sizes.size(); ++k) {
    slots[program_.graph.source(program_.design).first + k].whole = sizes[k];
  }
  const double* derivatives = machine_.arrays[Array::derivatives];
  for (const Index id : boost::adaptors::reverse(program_.behind_anything)) {
    const Source& source = program_.graph.source(id);
    const Links& links = program_.links[id];
    for (Index row = 0; row < source.size; ++row) {
      Steepness sum;
      for (Index k = links.inputs.begin(row); k < links.inputs.end(row); ++k) {
        const double slope = std::abs(derivatives[links.place(k)]);
        sum.whole += chain_product(slope, slots[links.inputs.columns[k]].whole);
        sum.frozen += chain_product(slope, slots[links.inputs.columns[k]].frozen);
      }
      if (source.array == Array::rows) {
        rows[source.first + row] = sum.frozen;
      } else {
        slots[source.first + row] = {sum.whole, source.frozen ? sum.whole : sum.frozen};
      }
    }
  }
}

void Adjoints::seed(double factor, double objective_weight, std::span<const double> row_weights) {
  of(program_.objective)[0] = factor * objective_weight;
  for (const Index id : program_.behind_anything) {
    const Source& source = program_.graph.source(id);
    for (Index row = 0; source.array == Array::rows && !row_weights.empty() && row < source.size;
         ++row) {
      spread(program_.links[id], row, factor * row_weights[source.first + row]);
    }
  }
}

Failure Adjoints::pull_back(const std::vector<Index>& order, Pass pass) {
  Failure failure;
  for (const Index id : order) {
    const Source& source = program_.graph.source(id);
    if (source.kind == Source::Kind::component && pass == Pass::complete && !failure) {
      failure = pull_back_component(id);
    } else if (source.frozen && pass == Pass::formed) {
      std::ranges::fill(of(id), 0.0);
    } else if (source.array == Array::slots) {
      pull_back_slots(id, 0, source.size);
    }
  }
  return failure;
}

Failure Adjoints::pull_back_component(Index id) {
  ComponentRunner& runner = machine_.component(id);
  const Source& source = program_.graph.source(id);
  const Index copies = program_.graph.domains.lanes(source.domain);
  const Index outputs = source.size / copies;
  Failure failure;
  for (Index copy = 0; copy < copies; ++copy) {
    const std::span<double> weights = of(id).subspan(std::size_t{1} * copy * outputs, outputs);
    if (failure || !runner.is_partial(copy)) {
      pull_back_slots(id, copy * outputs, (copy + 1) * outputs);
    } else if (std::any_of(weights.begin(), weights.end(),
                           [](double weight) { return weight != 0; })) {
      failure = runner.pull_back(copy, weights, adjoints_);
      std::fill(weights.begin(), weights.end(), 0.0);
    }
  }
  return failure;
}

void Adjoints::pull_back_slots(Index id, Index begin, Index end) {
  const Links& links = program_.links[id];
  const std::span<double> adjoints = of(id);
  if (program_.graph.source(id).carried > 0) {
    for (Index row = end - 1; row >= begin; --row) {
      spread(links, row, std::exchange(adjoints[row], 0.0));
    }
    return;
  }
  for (Index row = begin; row < end; ++row) {
    spread(links, row, std::exchange(adjoints[row], 0.0));
  }
}

inline void Adjoints::spread(const Links& links, Index row, double weight) {
  if (weight != 0) {
    const double* derivatives = machine_.arrays[Array::derivatives];
    for (Index k = links.inputs.begin(row); k < links.inputs.end(row); ++k) {
      adjoints_[links.inputs.columns[k]] += chain_product(weight, derivatives[links.place(k)]);
    }
  }
}

}  // namespace corbel::detail::engine
