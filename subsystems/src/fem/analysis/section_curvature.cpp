#include "fem/analysis/section_curvature.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

namespace corbel::subsystems::fem {
namespace {

using corbel::detail::Triplet;

/// Finds the second derivatives of one element at a time, by its causes. Those are the directions
/// that move it. If they outnumber its stiffness properties, its inputs serve instead, numbered on
/// from the directions.
class SectionDifferences {
 public:
  SectionDifferences(const Statics& statics, const SparseRows& directions_by_input,
                     Index directions)
      : statics_(statics), directions_by_input_(directions_by_input), directions_(directions) {}

  void add(Index number, const ElasticityWeights& weights, std::vector<Triplet>& entries) {
    element_ = &statics_.plan().list[number];
    find_causes();
    if (causes_.empty()) {
      return;
    }
    const ElementShape& shape = element_->shape();
    weights_.assign(static_cast<std::size_t>(shape.strains) * (shape.strains + shape.resultants),
                    0);
    weights(number, weights_);
    elasticity_.resize(weights_.size());
    statics_.plan().mesh.arguments(*element_->set, element_->index, statics_.inputs(),
                                   values_.data());
    for (std::size_t a = 0; a < causes_.size(); ++a) {
      const double here = slope(causes_[a], causes_[a], 0);
      causes_[a].step = fitting_step();
      for (std::size_t b = 0; b <= a; ++b) {
        const double step = causes_[b].step;
        const double second = (slope(causes_[a], causes_[b], step) - here) / step;
        entries.push_back({causes_[a].number, causes_[b].number, a == b ? second / 2 : second});
        entries.push_back({causes_[b].number, causes_[a].number, entries.back().value});
      }
    }
  }

 private:
  struct Cause {
    Index number = 0;
    /// Of the element's arguments.
    std::array<double, most_arguments> rates{};
    double step = 0;
  };

  void find_causes() {
    const ElementShape& shape = element_->shape();
    const auto add_rate = [&](Index number, int argument, double rate) {
      const auto known = std::ranges::find(causes_, number, &Cause::number);
      (known != causes_.end() ? *known : causes_.emplace_back(Cause{number})).rates[argument] +=
          rate;
    };
    const auto for_each_input = [&](auto&& use) {
      for (int k = shape.coordinates(); k < shape.coordinates() + shape.stiffness_properties; ++k) {
        const Index input = statics_.plan().mesh.argument(*element_->set, element_->index, k).input;
        if (input >= 0) {
          use(k, input);
        }
      }
    };
    const auto are_too_many = [&] { return std::ssize(causes_) > shape.stiffness_properties; };
    causes_.clear();
    for_each_input([&](int argument, Index input) {
      directions_by_input_.for_each_entry(input, [&](Index direction, double rate) {
        if (!are_too_many()) {
          add_rate(direction, argument, rate);
        }
      });
    });
    if (are_too_many()) {
      causes_.clear();
      for_each_input(
          [&](int argument, Index input) { add_rate(directions_ + input, argument, 1); });
    }
  }

  /// Of the weighted sum by one cause, after a step of another.
  double slope(const Cause& seeded, const Cause& moved, double step) {
    std::array<Dual, most_arguments> arguments;
    for (int k = 0; k < element_->shape().arguments(); ++k) {
      arguments[k] = {values_[k] + step * moved.rates[k], seeded.rates[k]};
    }
    element_->set->evaluate({Part::elasticity, element_->index}, arguments.data(),
                            elasticity_.data());
    double total = 0;
    for (std::size_t k = 0; k < weights_.size(); ++k) {
      total += weights_[k] * elasticity_[k].slope;
    }
    return total;
  }

  /// For the cause that was seeded last: the step that changes k by a small part of its diagonal.
  [[nodiscard]] double fitting_step() const {
    constexpr double relative_step = 1e-7;
    const int strains = element_->shape().strains;
    const auto entry = [&](int a, int b) { return elasticity_[a * strains + b]; };
    double square = 0;
    for (int a = 0; a < strains; ++a) {
      for (int b = 0; b <= a; ++b) {
        const double size = entry(a, a).value * entry(b, b).value;
        square = std::max(square, size > 0 ? entry(a, b).slope * entry(a, b).slope / size : 0);
      }
    }
    return relative_step / (square > 0 ? std::sqrt(square) : 1);
  }

  const Statics& statics_;
  const SparseRows& directions_by_input_;
  Index directions_;
  const Element* element_ = nullptr;
  std::vector<Cause> causes_;
  std::array<double, most_arguments> values_{};
  std::vector<double> weights_;
  std::vector<Dual> elasticity_;
};

}  // namespace

SparseRows section_curvature(const Statics& statics, const ElasticityWeights& weights,
                             const SparseRows& directions) {
  const Plan& plan = statics.plan();
  const SparseRows by_input = transposed(directions, plan.mesh.inputs);
  std::vector<std::vector<Triplet>> parts(plan.list.size() / element_grain + 1);
  corbel::detail::for_each_chunk(
      plan.list.size(), element_grain, [&](std::size_t begin, std::size_t end) {
        SectionDifferences differences(statics, by_input, directions.rows());
        for (auto number = static_cast<Index>(begin); number < static_cast<Index>(end); ++number) {
          if (plan.list[number].shape().has_section_curvature) {
            differences.add(number, weights, parts[begin / element_grain]);
          }
        }
      });
  std::vector<Triplet> entries;
  for (const std::vector<Triplet>& part : parts) {
    entries.insert(entries.end(), part.begin(), part.end());
  }
  // How each cause changes with the directions.
  SparseRows causes = corbel::detail::identity(directions.rows());
  for (Index input = 0; input < by_input.rows(); ++input) {
    causes.copy_row(by_input, input);
  }
  const SparseRows by_causes = from_triplets(entries, causes.rows(), causes.rows());
  return product(transposed(causes, directions.rows()),
                 product(by_causes, causes, directions.rows()), directions.rows());
}

}  // namespace corbel::subsystems::fem
