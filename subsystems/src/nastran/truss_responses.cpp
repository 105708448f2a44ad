#include <fmt/core.h>

#include <algorithm>

#include "nastran/sizing.hpp"

namespace corbel::subsystems::detail {
namespace {

/// The lists on which responses act.
enum class Source { weight, volume, stress, force, displacement };

struct TrussResponse {
  Source source = Source::weight;
  std::vector<Bounded> rows{};
};

class ResponseReader {
 public:
  explicit ResponseReader(const StaticsDeck& deck)
      : structure_(deck.structure), bulk_(deck.bulk), grids_(deck.bulk) {
    std::size_t member = 0;
    for (const auto& rod : bulk_.rods) {
      members_[rod.second].push_back(member);
      if (rod.second->name != "CONROD") {
        members_[deck.sizes[structure_.members[member].group].card].push_back(member);
      }
      ++member;
    }
  }

  /// With no load case, a response must be one that needs none, or the deck have only one.
  TrussResponse read(const Card& card, std::optional<std::size_t> load_case) {
    if (card.name != "DRESP1") {
      card.refuse("this card is not supported; DRESP1 is");
    }
    const std::string_view kind = card.text(2);
    if (kind == "WEIGHT" || kind == "VOLUME") {
      if (card.integer(5, 3) > 3 || card.integer(5, 3) != card.integer(6, card.integer(5, 3))) {
        card.refuse("moments of inertia are not supported");
      }
      return {kind == "WEIGHT" ? Source::weight : Source::volume, {{"total", {0, {{0, 1}}}}}};
    }
    if (!is_among(kind, "DISP STRESS FORCE")) {
      card.refuse(
          fmt::format("the response {} is not supported; WEIGHT, VOLUME, DISP, STRESS and "
                      "FORCE are",
                      kind));
    }
    if (!card.blank(6)) {
      card.refuse("ATTB must be blank");
    }
    if (!load_case && structure_.cases.size() > 1) {
      card.refuse("this response must be selected inside a subcase");
    }
    TrussResponse response = kind == "DISP" ? of_grids(card, load_case.value_or(0))
                                            : of_members(card, load_case.value_or(0));
    if (response.rows.empty()) {
      card.refuse("it names no grid or rod");
    }
    return response;
  }

  /// The rows that `read` would give, counted without making them. 0 for a faulty card, whose fault
  /// `read` reports.
  std::size_t rows_of(const Card& card) {
    const bool is_new = !sizes_.contains(&card);
    std::size_t& size = sizes_[&card];
    if (is_new) {
      Faults().attempt([&] {
        if (card.text(2) == "DISP") {
          size = card.translations(item_field).size() *
                 number_list(card, first_attribute, bulk_.grids).size();
        } else if (is_among(card.text(2), "STRESS FORCE")) {
          for (const Card* owner : owners(card)) {
            size += members_[owner].size();
          }
        }
      });
    }
    return size;
  }

  /// Adds the limits of a set of DCONSTR cards, keeping the tighter of two on the same response.
  void constrain(const Control::Request& request, std::optional<std::size_t> load_case) {
    for (const Card* card : selected_constraints(bulk_, request)) {
      const TrussResponse response =
          read(referred(bulk_.responses, *card, card->integer(1), "DRESP1"), load_case);
      for (const Bounded& row : response.rows) {
        std::vector<Bounded>& rows = limits[response.source];
        const auto [known, is_new] =
            positions_.emplace(std::pair(response.source, row.label), rows.size());
        Bounded& kept = is_new ? rows.emplace_back(row) : rows[known->second];
        kept.lower = std::max(kept.lower, read_limit(*card, 2, row.lower));
        kept.upper = std::min(kept.upper, read_limit(*card, 3, row.upper));
      }
    }
  }

  std::map<Source, std::vector<Bounded>> limits;

 private:
  static constexpr std::size_t item_field = 5;
  static constexpr std::size_t first_attribute = 7;

  TrussResponse of_grids(const Card& card, std::size_t load_case) {
    const std::vector<std::size_t> axes = card.translations(item_field);
    if (axes.size() != std::to_string(card.integer(item_field)).size()) {
      card.refuse("only the components 1, 2 and 3 are supported: a truss has no rotations");
    }
    TrussResponse response{Source::displacement};
    for (const int grid : number_list(card, first_attribute, bulk_.grids)) {
      const std::size_t first = structure_.displacement_entry(grids_.node(card, grid), load_case);
      for (const std::size_t component : axes) {
        const Vector direction = grids_.component_axes(card, grid)[component];
        Bounded& row = response.rows.emplace_back();
        row.label =
            fmt::format("{}, T{}, {}", grid, component + 1, structure_.cases[load_case].name);
        for (std::size_t axis = 0; axis < 3; ++axis) {
          row.form.add(direction[axis], {0, {{first + axis, 1}}});
        }
      }
    }
    return response;
  }

  /// The rods or properties that a response names.
  [[nodiscard]] std::vector<const Card*> owners(const Card& card) const {
    const std::string_view kind = card.text(3);
    if (!is_among(kind, "PROD PTUBE ELEM") || card.integer(item_field) != 2) {
      card.refuse("only the axial item, 2, of PROD, PTUBE or ELEM is supported");
    }
    const Numbered& cards = kind == "ELEM" ? bulk_.rods : bulk_.properties_of(kind);
    std::vector<const Card*> found;
    for (const int id : number_list(card, first_attribute, cards)) {
      found.push_back(&referred(cards, card, id, kind));
    }
    if (found.empty()) {
      for (const auto& [id, each] : cards) {
        if (kind == "ELEM" || each->name == kind) {
          found.push_back(each);
        }
      }
    }
    return found;
  }

  TrussResponse of_members(const Card& card, std::size_t load_case) {
    TrussResponse response{card.text(2) == "STRESS" ? Source::stress : Source::force};
    for (const Card* owner : owners(card)) {
      for (const std::size_t member : members_[owner]) {
        const std::size_t entry = structure_.stress_entry(member, load_case);
        response.rows.push_back({structure_.stress_label(entry), {0, {{entry, 1}}}});
      }
    }
    return response;
  }

  const Structure& structure_;
  const Bulk& bulk_;
  Grids grids_;
  std::map<const Card*, std::size_t> sizes_;
  /// The members of each rod and property card.
  std::map<const Card*, std::vector<std::size_t>> members_;
  std::map<std::pair<Source, std::string>, std::size_t> positions_;
};

/// A limit on the weight counts the point masses, as Nastran does.
double mass_of_points(const Bulk& bulk) {
  double total = 0;
  for (const Card* mass : bulk.point_masses) {
    if (mass->name != "CONM2") {
      mass->refuse("beside a limit on the weight, only CONM2 is supported as a point mass");
    }
    total += mass->real(3, 0);
  }
  return total;
}

Expression source_list(Source source, const Structure& structure, const TrussOutputs& outputs) {
  switch (source) {
    case Source::weight:
      return concat({outputs.mass});
    case Source::volume:
      return concat({sum(outputs.area * structure.group_lengths())});
    case Source::stress:
      return outputs.stress;
    case Source::displacement:
      return outputs.displacement;
    case Source::force:
      break;
  }
  std::vector<std::size_t> groups;
  for (const Structure::Member& member : structure.members) {
    groups.insert(groups.end(), structure.cases.size(), member.group);
  }
  return outputs.stress * take(outputs.area, groups);
}

/// The names of the lower and the upper limits.
std::pair<std::string, std::string> limit_names(Source source) {
  if (source == Source::stress) {
    return {"compression", "tension"};
  }
  const std::array<std::string, 5> names{"weight", "volume", "", "force", "deflection"};
  const std::string& name = names[static_cast<std::size_t>(source)];
  return {name + "_min", name + "_max"};
}

/// Refuses too many rows before any is made. Other faults are left to the reading.
void count_rows(const StaticsDeck& deck, ResponseReader& reader) {
  const Bulk& bulk = deck.bulk;
  Expansion expansion;
  const auto count_response = [&](int id) {
    if (const auto found = bulk.responses.find(id); found != bulk.responses.end()) {
      expansion.count(*found->second, 1 + reader.rows_of(*found->second));
    }
  };
  const auto count_set = [&](const std::optional<Control::Request>& request) {
    std::vector<const Card*> cards;
    if (request) {
      Faults().attempt([&] { cards = selected_constraints(bulk, *request); });
    }
    for (const Card* card : cards) {
      count_response(parse_integer(card->text(1)).value_or(0));
    }
  };
  if (deck.control.objective) {
    count_response(deck.control.objective->id);
  }
  count_set(deck.control.global_constraints);
  for (const Control::Subcase& subcase : deck.control.subcases) {
    count_set(subcase.constraints);
  }
}

TrussResponse read_objective(const StaticsDeck& deck, ResponseReader& reader) {
  const Control& control = deck.control;
  if (!control.objective) {
    throw InputError(deck.deck.where(), "the deck has no objective: DESOBJ is missing");
  }
  const auto found = deck.bulk.responses.find(control.objective->id);
  if (found == deck.bulk.responses.end()) {
    throw InputError(control.objective->where,
                     fmt::format("DESOBJ: DRESP1 {} is missing", control.objective->id));
  }
  TrussResponse objective = reader.read(*found->second, control.objective_subcase.value_or(0));
  if (objective.rows.size() > 1) {
    found->second->refuse("an objective must be a single value");
  }
  return objective;
}

}  // namespace

std::vector<TrussRecord::StressLimit> declare_responses(Model& model, Subsystem& truss,
                                                        const StaticsDeck& deck,
                                                        const TrussOutputs& outputs) {
  const Control& control = deck.control;
  Faults faults;
  ResponseReader reader(deck);
  count_rows(deck, reader);
  TrussResponse objective;
  faults.attempt([&] { objective = read_objective(deck, reader); });
  if (control.global_constraints) {
    faults.attempt([&] { reader.constrain(*control.global_constraints, std::nullopt); });
  }
  for (std::size_t c = 0; c < control.subcases.size(); ++c) {
    if (const auto& request = control.subcases[c].constraints) {
      faults.attempt([&] { reader.constrain(*request, c); });
    }
  }
  for (Bounded& row : reader.limits[Source::weight]) {
    row.form.constant = mass_of_points(deck.bulk);
  }
  faults.throw_if_any();

  const Location where = deck.deck.where();
  const Expression value = sum(
      evaluate({objective.rows[0].form}, source_list(objective.source, deck.structure, outputs)));
  control.maximize ? model.maximize(value, where) : model.minimize(value, where);
  std::vector<TrussRecord::StressLimit> stress_limits;
  for (const auto& [source, rows] : reader.limits) {
    const auto [lower, upper] = limit_names(source);
    require_bounds(truss, rows, source_list(source, deck.structure, outputs), lower, upper, where);
    if (source == Source::stress || source == Source::force) {
      TrussRecord::StressLimit below{lower};
      TrussRecord::StressLimit above{upper};
      for (const Bounded& row : rows) {
        const std::size_t entry = row.form.terms.begin()->first;
        below.entries.insert(below.entries.end(), std::isfinite(row.lower) ? 1 : 0, entry);
        above.entries.insert(above.entries.end(), std::isfinite(row.upper) ? 1 : 0, entry);
      }
      stress_limits.insert(stress_limits.end(), {below, above});
    }
  }
  return stress_limits;
}

}  // namespace corbel::subsystems::detail
