#include <Eigen/Dense>
#include <Eigen/SparseCholesky>
#include <fstream>

#include "problems.hpp"

namespace corbel::bench {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;
using Sparse = Eigen::SparseMatrix<double>;
using SparseRows = Eigen::SparseMatrix<double, Eigen::RowMajor>;

/// A truss in matrix form, as the driver's `Truss.write_matrices` writes it.
struct Truss {
  int groups = 0;
  double modulus = 0, density = 0, start_area = 0;
  bool has_tubes = false;
  /// Lower and upper bound of each group's area.
  MatrixXd area_bounds;
  VectorXd length, tension_limit, compression_limit;
  std::vector<int> group;
  /// Members by degrees of freedom: elongation, and stress, for each unit of displacement.
  SparseRows stretch, stress;
  /// For each degree of freedom; 0 where there is no limit.
  VectorXd displacement_limit;
  /// Degrees of freedom by load cases.
  MatrixXd force;

  [[nodiscard]] Sparse stiffness(const VectorXd& member_area) const {
    return stretch.transpose() * member_area.asDiagonal() * stress;
  }
};

MatrixXd read_matrix(std::istream& in) {
  int rows = 0;
  int columns = 0;
  in >> rows >> columns;
  MatrixXd transposed(columns, rows);
  for (double& entry : transposed.reshaped()) {
    in >> entry;
  }
  return transposed.transpose();
}

Truss read_truss(const std::string& file) {
  std::ifstream in(file);
  in.exceptions(std::ios::failbit);
  Truss truss;
  in >> truss.modulus >> truss.density >> truss.start_area >> truss.has_tubes;
  truss.area_bounds = read_matrix(in);
  truss.groups = static_cast<int>(truss.area_bounds.rows());
  const MatrixXd members = read_matrix(in);
  truss.group.assign(members.col(0).begin(), members.col(0).end());
  truss.length = members.col(1);
  truss.tension_limit = members.col(2);
  truss.compression_limit = members.col(3);
  truss.displacement_limit = read_matrix(in);
  truss.force = read_matrix(in);
  const MatrixXd entries = read_matrix(in);
  truss.stretch.resize(members.rows(), truss.force.rows());
  for (const auto& entry : entries.rowwise()) {
    truss.stretch.insert(static_cast<int>(entry(0)), static_cast<int>(entry(1))) = entry(2);
  }
  truss.stress = (truss.modulus * truss.length.cwiseInverse()).asDiagonal() * truss.stretch;
  return truss;
}

/// The areas, which are quantities 0 to groups - 1, then any diameters, and the mass.
Problem sizing_problem(const Truss& truss) {
  Problem problem;
  for (const auto& bounds : truss.area_bounds.rowwise()) {
    problem.variable({bounds(0), bounds(1)}, truss.start_area, truss.start_area);
  }
  for (int group = 0; truss.has_tubes && group < truss.groups; ++group) {
    require_wall(problem, {group, problem.variable({0.03, 1}, 0.1, 0.1), 0, 0}, 0.002);
  }
  for (int member = 0; member < truss.length.size(); ++member) {
    problem.minimize({{truss.density * truss.length(member), {{{truss.group[member], 1}}}}});
  }
  return problem;
}

void require_member(Problem& problem, const Truss& truss, int member, int stress) {
  const double tension = truss.tension_limit(member);
  problem.require({{1 / tension, {{{stress, 1}}}}},
                  {-truss.compression_limit(member) / tension, 1});
  if (truss.has_tubes) {
    const int group = truss.group[member];
    const Tube tube{group, truss.groups + group, truss.length(member), truss.modulus};
    require_stability(problem, tube, {{1, {{{stress, 1}}}}});
  }
}

/// Gives, load case by load case from quantity `first` on, the responses C u with K(areas) u = f.
class StaticAnalysis : public Simulation {
 public:
  StaticAnalysis(Truss truss, const Sparse& responses, int first)
      : truss_(std::move(truss)), responses_(responses), first_(first) {
    factors_.analyzePattern(truss_.stiffness(truss_.length));
  }

  void values(std::span<Quantity> quantities) override {
    const VectorXd area = VectorXd::NullaryExpr(
        truss_.length.size(), [&](Eigen::Index k) { return quantities[truss_.group[k]].value; });
    factors_.factorize(truss_.stiffness(area));
    moves_ = factors_.solve(truss_.force);
    const MatrixXd values = responses_ * moves_;
    for (int k = 0; k < values.size(); ++k) {
      quantities[first_ + k].value = values(k);
    }
  }

  void gradients(std::span<Quantity> quantities) override {
    move_slopes_.clear();
    int next = first_;
    for (const auto& moves : moves_.colwise()) {
      move_slopes_.emplace_back(factors_.solve(-MatrixXd(force_slopes(moves))));
      const MatrixXd slopes = responses_ * move_slopes_.back();
      for (const auto& row : slopes.rowwise()) {
        for (auto& [group, slope] : quantities[next++].gradient) {
          slope = row(group);
        }
      }
    }
  }

  /// With K v = C'w, the Hessian of w'C u is -(H + H'), where H(g, h) = v' dK/dg du/dh.
  void hessian(std::span<const double> weights, SparseSum& sum) override {
    const Eigen::Map<const MatrixXd> by_case(&weights[first_], responses_.rows(), moves_.cols());
    const MatrixXd adjoints = factors_.solve(MatrixXd(responses_.transpose() * by_case));
    MatrixXd half = MatrixXd::Zero(truss_.groups, truss_.groups);
    for (int load = 0; load < moves_.cols(); ++load) {
      half += force_slopes(adjoints.col(load)).transpose() * move_slopes_[load];
    }
    for (int g = 0; g < truss_.groups; ++g) {
      for (int h = 0; h <= g; ++h) {
        sum.add(g, h, -half(g, h) - half(h, g));
      }
    }
  }

 private:
  /// The derivatives of K u by the scaled areas, for fixed u.
  [[nodiscard]] Sparse force_slopes(const VectorXd& moves) const {
    const VectorXd force = truss_.start_area * (truss_.stress * moves);
    SparseRows by_group(force.size(), truss_.groups);
    for (int member = 0; member < force.size(); ++member) {
      by_group.insert(member, truss_.group[member]) = force(member);
    }
    return truss_.stretch.transpose() * by_group;
  }

  Truss truss_;
  Sparse responses_;
  int first_;
  Eigen::SimplicialLDLT<Sparse> factors_;
  MatrixXd moves_;
  std::vector<MatrixXd> move_slopes_;
};

}  // namespace

Problem nested_truss(const std::string& file) {
  const Truss truss = read_truss(file);
  Problem problem = sizing_problem(truss);
  // The stresses, then each limited displacement over its limit.
  const int members = static_cast<int>(truss.length.size());
  SparseRows responses = truss.stress;
  responses.conservativeResize(members + truss.displacement_limit.count(), responses.cols());
  for (int freedom = 0, row = members; freedom < responses.cols(); ++freedom) {
    if (truss.displacement_limit(freedom) > 0) {
      responses.insert(row++, freedom) = 1 / truss.displacement_limit(freedom);
    }
  }
  const int first = static_cast<int>(problem.start.size());
  for (int load = 0; load < truss.force.cols(); ++load) {
    for (int row = 0; row < responses.rows(); ++row) {
      const int response = problem.simulated(truss.groups);
      if (row < members) {
        require_member(problem, truss, row, response);
      } else {
        problem.require({{1, {{{response, 1}}}}}, {-1, 1});
      }
    }
  }
  problem.simulation = std::make_unique<StaticAnalysis>(truss, responses, first);
  return problem;
}

Problem simultaneous_truss(const std::string& file) {
  const Truss truss = read_truss(file);
  Problem problem = sizing_problem(truss);
  const VectorXd areas = VectorXd::Constant(truss.length.size(), truss.start_area);
  const MatrixXd start = Eigen::SimplicialLDLT<Sparse>(truss.stiffness(areas)).solve(truss.force);
  const double move_scale = truss.displacement_limit.maxCoeff();
  const double force_scale = truss.start_area * truss.tension_limit.maxCoeff();

  for (int load = 0; load < start.cols(); ++load) {
    std::vector<int> moves;
    for (int freedom = 0; freedom < start.rows(); ++freedom) {
      const double given = truss.displacement_limit(freedom);
      const double limit = given > 0 ? given : unbounded;
      moves.push_back(problem.variable({-limit, limit}, start(freedom, load), move_scale));
    }
    std::vector<Sum> balance(moves.size());
    for (int member = 0; member < truss.length.size(); ++member) {
      Sum strain;
      for (SparseRows::InnerIterator entry(truss.stress, member); entry; ++entry) {
        strain.push_back({entry.value(), {{{moves[entry.col()], 1}}}});
      }
      const int stress = problem.linear(strain);
      require_member(problem, truss, member, stress);
      for (SparseRows::InnerIterator entry(truss.stretch, member); entry; ++entry) {
        balance[entry.col()].push_back(
            {entry.value() / force_scale, {{{truss.group[member], 1}, {stress, 1}}}});
      }
    }
    for (int freedom = 0; freedom < start.rows(); ++freedom) {
      const double force = truss.force(freedom, load) / force_scale;
      problem.require(balance[freedom], {force, force});
    }
  }
  return problem;
}

}  // namespace corbel::bench
