#include "fem/analysis/plan.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "structure/faults.hpp"

namespace corbel::subsystems::fem {
namespace {

/// A load within this angle of square to a direction does not act along it.
constexpr double least_load_angle = 1e-4;

void list_loads(const Plan& plan, CasePack& pack) {
  std::vector<Index> elements;
  std::vector<Index> inputs;
  for (int lane = 0; lane < std::ssize(pack.cases); ++lane) {
    for (const Load& load : pack.cases[lane]->body_loads) {
      pack.body_loads.push_back({lane, &load});
    }
    for (const ElementLoad& load : pack.cases[lane]->element_loads) {
      pack.element_loads.push_back({lane, &load.load, load.size});
      elements.push_back(plan.list.first_of_set[load.set] + load.element);
    }
    for (const NodalLoad& force : pack.cases[lane]->forces) {
      if (force.size.varies()) {
        pack.varying_forces.emplace_back(lane, &force);
        inputs.push_back(force.size.input);
      }
    }
  }
  pack.loads_by_element = {elements, plan.list.size()};
  pack.forces_by_input = {inputs, plan.mesh.inputs};
}

std::vector<CasePack> pack_cases(const Plan& plan) {
  const Mesh& mesh = plan.mesh;
  std::vector<CasePack> packs;
  std::vector<std::size_t> open(mesh.restraints.size(), mesh.cases.size());
  std::vector<std::pair<std::size_t, int>> places;
  for (const LoadCase& load_case : mesh.cases) {
    std::size_t& number = open[load_case.restraints];
    if (number >= packs.size() || packs[number].cases.size() == Pack::lanes) {
      number = packs.size();
      packs.push_back({.restraints = load_case.restraints});
    }
    places.emplace_back(number, packs[number].cases.size());
    packs[number].cases.push_back(&load_case);
  }
  for (Index c = 0; c < mesh.result_cases(); ++c) {
    const std::vector<Combination::Term> alone{{c}};
    for (const auto& [basic, factor] :
         mesh.combinations.empty() ? alone : mesh.combinations[c].terms) {
      packs[places[basic].first].shares.push_back({c, places[basic].second, factor});
    }
  }
  for (CasePack& pack : packs) {
    list_loads(plan, pack);
  }
  return packs;
}

Pattern find_elements_by_input(const Plan& plan) {
  SparseRows inputs;
  corbel::detail::RowAccumulator own(inputs, plan.mesh.inputs);
  const auto add = [&](const Quantity& quantity) {
    if (quantity.varies()) {
      own.add(quantity.input, 1);
    }
  };
  for (Index number = 0; number < plan.list.size(); ++number) {
    const Element& element = plan.list[number];
    for (int k = 0; k < element.shape().arguments(); ++k) {
      add(plan.mesh.argument(*element.set, element.index, k));
    }
    for (const CasePack& pack : plan.packs) {
      pack.for_each_load(number, [&](const CasePack::Loading& loading) { add(loading.size); });
    }
    own.end_row();
  }
  return transposed(inputs, plan.mesh.inputs).pattern;
}

void refuse_idle_loads(const Plan& plan, const CasePack& pack) {
  const Freedoms& freedoms = plan.assembler(pack.restraints).freedoms();
  if (freedoms.idle.empty()) {
    return;
  }
  const std::vector<Pack> forces = loads_of(plan, pack, {}).forces;
  for (int lane = 0; lane < std::ssize(pack.cases); ++lane) {
    double largest = 0;
    for (const Pack& force : forces) {
      largest = std::max(largest, std::abs(force[lane]));
    }
    std::vector<std::string> loose;
    for (Index k = 0; k < freedoms.idle_modes.rows(); ++k) {
      double work = 0;
      double size = 0;
      freedoms.idle_modes.for_each_entry(k, [&](Index freedom, double move) {
        const Pack* vector = &forces[freedom / 3 * 3];
        work += move * forces[freedom][lane];
        size = std::max(size, std::hypot(vector[0][lane], vector[1][lane], vector[2][lane]));
      });
      if (std::abs(work) > least_load_angle * size + 1e-12 * largest) {
        loose.push_back(describe(plan.mesh, freedoms.idle[k]));
      }
    }
    if (!loose.empty()) {
      throw InputError(plan.mesh.where,
                       fmt::format("the {} is a mechanism: in load case {}, no member or support "
                                   "resists the load on {}",
                                   plan.mesh.noun, pack.cases[lane]->name, detail::listed(loose)));
    }
  }
}

}  // namespace

Plan::Plan(Mesh its_mesh, std::vector<Diagnostic>& notes)
    : mesh(std::move(its_mesh)), list(mesh), outputs(mesh, list), packs(pack_cases(*this)) {
  const auto nominal = std::make_shared<ElementMatrices>(list);
  nominal->evaluate(mesh, {});
  constant_matrices = has_constant_elements(mesh) ? nominal : nullptr;
  for (const Restraints& restraints : mesh.restraints) {
    held.push_back(hold(mesh, list, *nominal, restraints, notes));
  }
  for (const CasePack& pack : packs) {
    refuse_idle_loads(*this, pack);
  }
  has_shape = std::ranges::any_of(mesh.nodes, [](const Node& node) {
    return std::ranges::any_of(node.position, &Quantity::varies);
  });
  elements_by_input = find_elements_by_input(*this);
}

bool Plan::is_movable(Index node, int component, Index result_case) const {
  const Index basic =
      mesh.combinations.empty() ? result_case : mesh.combinations[result_case].terms[0].load_case;
  const Pattern& expansion = assembler(mesh.cases[basic].restraints).freedoms().expansion.pattern;
  return !expansion.row(list.width * node + component).empty();
}

PackLoads loads_of(const Plan& plan, const CasePack& pack, Inputs inputs) {
  const int width = plan.list.width;
  PackLoads loads{std::vector<Pack>(width * plan.mesh.nodes.size()),
                  std::vector<Pack>(plan.list.resultants)};
  const auto add = [](Pack& to, int lane, double value) { to.set(lane, to[lane] + value); };
  for (int lane = 0; lane < std::ssize(pack.cases); ++lane) {
    for (const NodalLoad& force : pack.cases[lane]->forces) {
      for (int k = 0; k < width; ++k) {
        add(loads.forces[width * force.node + k], lane, force.size.at(inputs) * force.values[k]);
      }
    }
  }
  std::array<double, most_arguments> arguments{};
  std::array<double, 2 * most_freedoms> effect{};
  for (Index number = 0; number < plan.list.size(); ++number) {
    const Element& element = plan.list[number];
    const int freedoms = element.shape().freedoms();
    pack.for_each_load(number, [&](const CasePack::Loading& loading) {
      const double size = loading.size.at(inputs);
      plan.mesh.arguments(*element.set, element.index, inputs, arguments.data());
      element.set->evaluate({Part::load, element.index, loading.load}, arguments.data(),
                            effect.data());
      for (int k = 0; k < freedoms; ++k) {
        add(loads.forces[element.freedom(k, width)], loading.lane, size * effect[k]);
      }
      for (int k = 0; k < element.shape().resultants; ++k) {
        add(loads.resultants[element.first_resultant + k], loading.lane,
            size * effect[freedoms + k]);
      }
    });
  }
  return loads;
}

}  // namespace corbel::subsystems::fem
