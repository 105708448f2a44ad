#include "formula/schedule.hpp"

#include <limits>

#include "formula/postorder.hpp"

namespace corbel::detail::engine {
namespace {

/// Operations from which a step runs beside the others of its stage.
constexpr std::int64_t parallel_work = 50'000;

}  // namespace

void Scheduler::add(const Store& store) { write(store); }

void Scheduler::visit(Index source) { add_step(source, 0); }

void Scheduler::fill(Index id) {
  const Source& source = graph_.source(id);
  Level level = 0;
  if (source.kind == Source::Kind::assembly) {
    for (const Store& store : source.stores) {
      level = std::max(level, write(store));
    }
  } else {
    level = add_step(id, ready(source.input));
  }
  ready_[id] = level + 1;
}

void Scheduler::fill_loop(Index source, const Schedule& body) {
  Level level = 0;
  for (const Index read : body.reads) {
    level = std::max(level, ready(read));
  }
  level = add_step(source, level);
  for (Index id = source; id <= graph_.source(source).last; ++id) {
    ready_[id] = level + 1;
  }
}

Scheduler::Level Scheduler::ready(Index source) { return ready_[source]; }

Scheduler::Level Scheduler::add_step(Index id, Level level) {
  const Source& source = graph_.source(id);
  if (source.costly) {
    // Waits for all the cheap levels that can follow, so that independent analyses meet in a stage.
    level |= std::numeric_limits<std::uint32_t>::max();
  }
  Schedule::Stage& stage = stages_[{level, std::numeric_limits<Index>::max()}];
  const Index size = source.input >= 0 ? graph_.source(source.input).size : source.size;
  const bool parallel = !source.confined && (source.costly || size >= parallel_work);
  (parallel ? stage.parallel : stage.serial).push_back({.source = id});
  return level;
}

/// Whether kernels get the term from memory, rather than from its operands.
bool Scheduler::is_loaded(Index term) const {
  const Term& made = graph_.term(term);
  return arity(made.op) == 0 || (leaves_constants_ && !made.dependence.varies);
}

Scheduler::Level Scheduler::write(const Store& store) {
  if (leaves_constants_ && store.array == Array::slots &&
      !graph_.term(store.term).dependence.varies) {
    left_.push_back(store);
    return 0;
  }
  placements_.resize(graph_.terms());
  in_postorder(
      store.term, [&](Index term) { return !std::exchange(placements_[term].reached, true); },
      [&](Index term) {
        return is_loaded(term) ? std::span<const Index>() : graph_.operands(term);
      },
      [&](Index term) { place(term); });
  const Level level = placements_[store.term].level;
  const Index kernel = kernel_for(level, store.domain);
  const Index operand = operand_in(kernel, store.domain, store.term);
  schedule_.kernels[kernel].store(operand, store.array, store.places);
  return level;
}

void Scheduler::place(Index term) {
  reached_.push_back(term);
  const Term& made = graph_.term(term);
  Placement& placement = placements_[term];
  if (is_loaded(term)) {
    placement.level = made.op == Op::load ? ready(graph_.leaf(term).source) : 0;
    return;
  }
  for (const Index operand : graph_.operands(term)) {
    placement.level = std::max(placement.level, placements_[operand].level);
  }
  placement.kernel = kernel_for(placement.level, made.domain);
  std::array<Index, 3> operands{};
  for (int k = 0; k < arity(made.op); ++k) {
    operands[k] = operand_in(placement.kernel, made.domain, made.operands[k]);
  }
  placement.instruction = schedule_.kernels[placement.kernel].apply(made.op, operands);
}

Index Scheduler::kernel_for(Level level, Index domain) {
  const StageKey stage{level, graph_.domains.depth(domain)};
  const auto [found, is_new] = kernels_.try_emplace({stage, domain}, count_of(schedule_.kernels));
  if (is_new) {
    schedule_.kernels.emplace_back(graph_.domains.lanes(domain));
  }
  return found->second;
}

/// The instruction of a kernel that gives the term, which is added if the term comes from outside.
Index Scheduler::operand_in(Index kernel, Index domain, Index term) {
  Placement& placement = placements_[term];
  if (placement.kernel == kernel) {
    return placement.instruction;
  }
  if (std::exchange(placement.importer, kernel) != kernel) {
    const Term& made = graph_.term(term);
    Kernel& code = schedule_.kernels[kernel];
    if (made.op == Op::literal) {
      placement.import = code.literal(graph_.number(term));
    } else if (made.op == Op::position) {
      placement.import = code.position(graph_.places(term, domain));
    } else if (made.op == Op::load) {
      placement.import = code.load(graph_.places(term, domain));
    } else {
      placement.import = code.load(graph_.domains.inherited({kept(term), 1}, made.domain, domain));
    }
  }
  return placement.import;
}

/// The first of the slots in which a term is kept.
Index Scheduler::kept(Index term) {
  const Index domain = graph_.term(term).domain;
  Placement& placement = placements_[term];
  const bool constant = placement.kernel < 0;
  Index& slot = constant ? constant_slots_.try_emplace(term, -1).first->second : placement.slot;
  if (slot < 0) {
    slot = graph_.reserve(Array::slots, graph_.domains.lanes(domain));
    if (constant) {
      left_.push_back({term, domain, {slot, 1}});
    } else {
      schedule_.kernels[placement.kernel].store(placement.instruction, Array::slots, {slot, 1});
    }
  }
  return slot;
}

Schedule Scheduler::finish() {
  for (const auto& [key, id] : kernels_) {
    Kernel& kernel = schedule_.kernels[id];
    kernel.finish();
    Schedule::Stage& stage = stages_[key.first];
    (kernel.work() >= parallel_work ? stage.parallel : stage.serial).push_back({.kernel = id});
  }
  for (auto& [key, stage] : stages_) {
    schedule_.stages.push_back(std::move(stage));
  }
  for (const auto& [source, level] : ready_) {
    schedule_.reads.push_back(source);
  }
  for (const Index term : reached_) {
    placements_[term] = {};
  }
  reached_.clear();
  ready_ = {};
  kernels_.clear();
  stages_.clear();
  return std::exchange(schedule_, {});
}

Schedule Scheduler::constants(const std::vector<Index>& sources) {
  leaves_constants_ = false;
  for (const Index source : sources) {
    fill(source);
  }
  for (const Store& store : left_) {
    write(store);
  }
  return finish();
}

}  // namespace corbel::detail::engine
