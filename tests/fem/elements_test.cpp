// One suite for every kind of element. A new kernel joins `specimens`.

#include <Eigen/Dense>

#include "fem/elements/beam.hpp"
#include "fem/elements/rod.hpp"
#include "support/testing.hpp"

namespace corbel::testing {
namespace {

using namespace corbel::subsystems::fem;
using Eigen::Vector3d;
using Eigen::VectorXd;
using Dense = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// One element, 7 long, with EA = 50 and a mass of 2 for each unit of length.
struct Specimen {
  std::string name;
  std::shared_ptr<ElementSet> set;
  std::vector<double> arguments{1, 2, 3, 3, 5, 9};

  template <class Kernel>
  Specimen(std::string its_name, const Kernel& kernel, const std::vector<double>& properties)
      : name(std::move(its_name)) {
    const auto elements = std::make_shared<Elements<Kernel>>();
    elements->add({0, 1}, 0, kernel);
    set = elements;
    arguments.insert(arguments.end(), properties.begin(), properties.end());
    // The resultants, on which the geometric stiffness depends.
    arguments.resize(arguments.size() + Kernel::shape.resultants, 3);
  }

  [[nodiscard]] const ElementShape& shape() const { return set->shape(); }
  [[nodiscard]] Dense part(Part which, int rows, int columns, const Load* load = nullptr) const {
    std::vector<double> numbers(most_rows * most_rows);
    set->evaluate({which, 0, load}, arguments.data(), numbers.data());
    return Eigen::Map<Dense>(numbers.data(), rows, columns);
  }
  [[nodiscard]] Dense strain() const {
    return part(Part::strain, shape().strains, shape().freedoms());
  }
  [[nodiscard]] Dense motion_matrix(Part which) const {
    return part(which, shape().all_freedoms(), shape().all_freedoms())
        .topLeftCorner(shape().freedoms(), shape().freedoms());
  }
  /// The nodes' motion in the field shift + turn × p + stretch p.
  [[nodiscard]] VectorXd motion(const Vector3d& shift, const Vector3d& turn,
                                double stretch = 0) const {
    VectorXd all(shape().freedoms());
    for (int node = 0; node < shape().nodes; ++node) {
      const Vector3d point(&arguments[3 * node]);
      Eigen::Matrix<double, 6, 1> own;
      own << shift + turn.cross(point) + stretch * point, turn;
      all.segment(node * shape().node_freedoms, shape().node_freedoms) =
          own.head(shape().node_freedoms);
    }
    return all;
  }
};

Specimen each_specimen() {
  const std::vector<double> beam{50, 7, 11, 5, 2, 0.1};
  return GENERATE_COPY(Specimen("rod", Rod{}, {50, 2}), Specimen("beam", Beam{.roll = 0.4}, beam),
                       Specimen("propped beam", Beam{.pinned = {false, true}}, beam),
                       Specimen("pinned beam", Beam{.pinned = {true, true}}, beam));
}

const Vector3d none = Vector3d::Zero();

TEST_CASE("a rigid motion strains no element") {
  const Specimen specimen = each_specimen();
  INFO(specimen.name);
  CHECK((specimen.strain() * specimen.motion({1, -2, 3}, {0.3, 0.5, -0.7})).norm() < 1e-13);
}

TEST_CASE("a uniform stretch gives the uniform force, and its energy") {
  const Specimen specimen = each_specimen();
  INFO(specimen.name);
  const ElementShape& shape = specimen.shape();
  const Dense elasticity =
      specimen.part(Part::elasticity, shape.strains + shape.resultants, shape.strains);
  const VectorXd strains = specimen.strain() * specimen.motion(none, none, 0.01);
  const VectorXd forces = elasticity * strains;
  CHECK_THAT(forces[shape.strains], WithinRel(50 * 0.01, 1e-12));
  CHECK_THAT(forces.head(shape.strains).dot(strains), WithinRel(50 * 1e-4 * 7, 1e-12));
}

TEST_CASE("an element moves and weighs its whole mass") {
  const Specimen specimen = each_specimen();
  INFO(specimen.name);
  const VectorXd shift = specimen.motion(Vector3d(2, -1, 2) / 3, none);
  for (const Part kind : {Part::lumped_mass, Part::consistent_mass}) {
    const Dense mass = specimen.motion_matrix(kind);
    CHECK(mass.isApprox(mass.transpose(), 1e-13));
    CHECK_THAT(shift.dot(mass * shift), WithinRel(14, 1e-12));
  }
  const Load gravity{.values = {0, 0, -10}};
  const VectorXd forces = specimen.part(Part::load, specimen.shape().freedoms(), 1, &gravity);
  CHECK_THAT(forces.dot(specimen.motion({0, 0, 1}, none)), WithinRel(-140, 1e-12));
  CHECK_THAT(forces.dot(specimen.motion(none, {1, 0, 0})), WithinRel(-140 * 3.5, 1e-12));
}

TEST_CASE("an axial force resists a turn as a string does") {
  const Specimen specimen = each_specimen();
  INFO(specimen.name);
  const VectorXd turn = specimen.motion({1, 1, 1}, Vector3d(3, -2, 0).normalized());
  CHECK_THAT(turn.dot(specimen.motion_matrix(Part::geometric_stiffness) * turn),
             WithinRel(3 * 7.0, 1e-12));
}

TEST_CASE("every part's derivative agrees with differences") {
  Specimen specimen = each_specimen();
  const Load line{.kind = Load::Kind::line, .values = {1, 2, -3}};
  const std::vector<double> at = specimen.arguments;
  for (const Part part : {Part::strain, Part::elasticity, Part::interior_stiffness,
                          Part::consistent_mass, Part::geometric_stiffness, Part::load}) {
    CAPTURE(specimen.name, part);
    const auto moved = [&](double step) {
      for (std::size_t k = 0; k < at.size(); ++k) {
        specimen.arguments[k] = at[k] + step * std::sin(k + 1.0);
      }
      return specimen.part(part, most_rows * most_rows, 1, &line);
    };
    const Dense difference = (moved(1e-6) - moved(-1e-6)) / 2e-6;
    std::vector<Dual> arguments;
    for (std::size_t k = 0; k < at.size(); ++k) {
      arguments.emplace_back(at[k]).slope = std::sin(k + 1.0);
    }
    std::vector<Dual> result(most_rows * most_rows);
    specimen.set->evaluate({part, 0, &line}, arguments.data(), result.data());
    double error = 0;
    for (int k = 0; k < most_rows * most_rows; ++k) {
      error = std::max(error, std::abs(result[k].slope - difference(k, 0)));
    }
    CHECK(error <= 1e-7 * difference.norm());
  }
}

}  // namespace
}  // namespace corbel::testing
