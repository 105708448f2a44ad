#include "model/compile/lowering.hpp"

namespace corbel::detail::engine {

void Lowering::add_variables() {
  std::vector<Catalog::Entry> entries;
  std::int64_t total = 0;
  for (Index id = 0; id < count_of(tree_.declarations); ++id) {
    const Declaration& declared = tree_.declarations[id];
    const Index batch = tree_.batch_of(id);
    if (declared.kind == Declaration::Kind::variable &&
        (batch == 0 || values_[tree_.scopes[batch].copies])) {
      graph_.origin = id;
      total = within(variable_limit, total + std::int64_t{declared.size} * copies_->count(batch));
      entries.push_back(
          {.declaration = id, .is_list = declared.is_list, .lengths = {0, declared.size}});
    }
  }
  result_.variables = std::make_shared<const Catalog>(copies_, std::move(entries), variable_limit);
  total += variant_.kinks;
  for (const Index id : variant_.varied) {
    total += std::ssize(parameters_[id]);
  }
  result_.design = graph_.add({.kind = Source::Kind::variables,
                               .size = within(list_limit, total),
                               .dependence = {true, 1}});
  if (variant_.kinks > 0) {
    result_.modes = graph_.add({.size = variant_.kinks, .dependence = {.varies = true}});
    kinks_.make_epigraph(
        {result_.design, {graph_.source(result_.design).first + result_.variables->size(), 1}},
        {result_.modes, {graph_.source(result_.modes).first, 1}});
  }
}

void Lowering::write_entry(const Catalog::Entry& entry, const Value& value, Index shift,
                           std::vector<Store>& stores) {
  lists_.write(value, domain_of(entry.declaration), entry.starts.shifted(shift), stores);
}

/// The lower bounds, the upper bounds or the starts that are given.
Index Lowering::add_range(std::size_t part, Array array) {
  std::vector<Store> stores;
  for (const Catalog::Entry& entry : result_.variables->entries()) {
    const Index formula = resolution_.formulas.row(entry.declaration)[part];
    if (formula >= 0 && values_[formula]) {
      attempt(entry.declaration, [&] {
        const Value& variable = *values_[entry.declaration];
        const Value given =
            entry.is_list ? *values_[formula] : lists_.number(lists_.single(*values_[formula]));
        write_entry(entry, lists_.broadcast(given, variable), 0, stores);
      });
    }
  }
  return graph_.assemble(array, result_.variables->size(), std::move(stores));
}

void Lowering::add_objective() {
  Index term = graph_.literal(0);
  if (tree_.objective >= 0 && values_[tree_.objective]) {
    attempt(tree_.objective, [&] { term = lists_.single(*values_[tree_.objective]); });
  }
  result_.objective = graph_.assemble(Array::slots, 1, {{term}});
}

/// Each batch's rows are a source of their own.
void Lowering::add_rows() {
  std::vector<Catalog::Entry> entries;
  std::vector<const Comparand*> comparands;
  for (const Comparand& comparand : resolution_.comparands) {
    const Index id = comparand.declaration;
    if (!values_[id] || !values_[comparand.utilisation]) {
      continue;
    }
    attempt(id, [&] {
      const Value& value = *values_[comparand.value];
      const Offsets lengths = lists_.offsets(value, domain_of(id));
      const auto& labels = tree_.declarations[id].labels;
      if (labels && !(lengths.regular() && lengths.stride == count_of(labels->texts))) {
        throw Refusal("there are " + std::to_string(labels->texts.size()) +
                      " labels for a list of another length");
      }
      entries.push_back({id, comparand.part, value.is_list || labels, lengths});
      comparands.push_back(&comparand);
    });
  }
  result_.rows = std::make_shared<const Catalog>(copies_, std::move(entries), list_limit);

  result_.kinds.resize(result_.rows->size(), RowKind::inequality);
  for (const Catalog::Section& section : result_.rows->sections()) {
    const Index lanes = graph_.domains.lanes(section.domain);
    const auto add = [&](Index Comparand::*figure, Array array) {
      std::vector<Store> stores;
      for (const Index k : section.entries) {
        write_entry(result_.rows->entries()[k], *values_[comparands[k]->*figure], -section.first,
                    stores);
      }
      graph_.assemble(array, section.copies(lanes), std::move(stores));
    };
    add(&Comparand::value, Array::rows);
    add(&Comparand::size, Array::sizes);
    add(&Comparand::utilisation, Array::utilisation);
    for (const Index k : section.entries) {
      const Catalog::Entry& entry = result_.rows->entries()[k];
      const auto mark = [&](auto& marks, auto value) {
        marks.resize(result_.rows->size());
        for (Index lane = 0; lane < lanes; ++lane) {
          std::fill_n(marks.begin() + entry.starts(lane), length_at(entry.lengths, lane), value);
        }
      };
      if (comparands[k]->equality) {
        mark(result_.kinds, RowKind::equality);
      }
      if (comparands[k]->sized_by != RowSize::sides) {
        mark(result_.row_sizes, comparands[k]->sized_by);
      }
    }
  }
}

/// Side − t <= 0 for each side of a kink that is held, and −1 <= 0 for the others.
void Lowering::add_epigraph_rows() {
  if (!kinks_.is_epigraph()) {
    return;
  }
  Graph& g = graph_;
  std::vector<Store> rows;
  std::vector<Store> sizes;
  Index count = 0;
  for (const Kink& kink : kinks_.all()) {
    const Index above = g.apply(Op::select, kink.held, kink.variable, g.literal(1));
    for (const auto& [term, domain] : kink.sides) {
      const Index below = g.apply(Op::select, kink.held, term, g.literal(0));
      rows.push_back({g.apply(Op::subtract, below, above), domain, {count, 1}});
      sizes.push_back({g.apply(Op::larger, below, above), domain, {count, 1}});
      count = within(list_limit, std::int64_t{count} + g.domains.lanes(domain));
    }
  }
  g.assemble(Array::rows, count, std::move(rows));
  g.assemble(Array::sizes, count, std::move(sizes));
  result_.row_sizes.resize(result_.kinds.size());
  result_.kinds.resize(result_.kinds.size() + count, RowKind::inequality);
  result_.row_sizes.resize(result_.kinds.size(), RowSize::sides_or_slopes);
}

void Lowering::add_outputs() {
  std::vector<Catalog::Entry> entries;
  for (Index id = 0; id < count_of(tree_.declarations); ++id) {
    if (tree_.declarations[id].is_output() && values_[id]) {
      graph_.origin = id;
      entries.push_back({.declaration = id,
                         .is_list = values_[id]->is_list,
                         .lengths = lists_.offsets(*values_[id], domain_of(id))});
    }
  }
  result_.outputs = std::make_shared<const Catalog>(copies_, std::move(entries), list_limit);
  std::vector<Store> stores;
  for (const Catalog::Entry& entry : result_.outputs->entries()) {
    write_entry(entry, *values_[entry.declaration], 0, stores);
  }
  graph_.assemble(Array::outputs, result_.outputs->size(), std::move(stores));
}

}  // namespace corbel::detail::engine
