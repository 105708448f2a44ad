#include "nastran/deck_model.hpp"

#include <numbers>

#include "model/state_component.hpp"
#include "nastran/field_names.hpp"
#include "nastran/responses.hpp"
#include "truss/analysis.hpp"

namespace corbel::subsystems::detail {
namespace {

Expression declare_variables(Model& model, const DeckSizing& sizing, const Location& where) {
  if (sizing.variables.empty()) {
    return 0.0;
  }
  std::vector<Expression> lists;
  std::vector<std::size_t> positions(sizing.variables.size());
  std::size_t count = 0;
  for (const auto& [name, list] : sizing.lists) {
    Subsystem::Labels labels;
    std::vector<double> lower;
    std::vector<double> upper;
    std::vector<double> start;
    for (const std::size_t k : list.members) {
      labels.push_back(sizing.variables[k].label);
      lower.push_back(sizing.variables[k].lower);
      upper.push_back(sizing.variables[k].upper);
      start.push_back(sizing.start[k]);
      positions[k] = count++;
    }
    lists.push_back(model.variables(name, labels, {lower, upper, start, list.values}, where));
  }
  Expression variables = lists.size() == 1 ? lists[0] : take(concat(lists), positions);
  require_bounds(model, sizing.side_limits, variables, "linked_min", "linked_max", where);
  return variables;
}

/// A rod's area is a field of its card, and a tube's is π t (D - t).
Expression declare_areas(Subsystem& truss, const StaticsDeck& deck, const DeckSizing& sizing,
                         const Expression& variables) {
  std::vector<Linear> rod_areas;
  std::vector<Linear> walls;
  std::vector<Linear> mean_diameters;
  std::vector<Bounded> bores;
  for (const RodSize& size : deck.sizes) {
    const Linear first = sizing.field(*size.card, size.field());
    if (!size.is_tube()) {
      rod_areas.push_back(first);
      continue;
    }
    Linear& wall = walls.emplace_back();
    size.has_wall() ? wall.add(1, sizing.field(*size.card, size.field() + 1))
                    : wall.add(0.5, first);
    mean_diameters.emplace_back(first).add(-1, wall);
    Bounded bore{std::string(size.card->text(0)), first, 0};
    bore.form.add(-2, wall);
    if (!bore.form.terms.empty()) {
      bores.push_back(bore);
    }
  }
  require_bounds(truss, bores, variables, "bore", "", deck.deck.where());
  std::vector<Expression> parts;
  if (!rod_areas.empty()) {
    parts.push_back(evaluate(rod_areas, variables));
  }
  if (!walls.empty()) {
    parts.push_back(std::numbers::pi * evaluate(walls, variables) *
                    evaluate(mean_diameters, variables));
  }
  std::vector<std::size_t> positions;
  positions.reserve(deck.sizes.size());
  std::size_t next_rod = 0;
  std::size_t next_tube = rod_areas.size();
  for (const RodSize& size : deck.sizes) {
    positions.push_back(size.is_tube() ? next_tube++ : next_rod++);
  }
  return truss.output("area", take(concat(parts), positions), deck.deck.where());
}

}  // namespace

void require_bounds(Subsystem& subsystem, const std::vector<Bounded>& rows, const Expression& list,
                    const std::string& lower_name, const std::string& upper_name,
                    const Location& where) {
  // A lower limit is written -value <= -limit, so that both sides of a usual one are positive.
  for (const double sign : {-1.0, 1.0}) {
    Subsystem::Labels labels;
    std::vector<Linear> forms;
    std::vector<double> limits;
    for (const Bounded& row : rows) {
      if (const double limit = sign < 0 ? row.lower : row.upper; std::isfinite(limit)) {
        labels.push_back(row.label);
        forms.emplace_back().add(sign, row.form);
        limits.push_back(sign * limit);
      }
    }
    if (!labels.empty()) {
      subsystem.require(sign < 0 ? lower_name : upper_name, labels, evaluate(forms, list) <= limits,
                        where);
    }
  }
}

namespace {

/// Runs `declare`, and keeps what it throws as the reason why the deck cannot be sized.
template <class Declare>
void declare_or_explain(Model& model, DeckSizing& sizing, const Location& where,
                        Declare&& declare) {
  if (sizing.variables.empty()) {
    sizing.obstacles = {{where,
                         "the deck has nothing to size, which takes SOL 200 and DESVAR. Use "
                         "`analyze`, or name the deck in a model file's truss or structure"}};
    return;
  }
  try {
    declare();
  } catch (const InputError& error) {
    sizing.obstacles = error.faults();
    for (const Diagnostic& fault : error.faults()) {
      model.note({fault.where, "the deck can be analysed but not sized: " + fault.message});
    }
  }
}

/// A truss's design has linear links to its areas, and to what it never reads.
bool has_truss_design(const Bulk& bulk) {
  return bulk.shape_links.empty() &&
         std::ranges::all_of(bulk.property_links, [&](const Card* link) {
           if (link->name.back() != '1' || !is_among(link->text(1), "PROD PTUBE CONROD")) {
             return false;
           }
           const auto [card, field] = governed_field(bulk, *link).place;
           const RodSize size{card};
           return field < size.field() + (!size.is_tube() ? 3 : (size.has_wall() ? 2 : 1));
         });
}

Model load_truss(const std::shared_ptr<const DeckFile>& file,
                 const std::shared_ptr<DeckSizing>& sizing) {
  const auto deck = std::make_shared<const StaticsDeck>(file);
  const Location where = deck->deck.where();
  Model model(deck->control.title, where);
  Subsystem truss = model.subsystem("truss", where);
  TrussRecord record{.path = truss.path(), .structure = {deck, &deck->structure}};

  const Expression variables = declare_variables(model, *sizing, where);
  const Materials materials{{deck->moduli.begin(), deck->moduli.end()},
                            {deck->densities.begin(), deck->densities.end()}};
  const AnalysedTruss analysed = declare_analysis(
      truss, record.structure, declare_areas(truss, *deck, *sizing, variables), materials);
  record.state = analysed.state;
  for (const Diagnostic& remark : deck->notes()) {
    model.note(remark);
  }
  declare_or_explain(model, *sizing, where, [&] {
    record.stress_limits = declare_responses(model, truss, *deck, analysed.outputs);
  });
  model.attach(std::move(record));
  model.attach(DeckRecord{truss.path(), deck, sizing});
  return model;
}

/// A link to a field that the mesh does not read would be dropped in silence.
void refuse_idle_links(const Bulk& bulk, const DeckParts& parts, const DesignedFields& fields) {
  std::set<const Card*> used;
  for (const DeckParts::Group& group : parts.groups) {
    used.insert(group.card);
  }
  for (const Card* link : bulk.property_links) {
    if (const FieldPlace place = governed_field(bulk, *link).place;
        used.contains(place.first) && !fields.was_read(place) && place.first->name != "PELAS" &&
        place.first->name != "PMASS") {
      link->refuse("the elements do not read the field that it governs");
    }
  }
}

Model load_structure(const std::shared_ptr<const DeckFile>& file,
                     const std::shared_ptr<DeckSizing>& sizing) {
  const Location where = file->deck.where();
  Model model(file->control.title, where);
  Subsystem subsystem = model.subsystem("structure", where);
  const Expression list = declare_variables(model, *sizing, where);
  std::vector<Value> variables;
  for (const double start : sizing->start) {
    variables.emplace_back(start, sum(take(list, {variables.size()})));
  }
  DeckDesign design(file->bulk, *sizing, variables);
  DeckMesher mesher(*file, design.fields);
  build_mesh(mesher);
  refuse_idle_links(file->bulk, mesher.parts, design.fields);
  add_design_spectra(mesher);
  DeckStructure structure = declare_deck_analysis(subsystem, file, mesher);
  if (!variables.empty()) {
    if (sizing->lists.size() == 1) {
      corbel::detail::delegate(model, list);
    }
    structure.numbers_at = [file, sizing](const Analysis& analysis, const std::string&) {
      const std::vector<double> numbers = sizing->values_in(analysis.variables);
      return DeckNumbers{DeckDesign(file->bulk, *sizing, {numbers.begin(), numbers.end()}).fields};
    };
  }
  declare_or_explain(model, *sizing, where,
                     [&] { declare_design_limits(model, subsystem, structure, design); });
  model.attach(std::move(structure));
  model.attach(DeckRecord{subsystem.path(), nullptr, sizing});
  return model;
}

}  // namespace

Model load_deck(const std::filesystem::path& path) {
  const auto file = std::make_shared<const DeckFile>(path, DeckFile::Use::as_written);
  const DeckSizing sizing = read_design_variables(file->bulk);
  // Whatever keeps a deck from being a truss, or from being sized as one, it may do as a structure.
  const auto of_truss = std::make_shared<DeckSizing>(sizing);
  std::optional<Model> truss;
  if (has_truss_design(file->bulk)) {
    try {
      truss = load_truss(file, of_truss);
    } catch (const InputError&) {
      truss.reset();
    }
  }
  if (truss && (sizing.variables.empty() || of_truss->obstacles.empty())) {
    return *truss;
  }
  const auto of_structure = std::make_shared<DeckSizing>(sizing);
  Model structure = load_structure(file, of_structure);
  if (truss && !of_structure->obstacles.empty()) {
    of_truss->obstacles = of_structure->obstacles;
    return *truss;
  }
  return structure;
}

}  // namespace corbel::subsystems::detail
