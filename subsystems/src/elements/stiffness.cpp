#include "elements/stiffness.hpp"

#include <random>

#include "elements/ordering.hpp"
#include "structure/faults.hpp"

namespace corbel::subsystems::detail {
namespace {

using Triplets = std::vector<Eigen::Triplet<double>>;

template <class Matrix>
Matrix from_triplets(std::size_t rows, std::size_t columns, const Triplets& entries) {
  Matrix matrix(rows, columns);
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

RowMatrix expansion_matrix(const Structure& structure, const RowMatrix& elongation,
                           const std::vector<Directions>& free) {
  std::vector<std::size_t> first_unknown;
  std::vector<Vector> positions;
  for (std::size_t joint = 0; joint < free.size(); ++joint) {
    first_unknown.push_back(positions.size());
    positions.insert(positions.end(), free[joint].size(), structure.nodes[joint].position);
  }
  Triplets entries;
  for (std::size_t node = 0; node < free.size(); ++node) {
    const std::size_t joint = structure.nodes[node].joint;
    for (std::size_t k = 0; k < free[joint].size(); ++k) {
      for (std::size_t axis = 0; axis < 3; ++axis) {
        if (free[joint][k][axis] != 0) {
          entries.emplace_back(3 * node + axis, first_unknown[joint] + k, free[joint][k][axis]);
        }
      }
    }
  }
  const RowMatrix rows =
      elongation * from_triplets<RowMatrix>(3 * free.size(), positions.size(), entries);
  const std::vector<int> rank = elimination_ranks(RowMatrix(rows.transpose()) * rows, positions);
  for (Eigen::Triplet<double>& entry : entries) {
    entry = {entry.row(), rank[entry.col()], entry.value()};
  }
  return from_triplets<RowMatrix>(3 * free.size(), positions.size(), entries);
}

}  // namespace

RowMatrix elongation_matrix(const Structure& structure) {
  Triplets entries;
  for (std::size_t m = 0; m < structure.members.size(); ++m) {
    const Structure::Member& member = structure.members[m];
    const Vector along = normalized(structure.span(member));
    for (std::size_t axis = 0; axis < 3; ++axis) {
      if (along[axis] != 0) {
        entries.emplace_back(m, 3 * member.nodes[0] + axis, -along[axis]);
        entries.emplace_back(m, 3 * member.nodes[1] + axis, along[axis]);
      }
    }
  }
  return from_triplets<RowMatrix>(structure.members.size(), 3 * structure.nodes.size(), entries);
}

StiffnessPattern::StiffnessPattern(const Structure& structure, const RowMatrix& elongation,
                                   const std::vector<Directions>& free)
    : expansion(expansion_matrix(structure, elongation, free)) {
  const RowMatrix rows = elongation * expansion;
  Triplets terms;
  std::vector<int> member_of_term;
  for (int member = 0; member < rows.rows(); ++member) {
    for (RowMatrix::InnerIterator i(rows, member); i; ++i) {
      for (RowMatrix::InnerIterator j = i; j; ++j) {
        terms.emplace_back(j.col(), i.col(), i.value() * j.value());
        member_of_term.push_back(member);
      }
    }
  }
  unit = from_triplets<Eigen::SparseMatrix<double>>(rows.cols(), rows.cols(), terms);
  for (std::size_t k = 0; k < terms.size(); ++k) {
    const auto slot = &unit.coeffRef(terms[k].row(), terms[k].col()) - unit.valuePtr();
    terms[k] = {static_cast<int>(slot), member_of_term[k], terms[k].value()};
  }
  assembly = from_triplets<Eigen::SparseMatrix<double>>(unit.nonZeros(), rows.rows(), terms);
  supernodes = Supernodes(unit);
}

Stiffness::Stiffness(const StiffnessPattern& pattern)
    : pattern_(pattern), matrix_(pattern.unit), factor_(pattern.supernodes) {}

bool Stiffness::factorize(const Eigen::VectorXd& member_stiffness, double shift) {
  matrix_.coeffs() = pattern_.assembly * member_stiffness;
  return factor_.factorize(matrix_, shift);
}

Eigen::VectorXd Stiffness::displace(const Eigen::VectorXd& forces) const {
  Eigen::VectorXd unknowns = pattern_.expansion.transpose() * forces;
  factor_.solve({unknowns.data(), static_cast<std::size_t>(unknowns.size())});
  return pattern_.expansion * unknowns;
}

void refuse_mechanism(const Structure& structure, const RowMatrix& elongation,
                      const StiffnessPattern& pattern) {
  // With unit members the test is one of geometry alone. Inverse iteration finds the softest
  // motion, and the shift, just above round-off, lets a singular matrix be factorized.
  constexpr double least_strain = 1e-6;
  Stiffness stiffness(pattern);
  double shift = 1e-13;
  while (!stiffness.factorize(Eigen::VectorXd::Ones(elongation.rows()), shift) && shift < 1) {
    shift *= 10;
  }
  std::minstd_rand random;
  Eigen::VectorXd motion(elongation.cols());
  for (double& entry : motion) {
    entry = static_cast<double>(random()) / std::minstd_rand::max() - 0.5;
  }
  for (int sweep = 0; sweep < 4; ++sweep) {
    motion = stiffness.displace(motion).normalized();
  }
  if (pattern.unit.rows() == 0 || (elongation * motion).norm() > least_strain) {
    return;
  }
  const double largest = motion.cwiseAbs().maxCoeff();
  std::vector<std::string> loose;
  for (std::size_t node = 0; node < structure.nodes.size(); ++node) {
    const Vector own{motion[3 * node], motion[3 * node + 1], motion[3 * node + 2]};
    if (norm(own) > 1e-3 * largest) {
      loose.push_back(describe_motion(structure.nodes[node], own));
    }
  }
  throw InputError(structure.where,
                   "the truss is a mechanism, and needs more members or supports. Free to move: " +
                       listed(loose));
}

}  // namespace corbel::subsystems::detail
