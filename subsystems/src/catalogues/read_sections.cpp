#include <fmt/core.h>

#include <algorithm>
#include <boost/algorithm/string/case_conv.hpp>
#include <boost/algorithm/string/replace.hpp>
#include <cmath>
#include <set>

#include "catalogues/properties.hpp"
#include "corbel/subsystems/steel.hpp"
#include "corbel/table.hpp"
#include "structure/faults.hpp"

namespace corbel::subsystems {
namespace detail {
namespace {

using Shape = SteelSection::Shape;
using Headings = std::vector<const char*>;

struct PropertyColumn {
  double SteelSection::*value;
  int power;
  const char* european;
  const char* american;
  /// How many times a listed value may differ from that of the dimensions. A slip of a unit or of
  /// a column is beyond this.
  double leeway;
};
constexpr PropertyColumn property_columns[] = {
    {&SteelSection::area, 2, "area", "area", 1.2}, {&SteelSection::Iy, 4, "Iy", "Ix", 1.25},
    {&SteelSection::Iz, 4, "Iz", "Iy", 1.5},       {&SteelSection::Wel_y, 3, "Wel_y", "Sx", 1.25},
    {&SteelSection::Wel_z, 3, "Wel_z", "Sy", 1.5}, {&SteelSection::Wpl_y, 3, "Wpl_y", "Zx", 1.25},
    {&SteelSection::Wpl_z, 3, "Wpl_z", "Zy", 1.5}, {&SteelSection::It, 4, "It", "J", 2},
    {&SteelSection::Iw, 6, "Iw", "Cw", 2}};

std::string upper_case(const std::string& text) {
  return boost::to_upper_copy(text, std::locale::classic());
}

class SectionTable {
 public:
  explicit SectionTable(const std::filesystem::path& file)
      : table_(Table(file, {}, {"name", "shape", "AISC_Manual_Label", "EDI_Std_Nomenclature"})
                   .without_repeated_columns()),
        where_{file.string()},
        is_american_(table_.has("Ix") || table_.has("bf") || table_.has("tdes")) {
    for (const char* heading : {"shape", "EDI_Std_Nomenclature", "AISC_Manual_Label", "name"}) {
      names_ = table_.has(heading) ? heading : names_;
    }
    for (const char* heading : {"t", "tw", "OD", "Ht", "d", "h"}) {
      if (const std::string unit = table_.unit(heading); !unit.empty()) {
        catalogue_.length_unit = boost::to_lower_copy(unit, std::locale::classic());
      }
    }
    if (catalogue_.length_unit.empty() && is_american_) {
      catalogue_.length_unit = "in";
    }
    catalogue_.notes = table_.notes();
  }

  SteelCatalogue read() && {
    Faults faults;
    std::set<std::string> names;
    std::vector<std::string> uncovered;
    for (row_ = 0; row_ < table_.rows(); ++row_) {
      faults.attempt([&] {
        const std::string name = table_.id(row_, names_);
        if (!names.insert(upper_case(name)).second) {
          refuse("its name is there twice");
        }
        if (const std::optional<Shape> shape = shape_of(upper_case(name))) {
          catalogue_.sections.push_back(with_listed_properties(dimensions_of(name, *shape)));
        } else {
          uncovered.push_back(name);
        }
      });
    }
    faults.throw_if_any();
    const std::string covered = "I shapes, hollow sections and equal angles";
    if (catalogue_.sections.empty()) {
      throw InputError(where_,
                       "the catalogue has none of the sections that are covered: " + covered);
    }
    if (!uncovered.empty()) {
      catalogue_.notes.push_back(
          {where_, fmt::format("only {} are covered, so these are not offered: {}", covered,
                               listed(uncovered, 3))});
    }
    return std::move(catalogue_);
  }

 private:
  [[noreturn]] void refuse(const std::string& problem) const {
    throw InputError(table_.where(row_),
                     fmt::format("section {}: {}", table_.text(row_, names_), problem));
  }

  /// What takes a column from its unit, such as cm⁴, to that of the lengths.
  [[nodiscard]] double factor_of(const char* heading, int power) const {
    std::string unit = boost::to_lower_copy(table_.unit(heading), std::locale::classic());
    if (unit.empty()) {
      return 1;
    }
    constexpr std::array superscripts{"", "", "²", "³", "⁴", "", "⁶"};
    std::erase_if(unit, [](char c) { return c == '^' || c == ' ' || c == '.'; });
    if (power > 1) {
      boost::replace_all(unit, superscripts[power], std::to_string(power));
      unit = unit.ends_with(std::to_string(power)) ? unit.substr(0, unit.size() - 1) : "";
    }
    const std::optional<double> own = millimetres_in(unit);
    const std::optional<double> common = millimetres_in(catalogue_.length_unit);
    if (!own || !common) {
      throw InputError(where_,
                       fmt::format("the column {} is in '{}'. It needs mm, cm, m, in or ft to the "
                                   "power of {}, and then the dimensions need a unit too",
                                   heading, table_.unit(heading), power));
    }
    return std::pow(*own / *common, power);
  }

  /// Of the first of these columns with a number. AISC's table has a dash where there is none.
  [[nodiscard]] std::optional<double> cell(const Headings& headings, int power = 1) const {
    for (const char* heading : headings) {
      if (const std::string text = table_.text(row_, heading);
          !text.empty() && text != "-" && text != "–" && text != "—") {
        return table_.number(row_, heading) * factor_of(heading, power);
      }
    }
    return std::nullopt;
  }

  [[nodiscard]] double size(const Headings& headings) const {
    const std::optional<double> value = cell(headings);
    if (!value || !(*value > 0)) {
      refuse(fmt::format("it needs a positive number in the column {}", headings.front()));
    }
    return *value;
  }

  /// By the column `type`, or else by the letters with which its name starts.
  [[nodiscard]] std::optional<Shape> shape_of(const std::string& name) const {
    const std::string type = upper_case(table_.text(row_, "type"));
    const std::string family =
        !type.empty() ? type : name.substr(0, name.find_first_of("0123456789 -", 1));
    const auto is_among = [&](std::initializer_list<std::string_view> families) {
      return std::ranges::find(families, family) != families.end();
    };
    if (is_among({"CHS", "PIPE", "CFCHS", "HFCHS"}) || (family == "HSS" && cell({"OD"}))) {
      return Shape::round_hollow;
    }
    if (is_among({"SHS", "RHS", "HSS", "CFSHS", "CFRHS", "HFSHS", "HFRHS"})) {
      return Shape::rectangular_hollow;
    }
    if (is_among({"L", "EA"})) {
      const double leg = size(is_american_ ? Headings{"d", "b"} : Headings{"h", "b"});
      return cell({"b"}).value_or(leg) == leg ? std::optional(Shape::angle) : std::nullopt;
    }
    if (is_among({"I",    "W",   "M",   "S",  "HP", "IPE", "IPEA", "IPEO", "IPN", "HE", "HEA",
                  "HEAA", "HEB", "HEM", "HD", "HL", "UB",  "UC",   "UKB",  "UKC", "UBP"})) {
      return Shape::i_shape;
    }
    if (!is_among(
            {"C", "MC", "WT", "MT", "ST", "T", "2L", "U", "UPE", "UPN", "UAP", "PFC", "UA"})) {
      refuse("its shape is not known. Give it a column `type` with I, CHS, RHS or L");
    }
    return std::nullopt;
  }

  [[nodiscard]] SteelSection dimensions_of(const std::string& name, Shape shape) const {
    SteelSection s{name, shape};
    s.is_cold_formed = is_american_ || upper_case(name).starts_with("CF") ||
                       upper_case(table_.text(row_, "type")).starts_with("CF");
    if (shape == Shape::i_shape) {
      s.h = size({is_american_ ? "d" : "h"});
      s.b = size({is_american_ ? "bf" : "b"});
      s.tw = size({"tw"});
      s.tf = size({"tf"});
      s.r = is_american_ ? size({"kdes", "k"}) - s.tf : cell({"r"}).value_or(0);
    } else if (shape == Shape::angle) {
      s.h = s.b = size({"b", "h"});
      s.tw = s.tf = size({"t"});
      s.r = is_american_ ? 0 : cell({"r"}).value_or(0);
    } else if (shape == Shape::round_hollow) {
      s.h = s.b = size(is_american_ ? Headings{"OD"} : Headings{"d", "h", "outer_diameter"});
      s.tw = s.tf = size({is_american_ ? "tdes" : "t"});
    } else {
      s.h = size(is_american_ ? Headings{"Ht"} : Headings{"h", "b"});
      s.b = size(is_american_ ? Headings{"B"} : Headings{"b", "h"});
      s.tw = s.tf = size({is_american_ ? "tdes" : "t"});
      s.r = cell({"r"}).value_or((s.is_cold_formed ? 2 : 1.5) * s.tw);
    }
    const double fillet = shape == Shape::i_shape ? s.r : 0;
    if (s.r < 0 || 2 * (s.tf + fillet) >= s.h || 2 * s.tw >= s.b) {
      refuse("its walls and radii do not fit within its outer sizes");
    }
    if (shape == Shape::rectangular_hollow && s.b > s.h) {
      refuse("its depth must be its longer side");
    }
    return with_properties(s);
  }

  [[nodiscard]] SteelSection with_listed_properties(SteelSection s) const {
    for (const PropertyColumn& column : property_columns) {
      Headings headings{is_american_ ? column.american : column.european};
      if (column.power == 2) {
        headings.push_back("A");
      } else if (s.shape == Shape::angle && column.value == &SteelSection::Iz) {
        headings = {is_american_ ? "Iz" : "Iv"};
      }
      double& value = s.*column.value;
      const std::optional<double> given = value > 0 ? cell(headings, column.power) : std::nullopt;
      if (given && !(*given <= value * column.leeway && value <= *given * column.leeway)) {
        refuse(
            fmt::format("its {} is {:.4g}, but its dimensions give {:.4g}. A column in another "
                        "unit needs that in its heading, as in Iy [cm4]",
                        headings.front(), *given, value));
      }
      value = given.value_or(value);
    }
    return s;
  }

  Table table_;
  Location where_;
  bool is_american_;
  const char* names_ = "name";
  std::size_t row_ = 0;
  SteelCatalogue catalogue_;
};

}  // namespace
}  // namespace detail

SteelCatalogue read_sections(const std::filesystem::path& file) {
  return detail::SectionTable(file).read();
}

}  // namespace corbel::subsystems
