#include "tables/units.hpp"

#include <fmt/core.h>

#include <boost/algorithm/string/case_conv.hpp>
#include <boost/algorithm/string/replace.hpp>
#include <cmath>
#include <map>

#include "structure/faults.hpp"

namespace corbel::subsystems::detail {
namespace {

/// A unit in lower case and without spaces: "n/mm2" for "N / mm²".
std::string plain_unit(const std::string& unit) {
  std::string plain = boost::to_lower_copy(unit, std::locale::classic());
  boost::replace_all(plain, "²", "2");
  std::erase_if(plain, [](char c) { return c == '^' || c == ' ' || c == '.' || c == '*'; });
  return plain;
}

std::optional<double> si_size(const std::string& plain) {
  constexpr double inch = 0.0254;
  constexpr double pound = 4.4482216152605;
  constexpr double psi = pound / (inch * inch);
  const std::map<std::string, double> known{{"m", 1},
                                            {"cm", 1e-2},
                                            {"mm", 1e-3},
                                            {"in", inch},
                                            {"inch", inch},
                                            {"ft", 12 * inch},
                                            {"n", 1},
                                            {"dan", 10},
                                            {"kn", 1e3},
                                            {"mn", 1e6},
                                            {"lb", pound},
                                            {"lbf", pound},
                                            {"kip", 1e3 * pound},
                                            {"kips", 1e3 * pound},
                                            {"kgf", 9.80665},
                                            {"pa", 1},
                                            {"kpa", 1e3},
                                            {"mpa", 1e6},
                                            {"gpa", 1e9},
                                            {"psi", psi},
                                            {"ksi", 1e3 * psi}};
  const auto power = [&](const std::string& part) -> std::optional<double> {
    const bool squared = part.ends_with('2');
    const auto found = known.find(squared ? part.substr(0, part.size() - 1) : part);
    if (found == known.end()) {
      return std::nullopt;
    }
    return squared ? found->second * found->second : found->second;
  };
  const std::size_t slash = plain.find('/');
  const auto above = power(plain.substr(0, slash));
  const auto below = slash == std::string::npos ? 1.0 : power(plain.substr(slash + 1));
  return above && below ? std::optional(*above / *below) : std::nullopt;
}

bool same_size(double a, double b) { return std::abs(a - b) <= 1e-9 * b; }

}  // namespace

void Units::add(const Table& table, const std::vector<std::string>& columns, Kind kind) {
  for (const std::string& column : columns) {
    const std::string unit = table.has(column) ? table.unit(column) : "";
    if (unit.empty() || table.rows() == 0) {
      continue;
    }
    const Stated now{unit, column, {table.where(0).file}, si_size(plain_unit(unit))};
    std::optional<Stated>& before = stated_[static_cast<std::size_t>(kind)];
    if (!before) {
      before = now;
      check_derived();
    } else if (now.size && before->size ? !same_size(*now.size, *before->size)
                                        : plain_unit(unit) != plain_unit(before->unit)) {
      throw InputError(now.where,
                       fmt::format("column {} is in {}, but column {} of {} is in {}: "
                                   "units are not converted, so use one for both",
                                   column, unit, before->column, before->where.file, before->unit));
    }
  }
}

void Units::check_derived() const {
  const auto size = [&](Kind kind) { return stated(kind) ? stated(kind)->size : std::nullopt; };
  const auto length = size(Kind::length);
  const auto area = length ? *length * *length : size(Kind::area);
  const auto force = size(Kind::force);
  const auto agree = [](const std::optional<double>& stated_size, double implied) {
    return same_size(stated_size.value_or(implied), implied);
  };
  if (!area || (agree(size(Kind::area), *area) &&
                (!force || (agree(size(Kind::stress), *force / *area) &&
                            agree(size(Kind::line_load), *force / std::sqrt(*area)))))) {
    return;
  }
  std::vector<std::string> columns;
  Location where;
  for (const std::optional<Stated>& each : stated_) {
    if (each) {
      columns.push_back(fmt::format("{} [{}]", each->column, each->unit));
      where = each->where;
    }
  }
  throw InputError(where, fmt::format("the units of {} are not of one system, and are not "
                                      "converted: areas must be lengths squared, and stresses "
                                      "forces over areas",
                                      listed(columns)));
}

std::string Units::of_length() const {
  const std::optional<Stated>& length = stated(Kind::length);
  return length ? plain_unit(length->unit) : "";
}

std::optional<Diagnostic> Units::reminder() const {
  std::vector<std::string> units;
  Location where;
  for (const std::optional<Stated>& each : stated_) {
    if (each) {
      units.push_back(each->unit);
      where = each->where;
    }
  }
  if (units.empty()) {
    return std::nullopt;
  }
  return Diagnostic{where,
                    fmt::format("the tables are in {}; units are not converted, so the "
                                "modulus, density, areas and limits must be in the same system",
                                listed(units))};
}

}  // namespace corbel::subsystems::detail
