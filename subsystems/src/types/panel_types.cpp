#include "types/panel_types.hpp"

#include <algorithm>
#include <numeric>

#include "corbel/subsystems/panels.hpp"
#include "model/state_component.hpp"
#include "types/quantity.hpp"
#include "types/size_key.hpp"

namespace corbel::subsystems::detail {
namespace {

double positive_number(const Settings& settings, const char* key) {
  if (!(settings.number(key) > 0)) {
    throw InputError(settings.where(key), std::string("'") + key + "' must be positive");
  }
  return settings.number(key);
}

/// Either sign is taken for a strength.
std::array<double, 2> strengths(const Settings& settings, const char* key) {
  const std::vector<double> given = settings.numbers(key);
  if (given.size() != 2 || given[0] == 0 || given[1] == 0) {
    throw InputError(
        settings.where(key),
        std::string("'") + key + "' needs two strengths: along the fibres and across them");
  }
  return {std::abs(given[0]), std::abs(given[1])};
}

PanelMaterial read_material(const Settings& panel) {
  const bool is_metal = panel.has("metal");
  if (is_metal == panel.has("ply")) {
    throw InputError(panel.where(), "a panel needs one of the tables 'metal' and 'ply'");
  }
  const Settings table = panel.table(is_metal ? "metal" : "ply");
  PanelMaterial material{.density = positive_number(table, "density"),
                         .poisson = table.number("poisson"),
                         .is_metal = is_metal};
  if (is_metal) {
    material.e1 = material.e2 = positive_number(table, "modulus");
    material.g12 = material.e1 / (2 + 2 * material.poisson);
    material.tension[0] = positive_number(table, "yield");
  } else {
    material.e1 = positive_number(table, "e1");
    material.e2 = positive_number(table, "e2");
    material.g12 = positive_number(table, "g12");
    material.tension = strengths(table, "tension");
    material.compression = strengths(table, "compression");
    material.shear = positive_number(table, "shear");
  }
  if (!(material.poisson * material.poisson * material.e2 < material.e1)) {
    throw InputError(table.where("poisson"),
                     "with this Poisson's ratio the material has no positive stiffness");
  }
  return material;
}

/// A column of `groups` goes before a key.
Expression column_or_size(Subsystem& panel, const Settings& settings, const std::string& name) {
  if (corbel::detail::declares(panel, name)) {
    if (settings.has(name) && is_table(settings, name)) {
      throw InputError(settings.where(name),
                       "the groups' column '" + name +
                           "' fixes this variable; its bounds are the columns " + name +
                           "_min and " + name + "_max");
    }
    const Expression own = formula(name, settings.where());
    // A blank cell fails every comparison.
    return settings.has(name) ? if_else(own >= 0, own, quantity(settings, name, Sign::positive))
                              : own;
  }
  return read_size(panel, settings, name);
}

/// One key with three numbers; or keys or columns for 0° and ±45°, which may be variables. What is
/// left lies at 90°, unless that is given too.
std::optional<PlyFractions> read_plies(Subsystem& panel, const Settings& settings,
                                       const std::string& name) {
  const auto is_given = [&](const char* suffix) {
    return settings.has(name + suffix) || corbel::detail::declares(panel, name + suffix);
  };
  if (is_given("_0") || is_given("_45")) {
    if (settings.has(name)) {
      throw InputError(settings.where(name),
                       "'" + name + "' is given both as a list and by direction");
    }
    const Expression along = column_or_size(panel, settings, name + "_0");
    const Expression slanted = column_or_size(panel, settings, name + "_45");
    if (!is_given("_90")) {
      const Expression least = settings.has("least_fraction")
                                   ? quantity(settings, "least_fraction", Sign::not_negative)
                                   : 0;
      panel.require(name + "_90", along + slanted <= 1 - least, settings.where());
      return {{along, slanted, 1 - along - slanted}};
    }
    const Expression across = column_or_size(panel, settings, name + "_90");
    if (std::ranges::any_of(std::array{"_0", "_45", "_90"}, [&](const char* part) {
          return settings.has(name + part) && is_table(settings, name + part);
        })) {
      panel.require(name, along + slanted + across == 1, settings.where());
    }
    return {{along, slanted, across}};
  }
  if (!settings.has(name)) {
    return {};
  }
  const std::vector<double> parts = settings.numbers(name);
  if (parts.size() != 3 || *std::ranges::min_element(parts) < 0 ||
      std::abs(std::reduce(parts.begin(), parts.end()) - 1) > 1e-3) {
    throw InputError(
        settings.where(name),
        "'" + name + "' needs the fractions at 0, ±45 and 90 degrees, which add up to 1");
  }
  return {{parts[0], parts[1], parts[2]}};
}

Skin read_skin(Subsystem& panel, const Settings& settings) {
  Skin skin{read_material(settings), column_or_size(panel, settings, "t")};
  if (settings.has("safety_factor")) {
    skin.safety_factor = quantity(settings, "safety_factor", Sign::positive);
  }
  if (!skin.material.is_metal) {
    const std::optional<PlyFractions> plies = read_plies(panel, settings, "plies");
    if (!plies) {
      throw InputError(settings.where(),
                       "a laminate needs 'plies', or 'plies_0' and 'plies_45' as keys or as "
                       "columns of 'groups'");
    }
    skin.plies = *plies;
  }
  return skin;
}

PanelLoads given_loads() {
  return {{formula("N11"), formula("N22"), formula("N12")},
          {formula("M11"), formula("M22"), formula("M12")},
          formula("length"),
          formula("width")};
}

Registry::Type stiffened_type(Stiffeners::Shape shape) {
  return {panel_inputs(), [shape](Subsystem panel, const Settings& settings) {
            const Skin skin = read_skin(panel, settings);
            Stiffeners stiffeners{shape, column_or_size(panel, settings, "pitch"),
                                  column_or_size(panel, settings, "h"),
                                  column_or_size(panel, settings, "s")};
            if (shape != Stiffeners::Shape::blade &&
                (settings.has("w") || corbel::detail::declares(panel, "w"))) {
              stiffeners.width = column_or_size(panel, settings, "w");
            }
            if (!skin.material.is_metal) {
              stiffeners.plies = read_plies(panel, settings, "stiffener_plies");
            }
            stiffened_panel(panel, given_loads(), skin, stiffeners, settings.where());
          }};
}

}  // namespace

const std::vector<std::string>& panel_inputs() {
  static const std::vector<std::string> names{"N11", "N22", "N12", "M11",    "M22",
                                              "M12", "Q1",  "Q2",  "length", "width"};
  return names;
}

void add_panel_types(Registry& registry) {
  registry.types["plate_panel"] = {panel_inputs(), [](Subsystem panel, const Settings& settings) {
                                     plate_panel(panel, given_loads(), read_skin(panel, settings),
                                                 settings.where());
                                   }};
  registry.types["blade_panel"] = stiffened_type(Stiffeners::Shape::blade);
  registry.types["tee_panel"] = stiffened_type(Stiffeners::Shape::tee);
  registry.types["z_panel"] = stiffened_type(Stiffeners::Shape::z);
  registry.types["hat_panel"] = stiffened_type(Stiffeners::Shape::hat);
}

}  // namespace corbel::subsystems::detail
