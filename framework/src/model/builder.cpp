#include <atomic>
#include <utility>

#include "corbel/model.hpp"
#include "model/declaration_faults.hpp"
#include "model/description.hpp"
#include "model/discrete_variable.hpp"
#include "model/run/joined_states.hpp"
#include "model/state_component.hpp"

namespace corbel {
namespace {

using detail::Access;
using detail::Description;
using detail::Index;
using detail::engine::ComponentType;
using detail::engine::count_of;
using detail::engine::Declaration;
using detail::engine::LabelSet;
using detail::engine::Scope;
using detail::engine::Tree;
using Declared = Declaration::Kind;

Tree& edited(Description& description) {
  description.resolution.reset();
  description.programs.clear();
  return *description.tree;
}

Expression reference_to(const Tree& tree, Index declaration) {
  return Access::make(detail::Node::Reference{tree.serial, static_cast<std::size_t>(declaration)});
}

Expression declare(Description& description, std::size_t scope_id, Declared kind,
                   Declaration declared) {
  Tree& tree = edited(description);
  Scope& scope = tree.scopes[scope_id];
  const Index id = count_of(tree.declarations);
  declared.kind = kind;
  declared.scope = static_cast<Index>(scope_id);
  std::vector<std::string> faults = faults_of(declared, scope);
  const bool is_state =
      kind == Declared::component_output && tree.declarations[declared.producer].component->states;
  if (kind != Declared::objective && kind != Declared::copies && kind != Declared::component &&
      !is_state) {
    auto& names = kind == Declared::constraint ? scope.constraints : scope.values;
    if (declared.name.empty()) {
      faults.emplace_back("needs a name");
    } else if (!names.add(declared.name, id)) {
      const Index other = names.find(declared.name);
      faults.push_back("has the name of " + tree.called(other) + " on line " +
                       std::to_string(tree.declarations[other].where.line));
    }
  }
  tree.declarations.push_back(std::move(declared));
  for (const std::string& fault : faults) {
    tree.faults.push_back({tree.declarations[id].where, tree.called(id) + " " + fault});
  }
  return reference_to(tree, id);
}

std::shared_ptr<const LabelSet> label_set(Subsystem::Labels texts) {
  LabelSet labels{std::move(texts)};
  for (Index k = 0; k < count_of(labels.texts); ++k) {
    labels.positions.add(labels.texts[k], k);
  }
  return std::make_shared<const LabelSet>(std::move(labels));
}

std::vector<detail::NodePtr> formulas_of(const Range& range) {
  const auto node = [](const std::optional<Expression>& part) {
    return part ? Access::node(*part) : nullptr;
  };
  if (range.values.empty()) {
    return {node(range.lower), node(range.upper), node(range.start)};
  }
  const auto [least, most] = std::ranges::minmax_element(range.values);
  return {node(range.lower.value_or(*least)), node(range.upper.value_or(*most)), node(range.start)};
}

void note_if_discrete(Subsystem& owner, const std::string& name, const Range& range,
                      const Location& where) {
  if (range.integer || !range.values.empty()) {
    const std::string scope = owner.path();
    owner.attach(detail::DiscreteVariable{scope.empty() ? name : scope + "." + name, range.values,
                                          range.integer, where});
  }
}

std::vector<Expression> declare_component(Description& description, std::size_t scope,
                                          const std::vector<Expression>& inputs, ComponentType type,
                                          const Location& where) {
  const auto bounded = [](std::size_t size) {
    return static_cast<Index>(std::min<std::size_t>(size, detail::engine::list_limit.most + 1));
  };
  for (const Component::Output& output : type.prototype.outputs) {
    type.outputs = bounded(type.outputs + bounded(output.size));
  }
  const auto shared = std::make_shared<const ComponentType>(std::move(type));
  const Index producer = count_of(description.tree->declarations);
  declare(
      description, scope, Declared::component,
      {.where = where, .formulas = Access::node(concat(inputs))->operands, .component = shared});

  std::vector<Expression> outputs;
  Index first = 0;
  for (const Component::Output& output : shared->prototype.outputs) {
    outputs.push_back(declare(description, scope, Declared::component_output,
                              {.name = output.name,
                               .where = where,
                               .is_list = output.size != 1,
                               .start = output.start,
                               .producer = producer,
                               .first = first,
                               .size = bounded(output.size)}));
    first = bounded(first + bounded(output.size));
  }
  return outputs;
}

void declare_copies(Description& description, std::size_t scope, Declaration declared) {
  Tree& tree = *description.tree;
  tree.scopes[scope].batch = static_cast<Index>(scope);
  tree.scopes[scope].copies = count_of(tree.declarations);
  declare(description, scope, Declared::copies, std::move(declared));
}

Index declaration_of(const Expression& reference) {
  return static_cast<Index>(Access::node(reference)->as<detail::Node::Reference>()->declaration);
}

}  // namespace

Expression detail::state_component(Subsystem& subsystem, const std::vector<Expression>& inputs,
                                   std::size_t outputs, StateSystemFactory factory,
                                   bool has_spectra, const Location& where) {
  ComponentType type{.prototype = engine::component_of(nullptr, outputs),
                     .factory = [=] { return engine::component_of(factory(), outputs); },
                     .states = std::move(factory),
                     .has_spectra = has_spectra};
  return declare_component(Access::description(subsystem), Access::scope(subsystem), inputs,
                           std::move(type), where)[0];
}

const std::vector<double>* detail::inputs_of(const Analysis& analysis, const Expression& state,
                                             std::size_t copy) {
  if (!analysis.state_inputs) {
    return nullptr;
  }
  // A component is declared just before its output.
  const auto& all = analysis.state_inputs->by_component;
  const auto found = all.find(declaration_of(state) - 1);
  return found != all.end() && copy < found->second.size() ? &found->second[copy] : nullptr;
}

Expression detail::value_at(std::string path, const Location& where) {
  return named(std::move(path), where);
}

const void* detail::identity_of(const Expression& expression) {
  return Access::node(expression).get();
}

bool detail::declares(const Subsystem& subsystem, std::string_view name) {
  return Access::description(subsystem).tree->scopes[Access::scope(subsystem)].values.find(name) >=
         0;
}

void detail::delegate(Subsystem& subsystem, const Expression& variables) {
  Access::description(subsystem).tree->delegated.try_emplace(declaration_of(variables));
}

void detail::delegate_to(Subsystem& batch, const Expression& variables,
                         std::vector<std::size_t> entries) {
  Access::description(batch).tree->delegated[declaration_of(variables)].push_back(
      {static_cast<Index>(Access::scope(batch)), std::move(entries)});
}

void detail::leave_out_of_digest(Subsystem& subsystem) {
  Tree& tree = *Access::description(subsystem).tree;
  tree.digested_as[count_of(tree.declarations) - 1].reset();
}

void detail::digest_as_component(Subsystem& subsystem, const Expression& state,
                                 const std::vector<Expression>& inputs,
                                 const std::vector<std::pair<Expression, std::size_t>>& outputs) {
  Tree& tree = *Access::description(subsystem).tree;
  const Index producer = tree.declarations[declaration_of(state)].producer;
  for (Index id = producer; id < count_of(tree.declarations); ++id) {
    tree.digested_as[id].reset();
  }
  const Index scope = tree.declarations[producer].scope;
  tree.digested_as[producer] = Declaration{.kind = Declared::component,
                                           .scope = scope,
                                           .formulas = Access::node(concat(inputs))->operands};
  for (const auto& [output, size] : outputs) {
    const Index id = declaration_of(output);
    tree.digested_as[id] = Declaration{.kind = Declared::component_output,
                                       .scope = scope,
                                       .name = tree.declarations[id].name,
                                       .size = static_cast<Index>(size)};
  }
}

Subsystem::Subsystem(std::shared_ptr<Description> description, std::size_t id)
    : description_(std::move(description)), id_(id) {}

Expression Subsystem::parameter(std::string name, double value, Location where) {
  return declare(*description_, id_, Declared::parameter,
                 {.name = std::move(name), .where = std::move(where), .numbers = {value}});
}

Expression Subsystem::parameter(std::string name, std::vector<double> values, Location where) {
  return declare(*description_, id_, Declared::parameter,
                 {.name = std::move(name),
                  .where = std::move(where),
                  .numbers = std::move(values),
                  .is_list = true});
}

Expression Subsystem::variable(std::string name, const Range& range, Location where) {
  note_if_discrete(*this, name, range, where);
  return declare(
      *description_, id_, Declared::variable,
      {.name = std::move(name), .where = std::move(where), .formulas = formulas_of(range)});
}

Expression Subsystem::variables(std::string name, Labels labels, const Range& range,
                                Location where) {
  const Index size = count_of(labels);
  note_if_discrete(*this, name, range, where);
  return declare(*description_, id_, Declared::variable,
                 {.name = std::move(name),
                  .where = std::move(where),
                  .formulas = formulas_of(range),
                  .is_list = true,
                  .labels = label_set(std::move(labels)),
                  .size = size});
}

Expression Subsystem::output(std::string name, const Expression& value, Location where) {
  return declare(
      *description_, id_, Declared::output,
      {.name = std::move(name), .where = std::move(where), .formulas = {Access::node(value)}});
}

Expression Subsystem::output(std::string name, const Expression& value, double start,
                             Location where) {
  return declare(*description_, id_, Declared::output,
                 {.name = std::move(name),
                  .where = std::move(where),
                  .formulas = {Access::node(value)},
                  .start = start});
}

Expression Subsystem::in_unit(const Expression& declared, const std::string& unit,
                              const Location& where) {
  Tree& tree = edited(*description_);
  const auto* reference = Access::node(declared)->as<detail::Node::Reference>();
  const Declared kind = reference != nullptr && reference->model == tree.serial
                            ? tree.declarations[reference->declaration].kind
                            : Declared::input;
  if (kind != Declared::parameter && kind != Declared::variable && kind != Declared::output &&
      kind != Declared::component_output) {
    throw InputError(where, "only a parameter, a variable or an output of this model takes a unit");
  }
  tree.units[declaration_of(declared)] = detail::parse_unit(unit, where);
  return declared;
}

Expression Subsystem::input(std::string name, const Expression& value, Location where) {
  return declare(
      *description_, id_, Declared::input,
      {.name = std::move(name), .where = std::move(where), .formulas = {Access::node(value)}});
}

Expression Subsystem::deal(std::string name, const Expression& list,
                           std::vector<std::size_t> counts, Location where) {
  return declare(*description_, id_, Declared::dealt,
                 {.name = std::move(name),
                  .where = std::move(where),
                  .formulas = {Access::node(list)},
                  .counts = std::move(counts)});
}

void Subsystem::require(std::string name, const Relation& relation, Location where) {
  declare(
      *description_, id_, Declared::constraint,
      {.name = std::move(name), .where = std::move(where), .formulas = {Access::node(relation)}});
}

void Subsystem::require(std::string name, Labels labels, const Relation& relation, Location where) {
  declare(*description_, id_, Declared::constraint,
          {.name = std::move(name),
           .where = std::move(where),
           .formulas = {Access::node(relation)},
           .labels = label_set(std::move(labels))});
}

std::vector<Expression> Subsystem::component(const std::vector<Expression>& inputs,
                                             Component component, const Location& where) {
  return declare_component(*description_, id_, inputs, {std::move(component)}, where);
}

std::vector<Expression> Subsystem::component(const std::vector<Expression>& inputs,
                                             ComponentFactory factory, const Location& where) {
  Component prototype = factory ? factory() : Component{};
  return declare_component(*description_, id_, inputs, {std::move(prototype), std::move(factory)},
                           where);
}

Subsystem Subsystem::subsystem(std::string name, Location where) {
  Tree& tree = edited(*description_);
  Scope& parent = tree.scopes[id_];
  const Index child = count_of(tree.scopes);
  if (name.empty()) {
    tree.faults.push_back({where, "a subsystem needs a name"});
  } else if (!parent.children.add(name, child)) {
    tree.faults.push_back(
        {where, "there are two subsystems '" + detail::engine::joined(path(), name) + "'"});
  }
  if (parent.depth == detail::engine::nesting_limit.most) {
    throw InputError(where, detail::engine::TooLarge(detail::engine::nesting_limit).what());
  }
  tree.scopes.push_back(
      {std::move(name), std::move(where), static_cast<Index>(id_), parent.depth + 1, parent.batch});
  return {description_, static_cast<std::size_t>(child)};
}

Subsystem Subsystem::copies(std::string name, const Expression& count, Location where) {
  Subsystem batch = subsystem(std::move(name), where);
  declare_copies(*description_, batch.id_,
                 {.where = std::move(where), .formulas = {Access::node(count)}});
  return batch;
}

Subsystem Subsystem::labelled_copies(std::string name, Labels labels, Location where) {
  Subsystem batch = subsystem(std::move(name), where);
  const Expression count = static_cast<double>(labels.size());
  declare_copies(*description_, batch.id_,
                 {.where = std::move(where),
                  .formulas = {Access::node(count)},
                  .labels = label_set(std::move(labels))});
  return batch;
}

Expression Subsystem::index() const {
  const Tree& tree = *description_->tree;
  const Index copies = tree.scopes[tree.scopes[id_].batch].copies;
  return copies >= 0 ? reference_to(tree, copies) : detail::named("index", tree.scopes[id_].where);
}

std::string Subsystem::path() const {
  return description_->tree->scope_path(static_cast<Index>(id_));
}

void Subsystem::note(Diagnostic warning) {
  description_->tree->notes.push_back(std::move(warning));
}

void Subsystem::attach(std::any object) { description_->attachments.push_back(std::move(object)); }

Model::Model(std::string title, Location where) : Subsystem(std::make_shared<Description>(), 0) {
  static std::atomic<std::uint64_t> models{0};
  description_->title = std::move(title);
  description_->tree->serial = ++models;
  description_->tree->scopes.push_back({.where = std::move(where)});
}

void Model::minimize(const Expression& objective, Location where) {
  Tree& tree = *description_->tree;
  tree.objective = count_of(tree.declarations);
  tree.maximizes = false;
  declare(*description_, 0, Declared::objective,
          {.where = std::move(where), .formulas = {Access::node(objective)}});
}

void Model::maximize(const Expression& objective, Location where) {
  minimize(-objective, std::move(where));
  description_->tree->maximizes = true;
}

const Options& Model::options() const { return description_->options; }
void Model::set_options(Options options) { description_->options = std::move(options); }
const std::string& Model::title() const { return description_->title; }
const std::vector<std::any>& Model::attachments() const { return description_->attachments; }

}  // namespace corbel
