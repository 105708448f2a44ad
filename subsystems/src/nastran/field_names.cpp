#include "nastran/field_names.hpp"

#include <fmt/core.h>

#include <sstream>

#include "nastran/line_properties.hpp"

namespace corbel::subsystems::detail {
namespace {

/// The fields that a design may govern, in their places. A + marks one that is positive.
constexpr auto field_lists = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"PROD", ". . +A +J C NSM"},
    {"CONROD", ". . . . +A +J C NSM"},
    {"PTUBE", ". . +OD +T NSM"},
    {"PBAR", ". . +A +I1 +I2 +J NSM . C1 C2 D1 D2 E1 E2 F1 F2 +K1 +K2 I12"},
    {"PSHELL", ". . +T . +12I/T**3 . +TS/T NSM Z1 Z2"},
    {"PSHEAR", ". . +T NSM"},
    {"PCOMP", ". Z0 NSM"},
    {"PCOMPG", ". Z0 NSM"},
    {"PELAS", ". +K1"},
    {"PMASS", ". +M1"},
    {"CELAS2", ". +K"},
    {"CMASS2", ". +M"},
    {"CONM2", ". . . +M"},
    {"MAT1", ". +E +G NU +RHO"},
    {"MAT2", ". +G11 G12 G13 +G22 G23 +G33 +RHO A1 A2 A3"},
    {"MAT8", ". +E1 +E2 NU12 +G12 +G1Z +G2Z +RHO A1 A2"},
});
constexpr std::string_view beam_station = ". . +A +I1 +I2 I12 +J NSM C1 C2 D1 D2 E1 E2 F1 F2";

struct FieldName {
  std::string name;
  std::size_t position;
  bool is_positive;
};

void add_names(std::string_view list, std::size_t first, std::string_view suffix,
               std::vector<FieldName>& names) {
  std::istringstream words{std::string(list)};
  for (std::string word; words >> word; ++first) {
    if (word != ".") {
      names.push_back({word.substr(word[0] == '+' ? 1 : 0).append(suffix), first, word[0] == '+'});
    }
  }
}

void add_beam_names(const Card& card, std::vector<FieldName>& names) {
  const std::vector<std::size_t> firsts = pbeam_stations(card);
  const auto list_of = [&](std::size_t k) {
    return beam_station.substr(0, firsts[k + 1] - firsts[k] == 16 ? 99 : beam_station.find(" C1"));
  };
  for (const char* suffix : {"", "(A)"}) {
    add_names(list_of(0), 0, suffix, names);
  }
  for (std::size_t k = 1; k + 1 < firsts.size(); ++k) {
    add_names(list_of(k), firsts[k], k + 2 == firsts.size() ? "(B)" : fmt::format("({})", k),
              names);
  }
  add_names("+K1 +K2 . . NSI(A) NSI(B) . . . . . . N1(A) N2(A) N1(B) N2(B)", firsts.back(), "",
            names);
}

void add_shape_names(const Card& card, std::vector<FieldName>& names) {
  const std::size_t count = dimensions_of_shape(card);
  std::string list;
  for (std::size_t k = 1; k <= count; ++k) {
    list += fmt::format("+DIM{} ", k);
  }
  list += "NSM";
  add_names(list, 8, "", names);
  add_names(list, 8, "(A)", names);
  for (std::size_t k = 1, first = 11 + count; first - 2 < card.fields.size();
       ++k, first += count + 3) {
    add_names(list, first, card.real(first - 1, 1) == 1 ? "(B)" : fmt::format("({})", k), names);
  }
}

void add_ply_names(const Card& card, std::vector<FieldName>& names) {
  const bool has_ids = card.name == "PCOMPG";
  for (std::size_t k = 1, first = has_ids ? 9 : 8; first < card.fields.size();
       ++k, first += has_ids ? 8 : 4) {
    add_names(". +T THETA", first, has_ids ? std::string(card.text(first - 1)) : std::to_string(k),
              names);
  }
}

std::vector<FieldName> names_on(const Card& card, int id) {
  std::vector<FieldName> names;
  for (const auto& [kind, list] : field_lists) {
    if (kind == card.name) {
      add_names(list, kind == "PELAS" || kind == "PMASS" ? first_field_of(card, id) : 0, "", names);
    }
  }
  if (card.name == "PBEAM") {
    add_beam_names(card, names);
  } else if (card.name == "PBARL" || card.name == "PBEAML") {
    add_shape_names(card, names);
  } else if (card.name.starts_with("PCOMP")) {
    add_ply_names(card, names);
  }
  for (std::size_t flag = 1; card.name == "PBUSH" && flag < card.fields.size(); flag += 8) {
    add_names(card.text(flag) == "K" ? "+K1 +K2 +K3 +K4 +K5 +K6" : "", flag + 1, "", names);
  }
  return names;
}

/// A negative number is a word of Nastran's property table, where a PBEAM has 16 for each station.
std::string name_of_word(const Card& card, int word) {
  constexpr std::array<std::string_view, 14> names{"A",  "I1", "I2", "I12", "J",  "NSM", "C1",
                                                   "C2", "D1", "D2", "E1",  "E2", "F1",  "F2"};
  const int first = word >= 168 ? 168 : 8;
  const bool exists = card.name == "PBEAM" && word >= first && word < first + std::ssize(names);
  return exists ? fmt::format("{}({})", names[word - first], first == 8 ? 'A' : 'B') : "";
}

const Card& card_of_kind(const Bulk& bulk, const Card& from, std::string_view kind, int id) {
  for (std::size_t k = 0; is_among(kind, "CONM2 CMASS2") && k < bulk.point_masses.size(); ++k) {
    if (bulk.point_masses[k]->name == kind && bulk.point_masses[k]->integer(0) == id) {
      return *bulk.point_masses[k];
    }
  }
  const Numbered& cards =
      kind.starts_with('C') ? bulk.element_ids
                            : (kind.starts_with("MAT") ? bulk.materials : bulk.properties_of(kind));
  const Card& card = referred(cards, from, id, kind);
  if (card.name != kind && !(kind == "GPLY" && card.name == "PCOMPG")) {
    from.refuse(fmt::format("{} is a {}, not a {}", id, card.name, kind));
  }
  return card;
}

}  // namespace

NamedField find_field(const Bulk& bulk, const Card& from, std::string_view kind, int id,
                      std::string_view name) {
  const Card& card = card_of_kind(bulk, from, kind, id);
  const int number = parse_integer(name).value_or(0);
  const std::string word = number < 0 ? name_of_word(card, -number) : std::string(name);
  // A line has ten numbers, of which the first and the last hold no data.
  const int column = number % 10 - 2;
  for (const FieldName& field : names_on(card, id)) {
    if (field.name == word ||
        (number > 0 && column >= 0 && std::cmp_equal(field.position, number / 10 * 8 + column))) {
      return {{&card, field.position}, field.is_positive};
    }
  }
  from.refuse(fmt::format("field '{}' of {} {} cannot be designed", name, kind, id));
}

NamedField governed_field(const Bulk& bulk, const Card& link) {
  return find_field(bulk, link, link.text(1), link.integer(2), link.text(3));
}

}  // namespace corbel::subsystems::detail
