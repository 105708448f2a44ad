#include "subproblem/coordination/saddle_function.hpp"

#include <algorithm>

#include "numerics/parallel/chunks.hpp"

namespace corbel::detail {
namespace {

/// Of entries of a pack's layout: about 50 microseconds of work.
constexpr std::size_t task_size = 256;

}  // namespace

SaddleFunction::SaddleFunction(const Subproblem& problem, const Blocks& blocks)
    : pattern_(problem.pattern),
      kinds_(problem.kinds),
      layout_(problem, blocks),
      order_(layout_.unknowns()) {
  std::vector<Index> rows;
  std::vector<Index> columns;
  const auto variables = static_cast<Index>(layout_.variables.size());
  for (Index price = variables; price < layout_.unknowns(); ++price) {
    const Index row = layout_.priced_rows[price - variables];
    for (Index k = pattern_.begin(row); k < pattern_.end(row) && variables > 0; ++k) {
      if (const Index variable = layout_.unknown_of[pattern_.columns[k]]; variable >= 0) {
        own_entries_.push_back({price, variable, k});
        rows.push_back(price);
        columns.push_back(variable);
      }
    }
  }
  packs_.reserve(layout_.packs.size());
  std::size_t work = 0;
  for (const PackLayout& pack : layout_.packs) {
    for (const auto& [row, column] : packs_.emplace_back(pack, order_).addresses()) {
      const bool in_hessian = row >= 0 && column >= 0;
      targets_.push_back(in_hessian ? layout_.unknowns() + static_cast<Index>(rows.size()) : row);
      if (in_hessian) {
        rows.push_back(row);
        columns.push_back(column);
      }
    }
    work += pack.columns + pack.row_entries.size() + pack.share_entries.size();
    if (work >= task_size || packs_.size() == layout_.packs.size()) {
      task_starts_.push_back(packs_.size());
      work = 0;
    }
  }
  if (order_ > 0) {
    system_.emplace(rows, columns, order_, variables, layout_.unknowns());
  }
}

bool SaddleFunction::fits(const Subproblem& problem) const {
  return std::ssize(layout_.unknown_of) == problem.variables() && pattern_ == problem.pattern &&
         kinds_ == problem.kinds;
}

template <class Run, class Transfer>
void SaddleFunction::for_each_pack(Run run, Transfer transfer) {
  const auto packs_of = [&](std::size_t task) {
    return std::span(packs_).subspan(task_starts_[task],
                                     task_starts_[task + 1] - task_starts_[task]);
  };
  share({.count = task_starts_.size() - 1,
         .run = [&](std::size_t task) { std::ranges::for_each(packs_of(task), run); },
         .transfer =
             [&](std::size_t task, Wire& wire) {
               for (ChildPack& pack : packs_of(task)) {
                 (pack.*transfer)(wire);
               }
             }});
}

void SaddleFunction::load(const Subproblem& problem, const Step& start) {
  problem_ = &problem;
  start_ = &start;
}

void SaddleFunction::begin_stage(const Smoothing& smoothing) {
  smoothing_ = smoothing;
  is_new_stage_ = true;
}

ChildErrors SaddleFunction::evaluate(std::span<const double> unknowns, std::span<double> gradient) {
  const Subproblem& problem = *problem_;
  for_each_pack(
      [&](ChildPack& pack) {
        thread_local PackProblem work;
        if (start_ != nullptr) {
          pack.load(problem, *start_, problem.elastic_cost);
        }
        if (is_new_stage_) {
          pack.begin_stage(smoothing_, problem.elastic_cost);
        }
        pack.answer(unknowns, smoothing_, problem.elastic_cost, work);
      },
      &ChildPack::transfer_message);
  start_ = nullptr;
  is_new_stage_ = false;

  const std::size_t variables = layout_.variables.size();
  const auto term_of = [&](std::size_t k) {
    return ConlinTerm(unknowns[k], problem.beta[layout_.variables[k]]);
  };
  for (std::size_t k = 0; k < variables; ++k) {
    const Index i = layout_.variables[k];
    gradient[k] = problem.objective.slopes[i] + problem.objective.curvatures[i] * term_of(k).slope;
  }
  for (std::size_t k = 0; k < layout_.priced_rows.size(); ++k) {
    gradient[variables + k] = problem.constants[layout_.priced_rows[k]];
  }
  for (const auto [price, variable, entry] : own_entries_) {
    const ConlinTerm term = term_of(variable);
    const double a = problem.terms.slopes[entry];
    const double c = problem.terms.curvatures[entry];
    gradient[price] += a * unknowns[variable] + c * term.value;
    gradient[variable] += unknowns[price] * (a + c * term.slope);
  }
  ChildErrors errors;
  auto target = targets_.begin();
  for (const ChildPack& pack : packs_) {
    errors += pack.errors();
    for (const double number : pack.message()) {
      if (const Index place = *target++; place >= 0 && place < layout_.unknowns()) {
        gradient[place] += number;
      }
    }
  }
  return errors;
}

void SaddleFunction::solve(std::span<const double> unknowns, std::span<const double> diagonal,
                           std::span<double> x) {
  if (!system_) {
    return;
  }
  const Subproblem& problem = *problem_;
  QuasiDefiniteSystem& system = *system_;
  system.clear();
  for (Index k = 0; k < layout_.unknowns(); ++k) {
    system.diagonal(k) = diagonal[k];
  }
  for (Index k = 0; k < std::ssize(layout_.variables); ++k) {
    const Index i = layout_.variables[k];
    system.diagonal(k) +=
        problem.objective.curvatures[i] * ConlinTerm(unknowns[k], problem.beta[i]).curvature;
  }
  for (std::size_t k = 0; k < own_entries_.size(); ++k) {
    const auto [price, variable, entry] = own_entries_[k];
    const ConlinTerm term(unknowns[variable], problem.beta[layout_.variables[variable]]);
    const double c = problem.terms.curvatures[entry];
    system.add(k, problem.terms.slopes[entry] + c * term.slope);
    system.diagonal(variable) += unknowns[price] * c * term.curvature;
  }
  auto target = targets_.begin();
  for (const ChildPack& pack : packs_) {
    for (const double number : pack.message()) {
      if (const Index place = *target++; place >= layout_.unknowns()) {
        system.add(place - layout_.unknowns(), number);
      }
    }
  }
  system.factor();
  std::vector<double> whole(x.begin(), x.end());
  whole.resize(order_);
  system.solve(whole);
  std::copy_n(whole.begin(), x.size(), x.begin());
}

void SaddleFunction::store(Step& step) {
  if (has_team()) {
    for_each_pack([](ChildPack&) {}, &ChildPack::transfer_answer);
  }
  parallel_for(task_starts_.size() - 1, [&](std::size_t task) {
    for (std::size_t k = task_starts_[task]; k < task_starts_[task + 1]; ++k) {
      packs_[k].store(smoothing_, step);
    }
  });
}

}  // namespace corbel::detail
