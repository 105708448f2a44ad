#include "types/steel_keys.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "catalogues/properties.hpp"
#include "structure/faults.hpp"
#include "types/quantity.hpp"

namespace corbel::subsystems::detail {
namespace {

std::size_t choice_among(const Settings& settings, const char* key,
                         const std::vector<std::string>& names) {
  const auto found = std::ranges::find(names, settings.text(key));
  if (found == names.end()) {
    throw InputError(settings.where(key),
                     fmt::format("'{}' must be one of {}", key, listed(names)));
  }
  return found - names.begin();
}

/// Nothing, if the key holds something other than text.
std::optional<std::string> as_text(const Settings& settings, const char* key) {
  try {
    return settings.text(key);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

DesignCode read_code(const Settings& table) {
  const auto number = [&](const char* key) {
    return table.has(key) ? std::optional(table.number(key)) : std::nullopt;
  };
  const double order = number("order").value_or(1);
  if (order != 1 && order != 2) {
    throw InputError(table.where("order"), "'order' must be 1 or 2");
  }
  DesignCode code{
      .name = static_cast<DesignCode::Name>(choice_among(table, "name", {"aisc360", "en1993"})),
      .order = static_cast<int>(order),
      .imperfections = table.has("imperfections") && table.flag("imperfections"),
      .slenderness = number("slenderness"),
      .tension_slenderness = number("tension_slenderness")};
  if (const auto word =
          table.has("effective_length") ? as_text(table, "effective_length") : std::nullopt) {
    if (*word != "sway") {
      throw InputError(table.where("effective_length"),
                       "'effective_length' must be a number or \"sway\"");
    }
    code.sway = true;
  } else {
    code.effective_length = number("effective_length").value_or(1);
  }
  if (table.has("lateral_torsional")) {
    code.lateral_torsional = static_cast<DesignCode::LateralTorsional>(
        choice_among(table, "lateral_torsional", {"general", "rolled", "rolled_modified"}));
  }
  for (const char* factor :
       {"phi_t", "phi_c", "phi_b", "phi_v", "phi_torsion", "gamma_m0", "gamma_m1"}) {
    if (const std::optional<double> value = number(factor)) {
      code.factors[factor] = *value;
    }
  }
  return code;
}

/// A file has a dot in its name, and a family has none.
SteelCatalogue read_steel_catalogue(const Settings& settings, bool knows_unit) {
  const std::optional<std::string> text = as_text(settings, "catalogue");
  if (text && text->find('.') != std::string::npos) {
    return read_sections(settings.file("catalogue"));
  }
  SteelCatalogue catalogue = standard_sections(
      text ? std::vector{*text} : settings.texts("catalogue"), settings.where("catalogue"));
  if (!knows_unit) {
    throw InputError(
        settings.where("catalogue"),
        "the standard sections need the model's unit of length, such as length_unit = \"m\"");
  }
  return catalogue;
}

}  // namespace

std::optional<SteelDesign> read_steel(Subsystem& subsystem, const Settings& settings,
                                      const TrussTables& tables) {
  if (settings.has("code") != settings.has("catalogue")) {
    throw InputError(settings.where(settings.has("code") ? "code" : "catalogue"),
                     "'code' and 'catalogue' go together: a code checks stock sections");
  }
  if (!settings.has("code")) {
    return std::nullopt;
  }
  const std::string tables_unit = tables.units().of_length();
  const std::string unit = settings.has("length_unit") ? settings.text("length_unit") : tables_unit;
  if (!tables_unit.empty() && millimetres_in(unit) != millimetres_in(tables_unit)) {
    throw InputError(
        settings.where("length_unit"),
        fmt::format("'length_unit' is {}, but the tables are in {}", unit, tables_unit));
  }
  const Settings code = settings.table("code");
  return SteelDesign{
      .catalogue = read_steel_catalogue(settings, !unit.empty()),
      .code = read_code(code),
      .yield = subsystem.input("given_yield", quantity(code, "yield", Sign::positive),
                               code.where("yield")),
      .length_unit = unit,
      .groups = tables.steel_groups()};
}

}  // namespace corbel::subsystems::detail
