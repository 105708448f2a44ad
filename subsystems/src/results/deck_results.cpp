#include "results/deck_results.hpp"

#include <algorithm>
#include <numbers>

#include "model/state_component.hpp"
#include "structure/attachments.hpp"

namespace corbel::subsystems::detail {
namespace {

using fem::Index;

std::map<std::string, double> dimensions_of(const DeckParts::Group& group) {
  return std::holds_alternative<LineSection>(group.section) || group.volume.is(0)
             ? std::map<std::string, double>()
             : std::map<std::string, double>{{"t", group.volume.number}};
}

class DeckReanalysis {
 public:
  DeckReanalysis(const PlacedDeck& placed, const Analysis& analysis,
                 const std::vector<double>& inputs)
      : placed_(placed),
        structure_(*placed.structure),
        analysis_(analysis),
        plan_(*structure_.state.plan),
        parts_(parts_at_design()),
        statics_(plan_),
        outputs_(plan_.outputs.static_size()) {
    statics_.solve(inputs, outputs_);
  }

  TrussResult run() {
    result_.path = placed_.prefix.substr(0, placed_.prefix.rfind('.'));
    result_.mass = analysis_.outputs[placed_.prefix + "mass"];
    result_.total_mass = analysis_.outputs[placed_.prefix + "total_mass"];
    for (Index c = 0; c < plan_.outputs.cases(); ++c) {
      result_.cases.push_back(structure_.case_name(c));
    }
    add_nodes();
    add_elements();
    add_limits();
    add_sections();
    for (const DeckParts::Modes& modes : parts_->modes) {
      const Control::Subcase& subcase = structure_.file->control.subcases[modes.subcase];
      add_modes(std::to_string(subcase.number), subcase.where, modes.spectrum, modes.range);
    }
    for (std::size_t k = 0; k < plan_.mesh.spectra.size() && parts_->modes.empty(); ++k) {
      const fem::Spectrum& limited = plan_.mesh.spectra[k];
      add_modes(
          limited.buckling_case < 0 ? "modes" : result_.cases[limited.buckling_case] + ", buckling",
          plan_.mesh.where, limited, {limited.modes});
    }
    return std::move(result_);
  }

 private:
  [[nodiscard]] std::shared_ptr<const DeckParts> parts_at_design() const {
    if (!structure_.numbers_at) {
      return structure_.parts;
    }
    DeckNumbers numbers = structure_.numbers_at(analysis_, placed_.prefix);
    DeckMesher mesher(*structure_.file, numbers.fields);
    mesher.panels = numbers.panels;
    try {
      build_mesh(mesher);
    } catch (const InputError&) {
      return structure_.parts;  // A design that ended badly may have no sound sections.
    }
    return std::make_shared<const DeckParts>(std::move(mesher.parts));
  }

  void add_nodes() {
    const std::vector<double> reactions = statics_.reactions();
    for (const fem::Node& node : plan_.mesh.nodes) {
      const auto at = [&](int axis) { return node.position[axis].at(statics_.inputs()); };
      result_.nodes.push_back({node.id, {at(0), at(1), at(2)}});
    }
    for (const fem::Restraints& restraints : plan_.mesh.restraints) {
      for (const fem::Support& support : restraints.supports) {
        result_.nodes[support.node].supported = true;
      }
    }
    for (Index n = 0; n < std::ssize(result_.nodes); ++n) {
      TrussResult::Node& node = result_.nodes[n];
      for (Index c = 0; c < plan_.outputs.cases(); ++c) {
        const auto motion = [&](int k) { return outputs_[plan_.outputs.displacement(n, k, c)]; };
        node.displacement.push_back({motion(0), motion(1), motion(2)});
        node.rotation.push_back({motion(3), motion(4), motion(5)});
        node.reaction.resize(node.supported ? c + 1 : 0);
        for (int k = 0; k < 6 && node.supported; ++k) {
          node.reaction[c][k] = reactions[plan_.outputs.at(6 * n + k, c)];
        }
      }
    }
  }

  [[nodiscard]] std::vector<double> stresses_of(const DeckParts::Element& element) const {
    std::vector<double> peaks(plan_.outputs.cases());
    for (Index c = 0; c < plan_.outputs.cases(); ++c) {
      const auto resultant = [&](int which) -> Value {
        return outputs_[plan_.outputs.resultant(static_cast<Index>(element.kind), element.index,
                                                which, c)];
      };
      for (const Value& stress :
           peak_stresses({parts_->groups[element.group], resultant}).branches) {
        peaks[c] = std::abs(stress.number) > std::abs(peaks[c]) ? stress.number : peaks[c];
      }
    }
    return peaks;
  }

  void add_elements() {
    for (std::size_t g = 0; g < parts_->groups.size(); ++g) {
      const DeckParts::Group& group = parts_->groups[g];
      result_.groups.push_back(
          {.name = group.name,
           .area = std::holds_alternative<LineSection>(group.section) ? group.volume.number : 0,
           .dimensions = dimensions_of(group),
           .title = structure_.titles.contains(g) ? structure_.titles.at(g) : ""});
    }
    std::vector<std::vector<double>> stresses(parts_->elements.size());
    corbel::detail::for_each_chunk(stresses.size(), fem::element_grain,
                                   [&](std::size_t begin, std::size_t end) {
                                     for (std::size_t k = begin; k < end; ++k) {
                                       stresses[k] = stresses_of(parts_->elements[k]);
                                     }
                                   });
    for (const DeckParts::Element& element : parts_->elements) {
      const auto nodes =
          plan_.mesh.sets[static_cast<std::size_t>(element.kind)]->nodes(element.index);
      const std::string id = structure_.file->bulk.element_name(*element.card);
      std::vector<double>& stress = stresses[places_.size()];
      places_.push_back(element.kind == ElementKind::bar ? result_.members.size()
                                                         : result_.shells.size());
      result_.groups[element.group].mass +=
          (parts_->groups[element.group].mass * element.measure).number;
      if (element.kind == ElementKind::bar) {
        result_.members.push_back(
            {id,
             element.group,
             {static_cast<std::size_t>(nodes[0]), static_cast<std::size_t>(nodes[1])},
             element.measure.number,
             std::move(stress)});
      } else if (nodes.size() > 2) {
        result_.shells.push_back(
            {id, element.group, {nodes.begin(), nodes.end()}, std::move(stress)});
      }
    }
  }

  void offer(const std::string& limit, const ElementCase& place, double utilisation) {
    const DeckParts::Element& element = parts_->elements[place.element];
    const auto keep_if_worse = [&](auto& worst) {
      if (worst.governing_limit.empty() || utilisation > worst.utilisation) {
        worst.governing_limit = limit;
        worst.utilisation = utilisation;
        worst.governing_case = place.result_case;
      }
    };
    if (element.kind == ElementKind::bar) {
      keep_if_worse(result_.members[places_[place.element]]);
    } else if (element.kind < ElementKind::connector) {
      keep_if_worse(result_.shells[places_[place.element]]);
    }
    std::vector<TrussResult::Check>& checks = result_.groups[element.group].checks;
    auto check = std::ranges::find(checks, limit, &TrussResult::Check::name);
    check = check != checks.end() ? check : checks.insert(check, {limit, -HUGE_VAL});
    if (utilisation > check->utilisation) {
      *check = {limit, utilisation, structure_.file->bulk.element_name(*element.card),
                static_cast<std::size_t>(place.result_case)};
    }
  }

  /// The positions of this copy's share of the values at a path below the structure.
  [[nodiscard]] std::vector<std::size_t> own(const Values& values, const std::string& name) const {
    const std::string lead = structure_.path.empty() ? "" : structure_.path + ".";
    const std::vector<std::size_t> all = values.find_all(lead + name);
    const auto share =
        static_cast<std::ptrdiff_t>(all.size() / analysis_.outputs.find_all(lead + "mass").size());
    const auto first = all.begin() + share * static_cast<std::ptrdiff_t>(placed_.copy);
    return {first, first + share};
  }

  void add_limits() {
    for (const auto& [name, places] : structure_.limits) {
      const std::vector<std::size_t> rows = own(analysis_.constraints, name);
      for (std::size_t k = 0; k < rows.size(); ++k) {
        offer(name, places[k * places.size() / rows.size()], analysis_.utilisation[rows[k]]);
      }
    }
  }

  /// Calls use(name, first position, count) for each list of the copy that begins at `position`.
  template <class Use>
  static std::size_t for_each_list(const Values& values, std::size_t position,
                                   const std::string& lead, Use&& use) {
    const auto name_at = [&](std::size_t k) {
      const std::string path = k < values.size() ? values.path(k) : "";
      return path.starts_with(lead)
                 ? path.substr(lead.size(), path.find_first_of("[:", lead.size()) - lead.size())
                 : "";
    };
    for (std::string name = name_at(position); !name.empty(); name = name_at(position)) {
      std::size_t count = 1;
      for (std::size_t stride = values.size(); stride > 0; stride /= 2) {
        while (name_at(position + count + stride - 1) == name) {
          count += stride;
        }
      }
      use(name, position, count);
      position += count;
    }
    return position;
  }

  /// The copies of a batch follow each other, and so do a copy's lists.
  template <class Use>
  void for_each_section_list(const Values& values, const DeckStructure::Batch& batch,
                             Use&& use) const {
    const auto lead_of = [&](std::size_t group) {
      return placed_.prefix + batch.name + "[" + parts_->groups[group].name + "].";
    };
    std::size_t position = 0;
    for (const std::string first = lead_of(batch.groups[0]);
         position < values.size() && !values.path(position).starts_with(first);) {
      ++position;
    }
    for (const std::size_t group : batch.groups) {
      position = for_each_list(values, position, lead_of(group),
                               [&](const std::string& name, std::size_t first, std::size_t count) {
                                 use(group, name, first, count);
                               });
    }
  }

  /// A section's list runs over its elements and their cases, once or several times.
  void add_sections() {
    const std::size_t cases = plan_.outputs.cases();
    for (const DeckStructure::Batch& batch : structure_.batches) {
      for_each_section_list(
          analysis_.variables, batch,
          [&](std::size_t group, const std::string& name, std::size_t first, std::size_t) {
            result_.groups[group].dimensions[name] = analysis_.variables.numbers()[first];
          });
      for_each_section_list(
          analysis_.constraints, batch,
          [&](std::size_t group, const std::string& name, std::size_t first, std::size_t count) {
            const std::vector<std::size_t>& elements = parts_->groups[group].elements;
            const std::size_t entries = elements.size() * cases;
            const bool is_rule = entries == 0 || count % entries != 0;
            for (std::size_t k = 0; k < count && !is_rule; ++k) {
              offer(name, {elements[k % entries / cases], static_cast<Index>(k % cases)},
                    analysis_.utilisation[first + k]);
            }
            if (is_rule) {
              const auto use = std::span(analysis_.utilisation).subspan(first, count);
              result_.groups[group].checks.push_back({name, *std::ranges::max_element(use)});
            }
          });
    }
  }

  void add_modes(const std::string& name, const Location& where, const fem::Spectrum& spectrum,
                 const fem::ModeRange& range) {
    TrussResult::ModalCase found{name, spectrum.buckling_case >= 0};
    try {
      for (const auto& [eigenvalue, shape] : fem::find_modes(statics_, outputs_, spectrum, range)) {
        TrussResult::Mode& mode = found.modes.emplace_back(TrussResult::Mode{
            found.is_buckling ? eigenvalue : std::sqrt(eigenvalue) / (2 * std::numbers::pi)});
        double largest = 0;
        for (std::size_t first = 0; first < shape.size(); first += 6) {
          largest = std::max(largest, norm(mode.displacement.emplace_back(Vector{
                                          shape[first], shape[first + 1], shape[first + 2]})));
        }
        for (Vector& move : mode.displacement) {
          move = (largest > 0 ? 1 / largest : 0) * move;
        }
      }
    } catch (const std::domain_error& error) {
      throw InputError(where, "subcase " + found.name + ": " + error.what());
    }
    if (found.modes.empty()) {
      result_.notes.push_back(
          {where, "subcase " + found.name +
                      " has no mode in its range: it may lack mass, or compression"});
    }
    result_.modal_cases.push_back(std::move(found));
  }

  const PlacedDeck& placed_;
  const DeckStructure& structure_;
  const Analysis& analysis_;
  const fem::Plan& plan_;
  std::shared_ptr<const DeckParts> parts_;
  fem::Statics statics_;
  std::vector<double> outputs_;
  /// Each element's position among the members or the shells.
  std::vector<std::size_t> places_;
  TrussResult result_;
};

}  // namespace

std::vector<PlacedDeck> place_decks(const Model& model, const Analysis& analysis) {
  const std::string mass = "total_mass";
  std::vector<PlacedDeck> placed;
  for (const DeckStructure* structure : attached<DeckStructure>(model)) {
    std::size_t copy = 0;
    for (const std::size_t position :
         analysis.outputs.find_all(structure->path.empty() ? mass : structure->path + "." + mass)) {
      const std::string path = analysis.outputs.path(position);
      placed.push_back({structure, path.substr(0, path.size() - mass.size()), copy++});
    }
  }
  return placed;
}

TrussResult deck_result(const PlacedDeck& placed, const Analysis& analysis) {
  const std::vector<double>* inputs =
      corbel::detail::inputs_of(analysis, placed.structure->state.outputs, placed.copy);
  return inputs != nullptr ? DeckReanalysis(placed, analysis, *inputs).run() : TrussResult{};
}

}  // namespace corbel::subsystems::detail
