#include "fem/assembly/held_mesh.hpp"

#include <Eigen/Eigenvalues>
#include <numeric>
#include <random>

#include "structure/faults.hpp"

namespace corbel::subsystems::fem {
namespace {

/// Against the stiffest element at a node. It is the default of Nastran's AUTOSPC.
constexpr double least_stiffness = 1e-8;
constexpr int most_spins = 50;

/// An eigenvalue of K against its diagonal that is surely more than rounding.
constexpr double least_sure_stiffness = 1e-13;

/// The elements at the nominal inputs: as they are, or scaled to be equally stiff, so that a test
/// is one of geometry alone.
class NominalElements {
 public:
  enum class Scale { actual, unit };

  NominalElements(const Mesh& mesh, const ElementList& list, const ElementMatrices& matrices,
                  Scale scale)
      : list_(list),
        matrices_(matrices),
        scales_(list.size(), 1),
        node_traces_(2 * mesh.nodes.size()) {
    std::vector<Traces> all_traces(scale == Scale::unit ? list.size() : 0);
    corbel::detail::for_each_chunk(all_traces.size(), element_grain,
                                   [&](std::size_t begin, std::size_t end) {
                                     for (std::size_t number = begin; number < end; ++number) {
                                       all_traces[number] = traces_of(static_cast<Index>(number));
                                     }
                                   });
    for (Index number = 0; number < std::ssize(all_traces); ++number) {
      const Element& element = list[number];
      const Traces& traces = all_traces[number];
      const double largest = traces[0] > 0 ? traces[0] : *std::ranges::max_element(traces);
      scales_[number] = largest > 0 ? 1 / largest : 0;
      for (int k = 0; k < element.shape().freedoms(); k += 3) {
        const Index freedom = element.freedom(k, 6);
        node_traces_[freedom / 3] =
            std::max(node_traces_[freedom / 3], scales_[number] * traces[k / 3]);
      }
    }
  }

  [[nodiscard]] std::vector<double> assemble(const Assembler& assembler) const {
    std::vector<double> values;
    assembler.assemble(
        [&](Index number, double* matrix) {
          const int freedoms = list_[number].shape().freedoms();
          matrices_.stiffness(number, matrix);
          std::for_each_n(matrix, freedoms * freedoms, [&](double& k) { k *= scales_[number]; });
        },
        values);
    return values;
  }

  [[nodiscard]] double trace_at(const Motion& motion) const {
    return node_traces_[2 * motion.node + (motion.rotation ? 1 : 0)];
  }

  /// uᵀ K u by the strains, which unlike K itself lose nothing to a rigid motion.
  [[nodiscard]] double energy(std::span<const double> motion) const {
    return corbel::detail::sum_over_chunks<double>(
        list_.size(), element_grain, [&](std::size_t begin, std::size_t end) {
          double total = 0;
          for (auto number = static_cast<Index>(begin); number < static_cast<Index>(end);
               ++number) {
            total += scales_[number] * energy_of(number, motion);
          }
          return total;
        });
  }

 private:
  [[nodiscard]] double energy_of(Index number, std::span<const double> motion) const {
    const ElementShape& shape = list_[number].shape();
    const Linear<double> linear = matrices_[number];
    std::array<double, most_freedoms> strains{};
    for (int j = 0; j < shape.freedoms(); ++j) {
      const double move = motion[list_[number].freedom(j, list_.width)];
      for (int a = 0; a < shape.strains; ++a) {
        strains[a] += linear.strain[a * shape.freedoms() + j] * move;
      }
    }
    double total = 0;
    for (int a = 0; a < shape.strains; ++a) {
      const double* row = linear.stiffness + a * shape.strains;
      total += strains[a] * std::inner_product(row, row + shape.strains, strains.begin(), 0.0);
    }
    return total;
  }

  /// Of each node's translations, and of its rotations.
  using Traces = std::array<double, most_freedoms / 3>;

  [[nodiscard]] Traces traces_of(Index number) const {
    const ElementShape& shape = list_[number].shape();
    const int freedoms = shape.freedoms();
    const Linear<double> linear = matrices_[number];
    std::array<double, most_freedoms> diagonal{};
    for (int a = 0; a < shape.strains; ++a) {
      for (int b = 0; b < shape.strains; ++b) {
        const double entry = linear.stiffness[a * shape.strains + b];
        for (int k = 0; k < freedoms && entry != 0; ++k) {
          diagonal[k] += linear.strain[a * freedoms + k] * entry * linear.strain[b * freedoms + k];
        }
      }
    }
    Traces traces{};
    for (int k = 0; k < freedoms; ++k) {
      traces[k / 3] += diagonal[k];
    }
    return traces;
  }

  const ElementList& list_;
  const ElementMatrices& matrices_;
  std::vector<double> scales_;
  std::vector<double> node_traces_;
};

/// From the block of K that belongs to each node's translations, and to its rotations.
std::vector<Motion> unstiffened_motions(const Assembler& assembler, const NominalElements& elements,
                                        std::span<const double> values) {
  const std::vector<Motion>& unknowns = assembler.freedoms().unknowns;
  const Pattern& pattern = assembler.pattern();
  std::vector<Motion> found;
  for (Index first = 0, end = 0; first < pattern.rows(); first = end) {
    const Motion& lead = unknowns[first];
    while (end < pattern.rows() && unknowns[end].node == lead.node &&
           unknowns[end].rotation == lead.rotation) {
      ++end;
    }
    const double trace = elements.trace_at(lead) > 0 ? elements.trace_at(lead) : 1;
    Eigen::Matrix3d block = Eigen::Matrix3d::Identity();
    Eigen::Matrix3d directions = Eigen::Matrix3d::Zero();
    for (Index row = first; row < end; ++row) {
      directions.col(row - first) = Eigen::Vector3d(unknowns[row].direction.data());
      for (Index k = pattern.begin(row); k < pattern.end(row) && pattern.columns[k] < end; ++k) {
        block(pattern.columns[k] - first, row - first) = values[k] / trace;
      }
    }
    const Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> modes(block);
    for (int k = 0; k < 3 && modes.eigenvalues()[k] < least_stiffness; ++k) {
      const Eigen::Vector3d mode = directions * modes.eigenvectors().col(k);
      found.push_back({lead.node, {mode[0], mode[1], mode[2]}, lead.rotation});
    }
  }
  return found;
}

std::vector<double> diagonal_of(const HeldMesh& held, std::span<const double> values) {
  const Pattern& pattern = held.assembler->pattern();
  std::vector<double> diagonal(pattern.rows());
  for (Index row = 0; row < pattern.rows(); ++row) {
    diagonal[row] = values[pattern.begin(row)] > 0 ? values[pattern.begin(row)] : 1;
  }
  return diagonal;
}

/// Inverse iteration finds the softest motion, and the stiffness that the factorization gives it.
/// In a mechanism that stiffness is mere rounding, which the strains do not confirm. So the test
/// needs no threshold that a long or finely meshed structure could fall under.
struct SoftestMotion {
  /// By freedom.
  std::vector<double> motion;
  double stiffness = 1;
  bool is_mechanism = false;

  SoftestMotion(const HeldMesh& held, const NominalElements& elements,
                const corbel::detail::SparseLdlt& factor, const std::vector<double>& diagonal)
      : motion(held.assembler->freedoms().expansion.rows()) {
    std::vector<double> unknowns(diagonal.size());
    std::minstd_rand random;
    for (std::size_t row = 0; row < diagonal.size(); ++row) {
      unknowns[row] = (static_cast<double>(random()) / std::minstd_rand::max() - 0.5) /
                      std::sqrt(diagonal[row]);
    }
    for (int sweep = 0; sweep < 4; ++sweep) {
      std::ranges::transform(unknowns, diagonal, unknowns.begin(), std::multiplies());
      factor.solve(unknowns);
      stiffness = 1 / std::sqrt(std::inner_product(unknowns.begin(), unknowns.end(),
                                                   diagonal.begin(), 0.0, std::plus(),
                                                   [](double x, double k) { return k * x * x; }));
      std::ranges::for_each(unknowns, [&](double& x) { x *= stiffness; });
    }
    multiply(held.assembler->freedoms().expansion, unknowns, motion);
    is_mechanism = !unknowns.empty() && elements.energy(motion) < 0.1 * stiffness;
  }
};

/// The freedoms' motion in a mechanism, or nothing.
std::vector<double> find_mechanism(const HeldMesh& held, const NominalElements& elements,
                                   std::span<const double> values) {
  const std::vector<double> diagonal = diagonal_of(held, values);
  std::vector<double> least_pivots(diagonal.size());
  std::ranges::transform(diagonal, least_pivots.begin(), [](double k) { return 1e-15 * k; });
  corbel::detail::SparseLdlt factor(held.symbolic);
  if (factor.factorize(values, least_pivots).singular >= 0) {
    return {};
  }
  const SoftestMotion softest(held, elements, factor, diagonal);
  return softest.is_mechanism ? softest.motion : std::vector<double>();
}

/// The actual K, if it shows beyond doubt that there is no mechanism.
std::shared_ptr<Stiffness> sound_stiffness(const HeldMesh& held, const NominalElements& actual) {
  auto stiffness = std::make_shared<Stiffness>(
      Stiffness{actual.assemble(*held.assembler), corbel::detail::SparseLdlt(held.symbolic)});
  if (!stiffness->factor.factorize(stiffness->values).is_definite()) {
    return nullptr;
  }
  const SoftestMotion softest(held, actual, stiffness->factor,
                              diagonal_of(held, stiffness->values));
  return !softest.is_mechanism && softest.stiffness > least_sure_stiffness ? stiffness : nullptr;
}

/// The nodes' translations, or their rotations, each with its size in a motion.
std::vector<std::pair<double, Motion>> parts_of(std::span<const double> motion, int width,
                                                bool rotation, const NominalElements& elements) {
  std::vector<std::pair<double, Motion>> parts;
  for (std::size_t first = rotation ? 3 : 0; first < motion.size() && (!rotation || width == 6);
       first += width) {
    const Motion part{static_cast<Index>(first / width),
                      {motion[first], motion[first + 1], motion[first + 2]},
                      rotation};
    const double weight = elements.trace_at(part) > 0 ? std::sqrt(elements.trace_at(part)) : 1;
    parts.emplace_back(weight * std::hypot(motion[first], motion[first + 1], motion[first + 2]),
                       part);
  }
  return parts;
}

double largest_part(const std::vector<std::pair<double, Motion>>& parts) {
  return parts.empty()
             ? 0
             : std::ranges::max_element(parts, {}, &std::pair<double, Motion>::first)->first;
}

[[noreturn]] void refuse_mechanism(const Mesh& mesh,
                                   const std::vector<std::pair<double, Motion>>& parts) {
  const double largest = largest_part(parts);
  std::vector<std::string> loose;
  for (const auto& [size, motion] : parts) {
    if (size > 1e-3 * largest) {
      loose.push_back(describe(mesh, motion));
    }
  }
  throw InputError(mesh.where,
                   "the " + mesh.noun +
                       " is a mechanism, and needs more members or supports. Free to move: " +
                       detail::listed(loose));
}

}  // namespace

bool has_constant_elements(const Mesh& mesh) {
  return std::ranges::none_of(mesh.properties, &Quantity::varies) &&
         std::ranges::none_of(mesh.nodes, [](const Node& node) {
           return std::ranges::any_of(node.position, &Quantity::varies);
         });
}

HeldMesh hold(const Mesh& mesh, const ElementList& list, const ElementMatrices& nominal,
              const Restraints& restraints, std::vector<Diagnostic>& notes) {
  using Scale = NominalElements::Scale;
  const NominalElements elements(mesh, list, nominal, Scale::unit);
  HeldMesh held;
  std::vector<Motion> idle;
  const auto assemble = [&] {
    held.assembler =
        std::make_unique<Assembler>(list, number_freedoms(mesh, restraints, list.width, idle));
    return elements.assemble(*held.assembler);
  };
  std::vector<double> values = assemble();
  idle = unstiffened_motions(*held.assembler, elements, values);
  std::vector<std::string> remarks;
  for (const Motion& motion : idle) {
    if (!motion.rotation) {
      remarks.push_back(describe(mesh, motion));
    }
  }
  if (!remarks.empty()) {
    notes.push_back(
        {mesh.where, "held, having no stiffness and no load: " + detail::listed(remarks)});
  }
  for (int spins = 0;; ++spins) {
    values = idle.empty() ? std::move(values) : assemble();
    held.symbolic = std::make_shared<corbel::detail::SymbolicFactor>(held.assembler->pattern());
    if (has_constant_elements(mesh) &&
        (held.constant = sound_stiffness(held, {mesh, list, nominal, Scale::actual}))) {
      return held;
    }
    const std::vector<double> motion = find_mechanism(held, elements, values);
    if (motion.empty()) {
      return held;
    }
    const auto moves = parts_of(motion, list.width, false, elements);
    const auto turns = parts_of(motion, list.width, true, elements);
    if (largest_part(moves) > 1e-6 * largest_part(turns)) {
      if (held.floats = restraints.may_float; held.floats) {
        return held;
      }
      refuse_mechanism(mesh, moves);
    }
    if (spins == most_spins) {
      refuse_mechanism(mesh, turns);
    }
    idle.push_back(std::ranges::max_element(turns, {}, &std::pair<double, Motion>::first)->second);
    idle.back().direction = normalized(Vector3<double>{idle.back().direction}).entries;
  }
}

}  // namespace corbel::subsystems::fem
