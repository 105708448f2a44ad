// DESOBJ, DESGLB, DESSUB and DCONSTR.

#include <fmt/core.h>

#include <cctype>
#include <numbers>
#include <set>

#include "nastran/responses.hpp"

namespace corbel::subsystems::detail {
namespace {

/// The rows of one constraint: values <= limits.
struct Rows {
  Subsystem::Labels labels{};
  std::vector<Expression> values{};
  std::vector<double> limits{};
  std::vector<ElementCase> places{};
  Location where{};
};

class LimitReader {
 public:
  LimitReader(const DeckStructure& structure, DeckDesign& design)
      : control_(structure.file->control),
        bulk_(structure.file->bulk),
        responses_(structure, design) {
    for (const auto& [id, card] : bulk_.responses) {
      ++label_counts_[card->text(1)];
    }
  }

  /// Above the subcases, it takes the first that suits it.
  Expression objective(const Location& where) {
    if (!control_.objective) {
      throw InputError(where, "the deck has no objective: DESOBJ is missing");
    }
    const auto found = bulk_.responses.find(control_.objective->id);
    if (found == bulk_.responses.end()) {
      throw InputError(control_.objective->where,
                       fmt::format("DESOBJ: DRESP1 {} is missing", control_.objective->id));
    }
    const Card& card = *found->second;
    const std::vector<std::size_t> suited = subcases_for(card, control_.objective_subcase);
    if (suited.empty()) {
      card.refuse("the objective's subcase has no such analysis");
    }
    const Response response = responses_.read(card, suited[0]);
    if (response.size() != 1) {
      card.refuse("an objective must be a single value");
    }
    return sum(response.values());
  }

  /// Of two limits on one response, the tighter stands.
  void select(const Control::Request& request, std::optional<std::size_t> subcase) {
    for (const Card* limit : selected_constraints(bulk_, request)) {
      expansion_.count(*limit, 1);
      const Card& card = referred(bulk_.responses, *limit, limit->integer(1), "DRESP1");
      const std::vector<std::size_t> suited = subcases_for(card, subcase);
      const bool is_global = !responses_.analysis_of(card);
      if (!subcase && !is_global && suited.size() > 1) {
        card.refuse("this response must be selected inside a subcase");
      }
      is_applied_[limit] |= !suited.empty();
      if (!suited.empty()) {
        auto& [lower, upper] =
            bounds_.try_emplace({card.integer(0), is_global ? 0 : suited[0]}, -HUGE_VAL, HUGE_VAL)
                .first->second;
        lower = std::max(lower, read_limit(*limit, 2, -HUGE_VAL));
        upper = std::min(upper, read_limit(*limit, 3, HUGE_VAL));
      }
    }
  }

  std::map<std::string, Rows> rows() {
    for (const auto& [limit, is_applied] : is_applied_) {
      if (!is_applied) {
        limit->refuse("no subcase that selects it has the analysis of its response");
      }
    }
    for (const auto& [place, bounds] : bounds_) {
      const Card& card = *bulk_.responses.at(place.first);
      if (card.name == "DRESP1" && is_among(card.text(2), "FREQ EIGN LAMA")) {
        limit_modes(card, place.second, bounds.first, bounds.second);
        continue;
      }
      for (const Response::Piece& piece : responses_.read(card, place.second).pieces) {
        limit_piece(card, piece, -1, bounds.first);
        limit_piece(card, piece, 1, bounds.second);
      }
    }
    return std::move(rows_);
  }

 private:
  [[nodiscard]] std::vector<std::size_t> subcases_for(const Card& card,
                                                      std::optional<std::size_t> only) const {
    std::vector<std::size_t> suited;
    for (std::size_t k = only.value_or(0); k < (only ? *only + 1 : control_.subcases.size()); ++k) {
      if (responses_.suits(card, k)) {
        suited.push_back(k);
      }
    }
    return suited;
  }

  /// A constraint has its response's label where that is a name of its own.
  Rows& rows_of(const Card& card, double side) {
    const std::string_view label = card.text(1);
    const bool is_name =
        !label.empty() && std::isalpha(label[0]) != 0 && label_counts_[label] == 1 &&
        std::ranges::all_of(label, [](char c) { return std::isalnum(c) != 0 || c == '_'; });
    Rows& rows = rows_[fmt::format(
        "{}_{}", is_name ? std::string(label) : fmt::format("response_{}", card.integer(0)),
        side < 0 ? "min" : "max")];
    rows.where = card.where;
    return rows;
  }

  /// A cap on the largest of some values is a cap on each, which keeps it smooth.
  void limit_piece(const Card& card, const Response::Piece& piece, double side, double limit) {
    if (!std::isfinite(limit)) {
      return;
    }
    Rows& rows = rows_of(card, side);
    const bool splits =
        piece.item.branches.size() > 1 && (piece.item.kind == Item::Kind::largest) == (side > 0);
    for (std::size_t k = 0; k < (splits ? piece.item.branches.size() : 1); ++k) {
      const std::string name =
          !splits ? ""
                  : ", " + (piece.item.names.empty() ? std::to_string(k + 1) : piece.item.names[k]);
      for (const std::string& label : piece.labels) {
        rows.labels.push_back(label + name);
      }
      rows.values.push_back(
          side *
          Response{{splits ? Response::Piece{piece.labels, {{piece.item.branches[k]}}} : piece}}
              .values());
      rows.limits.resize(rows.labels.size(), side * limit);
      rows.places.insert(rows.places.end(), piece.places.begin(), piece.places.end());
    }
  }

  void limit_modes(const Card& card, std::size_t subcase, double lower, double upper) {
    const std::size_t mode = card.integer(5);
    const auto add = [&](double side, double limit, std::size_t first, std::size_t last) {
      Rows& rows = rows_of(card, side);
      const Expression reciprocal = responses_.reciprocal_eigenvalues(card, subcase, first, last);
      const Expression part =
          limit * (card.text(2) == "FREQ" ? 2 * std::numbers::pi * sqrt(reciprocal) : reciprocal);
      rows.values.push_back(side < 0 ? part : 1 / part);
      for (std::size_t k = first; k <= last; ++k) {
        rows.labels.push_back(fmt::format("{}, mode {}", control_.subcases[subcase].number, k));
        rows.limits.push_back(1);
      }
    };
    if (upper <= 0) {
      card.refuse("an upper limit on it must be positive");
    }
    if (lower > 0) {
      add(-1, lower, mode, mode + watched_modes);
    }
    if (std::isfinite(upper)) {
      add(1, upper, mode - std::min(mode - 1, watched_modes), mode);
    }
  }

  const Control& control_;
  const Bulk& bulk_;
  Responses responses_;
  Expansion expansion_;
  std::map<std::string_view, int> label_counts_;
  std::map<const Card*, bool> is_applied_;
  /// By response and subcase.
  std::map<std::pair<int, std::size_t>, std::pair<double, double>> bounds_;
  std::map<std::string, Rows> rows_;
};

/// A field's limits are often next to 0, so they are measured against its first value. In a sized
/// deck that may be on the limit, so it counts as at least a thousandth of the largest of its kind.
void limit_fields(Model& model, const std::vector<DeckDesign::Limited>& limited,
                  const Location& where) {
  const auto kind_of = [](const Card& link) { return std::pair(link.text(1), link.text(3)); };
  std::map<std::pair<std::string_view, std::string_view>, double> largest;
  for (const DeckDesign::Limited& field : limited) {
    double& size = largest[kind_of(*field.link)];
    size = std::max(size, std::abs(field.value.number));
  }
  for (const double side : {-1.0, 1.0}) {
    Rows rows;
    for (const auto& [link, value, lower, upper] : limited) {
      if (const double limit = side < 0 ? lower : upper; std::isfinite(limit) && value.formula) {
        const double size =
            std::max({std::abs(value.number), std::abs(limit), 1e-3 * largest[kind_of(*link)]});
        rows.labels.push_back(fmt::format("{} {}", link->name, link->integer(0)));
        rows.values.push_back(side / (size > 0 ? size : 1) * (*value.formula - limit));
      }
    }
    if (!rows.labels.empty()) {
      model.require(side < 0 ? "field_min" : "field_max", rows.labels,
                    (concat(rows.values) <= 0).relative_to(1), where);
    }
  }
}

}  // namespace

void declare_design_limits(Model& model, Subsystem& subsystem, DeckStructure& structure,
                           DeckDesign& design) {
  const Control& control = structure.file->control;
  const Location where = structure.file->deck.where();
  LimitReader reader(structure, design);
  Faults faults;
  Expression objective = 0.0;
  faults.attempt([&] { objective = reader.objective(where); });
  if (control.global_constraints) {
    faults.attempt([&] { reader.select(*control.global_constraints, std::nullopt); });
  }
  for (std::size_t k = 0; k < control.subcases.size(); ++k) {
    if (const auto& request = control.subcases[k].constraints) {
      faults.attempt([&] { reader.select(*request, k); });
    }
  }
  faults.throw_if_any();
  const std::map<std::string, Rows> all = reader.rows();

  control.maximize ? model.maximize(objective, where) : model.minimize(objective, where);
  limit_fields(model, design.limited, where);
  for (const auto& [name, rows] : all) {
    const Relation relation = concat(rows.values) <= rows.limits;
    const bool has_zero = std::ranges::find(rows.limits, 0.0) != rows.limits.end();
    subsystem.require(name, rows.labels, has_zero ? relation.relative_to_slopes() : relation,
                      rows.where);
    if (rows.places.size() == rows.labels.size()) {
      structure.limits.push_back({name, rows.places});
    }
  }
}

}  // namespace corbel::subsystems::detail
