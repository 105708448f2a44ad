#include "truss_outputs.hpp"

#include <fmt/core.h>

#include <cmath>
#include <map>
#include <nlohmann/json.hpp>

#include "commands.hpp"
#include "corbel/files.hpp"

namespace corbel::cli {
namespace {

using subsystems::StockDesign;
using subsystems::TrussResult;

constexpr std::size_t screenful = 10;

/// Adds the modes' values under one key, and their shapes under another.
void add_modes(const TrussResult& truss, const std::vector<TrussResult::Mode>& modes,
               const char* key, nlohmann::json& entry) {
  entry[key] = entry["mode_shapes"] = nlohmann::json::array();
  for (const TrussResult::Mode& mode : modes) {
    entry[key].push_back(mode.value);
    nlohmann::json& shape = entry["mode_shapes"].emplace_back();
    for (std::size_t n = 0; n < truss.nodes.size(); ++n) {
      shape[truss.nodes[n].id] = mode.displacement[n];
    }
  }
}

nlohmann::json cases_json(const TrussResult& truss) {
  nlohmann::json cases = nlohmann::json::array();
  for (std::size_t c = 0; c < truss.cases.size(); ++c) {
    nlohmann::json entry{{"name", truss.cases[c]}};
    for (const TrussResult::Member& member : truss.members) {
      entry["stress"][member.id] = member.stress[c];
      if (!member.forces.empty()) {
        const TrussResult::Forces& forces = member.forces[c];
        entry["forces"][member.id] = {{"N", forces.axial},
                                      {"T", forces.torque},
                                      {"My", forces.moment_y},
                                      {"Mz", forces.moment_z}};
      }
    }
    for (const TrussResult::Shell& shell : truss.shells) {
      entry["stress"][shell.id] = shell.stress[c];
    }
    for (const TrussResult::Node& node : truss.nodes) {
      entry["displacement"][node.id] = node.displacement[c];
      if (!node.rotation.empty()) {
        entry["rotation"][node.id] = node.rotation[c];
      }
      if (!node.reaction.empty()) {
        entry["reaction"][node.id] = node.reaction[c];
      }
    }
    if (!truss.buckling.empty()) {
      add_modes(truss, truss.buckling[c], "buckling_factors", entry);
    }
    cases.push_back(std::move(entry));
  }
  if (!truss.vibration.empty()) {
    add_modes(truss, truss.vibration, "frequencies",
              cases.emplace_back(nlohmann::json{{"name", "modes"}}));
  }
  for (const TrussResult::ModalCase& modal : truss.modal_cases) {
    add_modes(truss, modal.modes, modal.is_buckling ? "buckling_factors" : "frequencies",
              cases.emplace_back(nlohmann::json{{"name", modal.name}}));
  }
  return cases;
}

void add_field(JsonOptions& json, const std::string& name, const nlohmann::json& value) {
  json.extra.emplace_back(name,
                          value.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace));
}

/// "peak stress 12 in member 7, ", or nothing if there are no such elements.
template <class Element>
std::string peak_stress(const std::vector<Element>& elements, std::size_t c, const char* noun) {
  const auto peak = std::ranges::max_element(
      elements, {}, [c](const Element& each) { return std::abs(each.stress[c]); });
  return elements.empty() || (peak->stress[c] == 0 && std::is_same_v<Element, TrussResult::Shell>)
             ? ""
             : fmt::format("peak stress {:.6g} in {} {}, ", peak->stress[c], noun, peak->id);
}

void print_modes(std::ostream& out, const std::string& lead,
                 const std::vector<TrussResult::Mode>& modes) {
  for (std::size_t k = 0; k < std::min(modes.size(), screenful); ++k) {
    out << fmt::format("{} {:.6g}", k == 0 ? lead : ",", modes[k].value);
  }
  out << (modes.empty() ? "" : "\n");
}

void print_truss(std::ostream& out, const TrussResult& truss) {
  out << fmt::format("\n{}: {} members{}, mass {:.7g}\n", truss.path, truss.members.size(),
                     truss.shells.empty() ? "" : fmt::format(" and {} shells", truss.shells.size()),
                     truss.mass);
  for (std::size_t c = 0; c < std::min(truss.cases.size(), screenful); ++c) {
    const auto travel = [c](const TrussResult::Node& node) {
      return std::hypot(node.displacement[c][0], node.displacement[c][1], node.displacement[c][2]);
    };
    const auto node =
        std::max_element(truss.nodes.begin(), truss.nodes.end(),
                         [&](const auto& a, const auto& b) { return travel(a) < travel(b); });
    out << fmt::format("  case {}: {}{}peak displacement {:.6g} at node {}\n", truss.cases[c],
                       peak_stress(truss.members, c, "member"),
                       peak_stress(truss.shells, c, "shell"), travel(*node), node->id);
    if (!truss.buckling.empty() && !truss.buckling[c].empty()) {
      out << fmt::format("    buckling factor {:.6g}\n", truss.buckling[c][0].value);
    }
  }
  if (truss.cases.size() > screenful) {
    out << fmt::format("  and {} more cases\n", truss.cases.size() - screenful);
  }
  print_modes(out, "  frequencies", truss.vibration);
  for (const TrussResult::ModalCase& modal : truss.modal_cases) {
    print_modes(out,
                fmt::format("  case {}: {}", modal.name,
                            modal.is_buckling ? "buckling factors" : "frequencies"),
                modal.modes);
  }
}

void print_quantities(std::ostream& out, const TrussResult& truss) {
  const std::vector<SectionQuantity> list = subsystems::quantities(truss);
  if (!list.empty()) {
    out << fmt::format("\n{:<20} {:>8} {:>12} {:>12}\n", "Section", "Members", "Length", "Mass");
  }
  for (const auto& [section, members, length, mass] :
       std::span(list).first(std::min(list.size(), 4 * screenful))) {
    out << fmt::format("{:<20} {:>8} {:>12.6g} {:>12.6g}\n", section, members, length, mass);
  }
  if (list.size() > 4 * screenful) {
    out << fmt::format("and {} more, which --quantities lists\n", list.size() - 4 * screenful);
  }
}

void report_stock(const StockDesign& design, Job& job) {
  if (design.feasible) {
    job.screen << fmt::format(
        "\nStock sizes: every limit holds at a mass of {:.7g}, {:.2f} % above the continuous "
        "optimum ({} analyses)\n",
        design.mass, 100 * design.excess, design.analyses);
  } else {
    std::cerr << fmt::format(
        "stock sizes: no choice was found that meets every limit; the nearest "
        "breaks one by {:.3g} %\n",
        100 * design.analysis.max_violation);
  }
  const StockSearch& search = *design.result.stock;
  add_field(job.json, "stock",
            {{"feasible", design.feasible},
             {"mass", design.mass},
             {"continuous_objective", search.continuous_objective},
             {"excess", design.excess},
             {"max_violation", design.analysis.max_violation},
             {"analyses", design.analyses},
             {"exhaustive", search.is_exhaustive},
             {"sections", std::map(search.choices.begin(), search.choices.end())}});
}

}  // namespace

TrussReporter::TrussReporter(const Arguments& arguments, Job& job)
    : arguments_(arguments), job_(job) {
  const subsystems::TrussInventory inventory = subsystems::truss_inventory(job.model);
  if (arguments.command == solve_command && !inventory.obstacles.empty()) {
    throw InputError(inventory.obstacles);
  }
  if (inventory.trusses == 0 && !(arguments.schedule + arguments.vtk + arguments.stock).empty()) {
    throw InputError({arguments.file},
                     "--schedule, --vtk and --stock need a model with a truss or a frame");
  }
  if (inventory.trusses == 0 && !arguments.quantities.empty()) {
    throw InputError({arguments.file}, "--quantities needs a model with a truss or a frame");
  }
  if (inventory.decks != 1 && !arguments.deck.empty()) {
    throw InputError({arguments.file},
                     "--deck needs a model with one truss or structure from a Nastran deck");
  }
  if (!arguments.stock.empty()) {
    std::vector<Diagnostic> notes;
    catalogue_ = subsystems::read_catalogue(arguments.stock, job.model, job.options, &notes);
    print_notes(notes);
  }
}

void TrussReporter::report(const Analysis& analysis) {
  trusses_ = subsystems::truss_results(job_.model, analysis);
  add_json_fields();
  summarize();
  write_files(analysis);
}

std::optional<StockDesign> TrussReporter::choose_stock(const Result& optimum) const {
  if (catalogue_.empty() || optimum.status != Status::optimal) {
    return std::nullopt;
  }
  return subsystems::choose_stock(job_.model, optimum, catalogue_, job_.options);
}

void TrussReporter::report(const Result& optimum, const StockDesign& design) {
  trusses_ = subsystems::truss_results(job_.model, optimum);
  add_json_fields();
  trusses_ = design.trusses;
  summarize();
  report_stock(design, job_);
  write_files(design.analysis);
}

void TrussReporter::summarize() const {
  for (std::size_t k = 0; k < std::min(trusses_.size(), screenful); ++k) {
    print_truss(job_.screen, trusses_[k]);
    print_quantities(job_.screen, trusses_[k]);
  }
  job_.screen.flush();
  for (const TrussResult& truss : trusses_) {
    print_notes(truss.notes);
  }
}

void TrussReporter::add_json_fields() {
  if (arguments_.json.empty() || trusses_.empty()) {
    return;
  }
  if (trusses_.size() == 1) {
    add_field(job_.json, "mass", trusses_[0].mass);
    add_field(job_.json, "total_mass", trusses_[0].total_mass);
    add_field(job_.json, "cases", cases_json(trusses_[0]));
    return;
  }
  nlohmann::json by_path;
  for (const TrussResult& truss : trusses_) {
    by_path[truss.path] = {
        {"mass", truss.mass}, {"total_mass", truss.total_mass}, {"cases", cases_json(truss)}};
  }
  add_field(job_.json, "trusses", by_path);
}

void TrussReporter::write_files(const Analysis& analysis) const {
  const auto write = [&](const std::string& file,
                         const std::function<void(std::ostream&)>& content) {
    if (!file.empty() && !trusses_.empty()) {
      write_file(file, content);
    }
  };
  write(arguments_.schedule, [&](std::ostream& out) {
    const bool by_group = std::ranges::any_of(trusses_, [](const TrussResult& each) {
      return !each.shells.empty() || (each.cases.empty() && !each.modal_cases.empty());
    });
    (by_group ? subsystems::write_group_schedule : subsystems::write_schedule)(out, trusses_);
  });
  write(arguments_.quantities,
        [&](std::ostream& out) { subsystems::write_quantities(out, trusses_); });
  write(arguments_.vtk, [&](std::ostream& out) { subsystems::write_vtk(out, trusses_); });
  write(arguments_.deck,
        [&](std::ostream& out) { subsystems::write_deck(out, job_.model, analysis); });
}

}  // namespace corbel::cli
