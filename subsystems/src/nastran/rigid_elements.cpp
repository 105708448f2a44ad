// RBAR, RBE2, RBE3 and RROD, as multi-point constraints.

#include <Eigen/QR>

#include "nastran/deck_mesh.hpp"

namespace corbel::subsystems::detail {
namespace {

/// One component of a grid, and its weight in a fit.
struct Tie {
  int grid = 0;
  std::size_t component = 0;
  double weight = 1;
};

class RigidReader {
 public:
  RigidReader(DeckMesher& mesher, const Card& card, Expansion& expansion)
      : mesher_(mesher), card_(card), expansion_(expansion) {}

  void add_to(std::vector<fem::Constraint>& constraints) {
    if (card_.name == "RROD") {
      constraints.push_back(keep_length());
      return;
    }
    card_.name == "RBAR" ? read_bar() : (card_.name == "RBE2" ? read_body() : read_mean());
    if (!dependent_.empty()) {
      follow_fit(constraints);
    }
  }

 private:
  void list(std::vector<Tie>& ties, int grid, std::size_t field, double weight = 1) {
    for (const std::size_t component : card_.components(field)) {
      ties.push_back({grid, component, weight});
    }
  }

  /// With no dependent components named, they are all those that are not independent.
  void read_bar() {
    const bool names_none = card_.integer(3, 0) == 0 && card_.integer(4, 0) == 0;
    for (std::size_t end = 0; end < 2; ++end) {
      list(independent_, card_.integer(1 + end), 3 + end);
      list(dependent_, card_.integer(1 + end), 5 + end);
    }
    for (std::size_t component = 0; component < 6 && names_none; ++component) {
      independent_.push_back({card_.integer(1), component});
    }
    for (std::size_t k = dependent_.empty() ? 0 : 12; k < 12; ++k) {
      const Tie tie{card_.integer(1 + k / 6), k % 6};
      if (std::ranges::none_of(independent_, [&](const Tie& other) {
            return other.grid == tie.grid && other.component == tie.component;
          })) {
        dependent_.push_back(tie);
      }
    }
  }

  void read_body() {
    for (std::size_t component = 0; component < 6; ++component) {
      independent_.push_back({card_.integer(1), component});
    }
    for (const int grid : rigid_body_grids(card_, mesher_.bulk)) {
      list(dependent_, grid, 2);
    }
  }

  /// Each weight is followed by components and grids. UM only chooses which freedoms are
  /// eliminated.
  void read_mean() {
    list(dependent_, card_.integer(2), 3);
    double weight = 1;
    std::size_t components = 0;
    for (std::size_t field = 4;
         field < card_.fields.size() && !is_among(card_.text(field), "UM ALPHA"); ++field) {
      if (card_.blank(field)) {
        continue;
      }
      if (field == 4 || !card_.is_whole(field)) {
        weight = card_.real(field);
        for (components = field + 1; components < card_.fields.size() && card_.blank(components);) {
          ++components;
        }
        field = components;
      } else {
        list(independent_, card_.integer(field), components, weight);
      }
    }
  }

  [[nodiscard]] fem::Constraint keep_length() {
    const std::size_t first = card_.blank(3) ? 2 : 1;
    const auto [x, y, z] = mesher_.fixed_position(card_, card_.integer(2)) -
                           mesher_.fixed_position(card_, card_.integer(1));
    return {{{mesher_.node(card_, card_.integer(first)), {x, y, z}},
             {mesher_.node(card_, card_.integer(3 - first)), {-x, -y, -z}}}};
  }

  [[nodiscard]] fem::Constraint::Term term(const Tie& tie, double factor) {
    fem::Constraint::Term term{mesher_.node(card_, tie.grid)};
    const Vector along = factor * mesher_.grids.component_axes(card_, tie.grid)[tie.component % 3];
    std::ranges::copy(along, term.coefficients.begin() + (tie.component < 3 ? 0 : 3));
    return term;
  }

  /// The dependent components follow the rigid motion that fits the independent ones best, by
  /// weighted least squares. A rotation counts as the shift that it causes at the mean distance.
  void follow_fit(std::vector<fem::Constraint>& constraints) {
    expansion_.count(card_, dependent_.size() * (1 + independent_.size() / 6));
    const Vector origin =
        mesher_.fixed_position(card_, card_.integer(card_.name == "RBE3" ? 2 : 1));
    std::map<int, double> distances;
    for (const Tie& tie : independent_) {
      distances[tie.grid] = norm(mesher_.fixed_position(card_, tie.grid) - origin);
    }
    double reach = 0;
    for (const auto& entry : distances) {
      reach += entry.second / static_cast<double>(distances.size());
    }
    reach = reach > 0 ? reach : 1;
    const auto motion_of = [&](const Tie& tie) {
      const Vector along = mesher_.grids.component_axes(card_, tie.grid)[tie.component % 3];
      const bool turns = tie.component >= 3;
      const Vector about =
          (1 / reach) *
          (turns ? along : cross(mesher_.fixed_position(card_, tie.grid) - origin, along));
      const Vector shift = turns ? Vector{} : along;
      return Eigen::Vector<double, 6>(shift[0], shift[1], shift[2], about[0], about[1], about[2]);
    };
    const auto count = static_cast<Eigen::Index>(independent_.size());
    Eigen::MatrixXd motions(6, count);
    Eigen::VectorXd weights(count);
    for (Eigen::Index k = 0; k < count; ++k) {
      motions.col(k) = motion_of(independent_[k]);
      weights[k] = independent_[k].weight * (independent_[k].component >= 3 ? reach * reach : 1);
    }
    const Eigen::MatrixXd weighted = motions * weights.asDiagonal();
    const Eigen::MatrixXd normal = weighted * motions.transpose();
    Eigen::CompleteOrthogonalDecomposition<Eigen::MatrixXd> fit(6, 6);
    fit.setThreshold(1e-12).compute(normal);
    for (const Tie& tie : dependent_) {
      const Eigen::VectorXd wanted = motion_of(tie);
      const Eigen::VectorXd solution = fit.solve(wanted);
      if (!((normal * solution - wanted).norm() < 1e-6 * wanted.norm())) {
        card_.refuse(
            "its independent components do not fix the rigid motion that its dependent ones "
            "follow");
      }
      const Eigen::VectorXd factors = weighted.transpose() * solution;
      const double rounding = 1e-14 * factors.cwiseAbs().maxCoeff();
      fem::Constraint& constraint = constraints.emplace_back(fem::Constraint{{term(tie, 1)}});
      for (Eigen::Index k = 0; k < count; ++k) {
        if (std::abs(factors[k]) > rounding) {
          constraint.terms.push_back(term(independent_[k], -factors[k]));
        }
      }
    }
  }

  DeckMesher& mesher_;
  const Card& card_;
  Expansion& expansion_;
  std::vector<Tie> independent_;
  std::vector<Tie> dependent_;
};

}  // namespace

std::vector<fem::Constraint> rigid_constraints(DeckMesher& mesher) {
  std::vector<fem::Constraint> constraints;
  Expansion expansion;
  for (const Card* card : mesher.bulk.rigid_links) {
    mesher.faults.attempt([&] { RigidReader(mesher, *card, expansion).add_to(constraints); });
  }
  return constraints;
}

}  // namespace corbel::subsystems::detail
