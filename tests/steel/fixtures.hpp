#pragma once

#include <functional>

#include "catalogues/properties.hpp"
#include "codes/member_check.hpp"
#include "corbel/subsystems/steel.hpp"
#include "frame/fixtures.hpp"

namespace corbel::testing {

using subsystems::detail::CheckKind;
using subsystems::detail::Demand;
using subsystems::detail::Working;
using Shape = SteelSection::Shape;

inline SteelSection standard_section(const std::string& name) {
  static const SteelCatalogue all = standard_sections({"IPE", "HE", "CHS", "SHS", "L"});
  return all.sections.at(std::ranges::find(all.sections, name, &SteelSection::name) -
                         all.sections.begin());
}

inline SteelSection rolled(double h, double b, double tw, double tf, double r) {
  return subsystems::detail::with_properties({"I", Shape::i_shape, h, b, tw, tf, r});
}

/// A moment by the share of the member's length.
using Diagram = std::function<double(double)>;

inline Diagram line(double first, double last) {
  return [=](double s) { return first + (last - first) * s; };
}
inline Diagram parabola(double peak) {
  return [=](double s) { return 4 * peak * s * (1 - s); };
}

struct Loading {
  double length = 1;
  std::size_t segments = 1;
  double thrust = 0;
  Diagram strong = line(0, 0);
  Diagram weak = line(0, 0);
  std::array<double, 2> shear{};
  double torque = 0;

  /// With no segments, it is a truss's.
  [[nodiscard]] Demand demand() const {
    const double unbraced = length / static_cast<double>(std::max<std::size_t>(segments, 1));
    Demand made{.length = length,
                .unbraced_length = unbraced,
                .system_length = {length, unbraced},
                .torque = torque,
                .segments = std::vector<Demand::Segment>(segments)};
    double start = 0;
    for (Demand::Segment& segment : made.segments) {
      for (std::size_t k = 0; k < segment.stations.size(); ++k) {
        const double x = start + unbraced * static_cast<double>(k) / Demand::Segment::steps;
        segment.stations[k] = {x, thrust, shear, {strong(x / length), weak(x / length)}};
      }
      start += unbraced;
    }
    made.find_peaks();
    made.compression = std::max(thrust, 0.0);
    made.tension = std::max(-thrust, 0.0);
    return made;
  }
};

/// One member, checked with its working written down.
class Checked {
 public:
  Checked(const DesignCode& code, const subsystems::detail::Steel& steel,
          const SteelSection& section, const Demand& demand) {
    subsystems::detail::check_member({subsystems::detail::Rules(code), steel, section, demand},
                                     working_);
  }

  [[nodiscard]] const subsystems::detail::Finding& operator[](CheckKind kind) const {
    return working_.findings()[static_cast<std::size_t>(kind)];
  }
  [[nodiscard]] std::vector<CalculationSheet::Line> lines(CheckKind kind) const {
    return working_.lines_for({kind});
  }
  /// The last value of a symbol on which that check rests.
  [[nodiscard]] double value(CheckKind kind, const std::string& symbol) const {
    double last = NAN;
    for (const CalculationSheet::Line& step : lines(kind)) {
      last = step.symbol == symbol ? step.value : last;
    }
    return last;
  }

 private:
  Working working_{true};
};

/// In N and mm, without weight.
inline Model steel_model(const FrameLayout& layout, FrameDesign design, const SteelDesign& steel) {
  Model model;
  design.modulus = 210000;
  design.density = 7.85e-6;
  model.minimize(steel_frame(model.subsystem("frame"), layout, design, steel));
  return model;
}

}  // namespace corbel::testing
