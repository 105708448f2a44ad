#include <IpIpoptApplication.hpp>
#include <IpTNLP.hpp>
#include <sstream>

#include "solvers.hpp"

namespace corbel::bench {
namespace {

class IpoptProblem : public Ipopt::TNLP {
 public:
  explicit IpoptProblem(Problem& problem) : problem_(problem) {
    problem.move_to(problem.start.data());
    jacobian_ = &problem.jacobian();
    hessian_ = &problem.hessian(1, problem.rows.data() + 1);
    const auto& places = jacobian_->places;
    objective_entries_ =
        std::lower_bound(places.begin(), places.end(), SparseSum::Place{1, 0}) - places.begin();
  }

  bool get_nlp_info(int& n, int& m, int& jacobian_entries, int& hessian_entries,
                    IndexStyleEnum& style) override {
    n = static_cast<int>(problem_.start.size());
    m = static_cast<int>(problem_.ranges.size()) - 1;
    jacobian_entries = static_cast<int>(jacobian_->places.size()) - objective_entries_;
    hessian_entries = static_cast<int>(hessian_->places.size());
    style = C_STYLE;
    return true;
  }

  bool get_bounds_info(int n, double* lower, double* upper, int m, double* row_lower,
                       double* row_upper) override {
    std::copy_n(problem_.lower.begin(), n, lower);
    std::copy_n(problem_.upper.begin(), n, upper);
    for (int row = 0; row < m; ++row) {
      row_lower[row] = problem_.ranges[row + 1].lower;
      row_upper[row] = problem_.ranges[row + 1].upper;
    }
    return true;
  }

  bool get_starting_point(int n, bool, double* x, bool, double*, double*, int, bool,
                          double*) override {
    std::copy_n(problem_.start.begin(), n, x);
    return true;
  }

  bool eval_f(int, const double* x, bool, double& objective) override {
    problem_.move_to(x);
    objective = problem_.rows[0];
    return true;
  }

  bool eval_g(int, const double* x, bool, int m, double* rows) override {
    problem_.move_to(x);
    std::copy_n(problem_.rows.begin() + 1, m, rows);
    return true;
  }

  bool eval_grad_f(int n, const double* x, bool, double* gradient) override {
    problem_.move_to(x);
    problem_.jacobian();
    std::fill_n(gradient, n, 0);
    for (int k = 0; k < objective_entries_; ++k) {
      gradient[jacobian_->places[k].second] = jacobian_->values[k];
    }
    return true;
  }

  bool eval_jac_g(int, const double* x, bool, int, int entries, int* rows, int* columns,
                  double* values) override {
    if (values != nullptr) {
      problem_.move_to(x);
      std::copy_n(problem_.jacobian().values.begin() + objective_entries_, entries, values);
      return true;
    }
    for (int k = 0; k < entries; ++k) {
      std::tie(rows[k], columns[k]) = jacobian_->places[objective_entries_ + k];
      --rows[k];
    }
    return true;
  }

  bool eval_h(int, const double* x, bool, double objective_weight, int, const double* multipliers,
              bool, int entries, int* rows, int* columns, double* values) override {
    if (values != nullptr) {
      problem_.move_to(x);
      std::copy_n(problem_.hessian(objective_weight, multipliers).values.begin(), entries, values);
      return true;
    }
    for (int k = 0; k < entries; ++k) {
      std::tie(rows[k], columns[k]) = hessian_->places[k];
    }
    return true;
  }

  bool intermediate_callback(Ipopt::AlgorithmMode, int, double, double, double, double, double,
                             double, double, double, int, const Ipopt::IpoptData*,
                             Ipopt::IpoptCalculatedQuantities*) override {
    return !problem_.is_on_target();
  }

  void finalize_solution(Ipopt::SolverReturn, int, const double* x, const double*, const double*,
                         int, const double*, const double*, double, const Ipopt::IpoptData*,
                         Ipopt::IpoptCalculatedQuantities*) override {
    if (!problem_.is_on_target()) {
      problem_.move_to(x);
    }
  }

 private:
  Problem& problem_;
  const SparseSum* jacobian_;
  const SparseSum* hessian_;
  int objective_entries_;
};

}  // namespace

std::string solve_by_ipopt(Problem& problem, const Arguments& options) {
  std::stringstream text;
  for (const auto& [name, value] : options) {
    text << name << ' ' << value << '\n';
  }
  const Ipopt::SmartPtr<Ipopt::IpoptApplication> ipopt = IpoptApplicationFactory();
  if (ipopt->Initialize(text) != Ipopt::Solve_Succeeded) {
    throw std::invalid_argument("Ipopt refuses these options:\n" + text.str());
  }
  const auto status = ipopt->OptimizeTNLP(new IpoptProblem(problem));
  return "Ipopt status " + std::to_string(status);
}

}  // namespace corbel::bench
