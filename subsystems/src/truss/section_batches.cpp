#include "truss/section_batches.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <set>

#include "model/state_component.hpp"
#include "structure/faults.hpp"

namespace corbel::subsystems::detail {
namespace {

std::string load_name(std::size_t formula) { return fmt::format("member_load_{}", formula + 1); }

/// Such a value may be left blank, and a section needs it while it declares its sizes.
bool is_bound(const std::string& name) {
  return name.ends_with("_min") || name.ends_with("_max") || name.ends_with("_start");
}

}  // namespace

SectionBatches::SectionBatches(const Structure& structure, const GroupSettings& settings,
                               const std::vector<std::string>& others)
    : structure_(structure), settings_(settings) {
  const auto members = structure.members_by_group();
  for (std::size_t g = 0; g < members.size(); ++g) {
    const TrussDesign::Group& group = settings.groups()[g];
    if (!group.section.empty() && std::ranges::find(others, group.section) == others.end()) {
      throw InputError(
          group.where.file.empty() ? structure.where : group.where,
          fmt::format("group {} has the section '{}', which is missing from 'sections'", group.name,
                      group.section));
    }
    const std::string name = group.section.empty() ? usual : group.section;
    auto batch = std::ranges::find(batches_, name, &Batch::name);
    batch = batch != batches_.end() ? batch : batches_.insert(batch, {name});
    batch->groups.push_back(g);
    batch->counts.push_back(members[g].size() * structure.cases.size());
    for (const std::size_t member : members[g]) {
      for (std::size_t c = 0; c < structure.cases.size(); ++c) {
        batch->entries.push_back(structure.stress_entry(member, c));
        batch->members.push_back(member);
      }
    }
  }
}

std::vector<std::string> SectionBatches::names() const {
  std::vector<std::string> found;
  found.reserve(batches_.size());
  for (const Batch& batch : batches_) {
    found.push_back(batch.name);
  }
  return found;
}

Expression SectionBatches::gather(const std::function<std::string(const Batch&)>& name) const {
  std::vector<Expression> parts;
  std::vector<std::size_t> positions(structure_.groups.size());
  std::size_t next = 0;
  for (const Batch& batch : batches_) {
    parts.push_back(corbel::detail::value_at(batch.name + "." + name(batch), structure_.where));
    for (const std::size_t group : batch.groups) {
      positions[group] = next++;
    }
  }
  // A take makes a plain list of what is a value in each copy.
  return take(parts.size() == 1 ? parts[0] : concat(parts), std::move(positions));
}

Expression SectionBatches::gather(const std::string& name) const {
  return gather([&](const Batch&) { return name; });
}

std::vector<Expression> SectionBatches::section_loads() const {
  std::vector<Expression> loads;
  loads.reserve(structure_.section_formulas.size());
  for (std::size_t k = 0; k < structure_.section_formulas.size(); ++k) {
    loads.push_back(gather(load_name(k)));
  }
  return loads;
}

void SectionBatches::deal_values(Subsystem& section, const Batch& batch, bool bounds) const {
  std::set<std::string> names;
  for (const std::size_t group : batch.groups) {
    for (const auto& [name, value] : settings_.groups()[group].values) {
      if (is_bound(name) && structure_.is_frame ? bounds : !bounds) {
        names.insert(name);
      }
    }
  }
  for (const std::string& name : names) {
    if (corbel::detail::declares(section, name)) {
      section.note(
          {structure_.where,
           fmt::format("the groups' column '{0}' is not read, as the section has its own{1}", name,
                       structure_.is_frame
                           ? fmt::format("; a size takes {0}_min, {0}_max and {0}_start", name)
                           : "")});
      continue;
    }
    // A blank has no value, which stops the analysis if a formula reads it.
    std::vector<double> numbers;
    for (const std::size_t group : batch.groups) {
      const auto& values = settings_.groups()[group].values;
      numbers.push_back(values.contains(name) ? values.at(name)
                                              : std::numeric_limits<double>::quiet_NaN());
    }
    section.deal(name, numbers, std::vector<std::size_t>(numbers.size(), 1), structure_.where);
    corbel::detail::leave_out_of_digest(section);
  }
}

Subsystem SectionBatches::declare(Subsystem& parent, const Batch& batch, const Materials& materials,
                                  const std::function<void(Subsystem&)>& fill) const {
  Subsystem::Labels labels;
  std::vector<std::size_t> material_of_group;
  for (const std::size_t group : batch.groups) {
    labels.push_back(structure_.groups[group].name);
    material_of_group.push_back(structure_.groups[group].material);
  }
  Subsystem section = parent.labelled_copies(batch.name, std::move(labels), structure_.where);
  section.deal(section_modulus, take(concat(materials.moduli), material_of_group),
               std::vector<std::size_t>(batch.groups.size(), 1), structure_.where);
  deal_values(section, batch, true);
  fill(section);
  deal_values(section, batch, false);

  // A formula need only have a meaning in the sections of the members that it loads.
  std::vector<bool> used(structure_.section_formulas.size());
  for (const Structure::LoadCase& load_case : structure_.basic_cases()) {
    for (const Structure::MemberLoad& load : load_case.member_loads) {
      if (load.size &&
          std::ranges::binary_search(batch.groups, structure_.members[load.member].group)) {
        used[*load.size] = true;
      }
    }
  }
  for (std::size_t k = 0; k < used.size(); ++k) {
    section.output(load_name(k), used[k] ? structure_.section_formulas[k] : Expression(0.0),
                   structure_.where);
  }
  return section;
}

}  // namespace corbel::subsystems::detail
