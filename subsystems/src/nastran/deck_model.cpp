#include "nastran/deck_model.hpp"

#include <numbers>

#include "truss/analysis.hpp"

namespace corbel::subsystems::detail {
namespace {

Expression declare_variables(Model& model, const DeckSizing& sizing, const Location& where) {
  if (sizing.variables.empty()) {
    return 0.0;
  }
  Subsystem::Labels labels;
  std::vector<double> lower;
  std::vector<double> upper;
  for (const Bounded& variable : sizing.variables) {
    labels.push_back(variable.label);
    lower.push_back(variable.lower);
    upper.push_back(variable.upper);
  }
  Expression variables =
      model.variables(DeckSizing::variable_name, labels, {lower, upper, sizing.start}, where);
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

Model load_deck(const std::filesystem::path& file) {
  const auto deck = std::make_shared<const StaticsDeck>(file, StaticsDeck::Use::as_written);
  const auto sizing = std::make_shared<DeckSizing>(read_design_variables(*deck));
  const Location where = deck->deck.where();
  Model model(deck->control.title, where);
  Subsystem truss = model.subsystem("truss", where);
  TrussRecord record{.path = truss.path(), .structure = {deck, &deck->structure}};

  const Expression variables = declare_variables(model, *sizing, where);
  const Materials materials{{deck->moduli.begin(), deck->moduli.end()},
                            {deck->densities.begin(), deck->densities.end()}};
  const AnalysedTruss analysed = declare_analysis(
      truss, record.structure, declare_areas(truss, *deck, *sizing, variables), materials);
  const TrussOutputs& outputs = analysed.outputs;
  record.state = analysed.state;
  for (const Diagnostic& remark : deck->notes()) {
    model.note(remark);
  }
  if (sizing->variables.empty()) {
    sizing->obstacles = {{where,
                          "the deck has nothing to size, which takes SOL 200 and DESVAR. Use "
                          "`analyze`, or name the deck in a model file's truss"}};
  } else {
    try {
      record.stress_limits = declare_responses(model, truss, *deck, outputs);
    } catch (const InputError& error) {
      sizing->obstacles = error.faults();
      for (const Diagnostic& fault : error.faults()) {
        model.note({fault.where, "the deck can be analysed but not sized: " + fault.message});
      }
    }
  }
  model.attach(std::move(record));
  model.attach(DeckRecord{truss.path(), deck, sizing});
  return model;
}

}  // namespace corbel::subsystems::detail
