#include "numerics/ldlt/substitution.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <vector>

#include "numerics/parallel/loops.hpp"
#include "numerics/parallel/vectorize.hpp"

namespace corbel::detail {
namespace {

using Task = SymbolicFactor::Task;

/// Asks for the entry that many places on, which may lie outside the factor. Four short columns
/// side by side are more than the processor foresees. Plain numbers do without, so that their loops
/// run in vector registers.
template <class T>
[[gnu::always_inline]] inline void prefetch(const double* entry, std::ptrdiff_t places) {
  if constexpr (std::is_same_v<T, Pack>) {
    const std::uintptr_t address =
        reinterpret_cast<std::uintptr_t>(entry) + places * sizeof(double);
    __builtin_prefetch(std::bit_cast<const void*>(address));
  }
}

template <class T>
[[gnu::always_inline]] inline void substitute_forwards(const double* panel, Index height,
                                                       Index width, T* __restrict part) {
  Index k = 0;
  for (; k + 4 <= width; k += 4, panel += 4 * static_cast<std::size_t>(height)) {
    const std::array<const double*, 4> l{panel, panel + height, panel + 2 * height,
                                         panel + 3 * height};
    const T x0 = part[k];
    const T x1 = part[k + 1] = part[k + 1] - l[0][k + 1] * x0;
    const T x2 = part[k + 2] = part[k + 2] - l[0][k + 2] * x0 - l[1][k + 2] * x1;
    const T x3 = part[k + 3] = part[k + 3] - l[0][k + 3] * x0 - l[1][k + 3] * x1 - l[2][k + 3] * x2;
    for (Index r = k + 4; r < height; ++r) {
      prefetch<T>(panel, 4 * (height + r) + 256);
      part[r] -= (l[0][r] * x0 + l[1][r] * x1) + (l[2][r] * x2 + l[3][r] * x3);
    }
  }
  for (; k < width; ++k, panel += height) {
    const T x = part[k];
    for (Index r = k + 1; r < height; ++r) {
      part[r] -= panel[r] * x;
    }
  }
}

template <class T>
[[gnu::always_inline]] inline void substitute_backwards(const double* panel, Index height,
                                                        Index width, T* __restrict part) {
  Index k = width;
  for (; k >= 4; k -= 4) {
    const double* first = panel + static_cast<std::size_t>(k - 4) * height;
    const std::array<const double*, 4> l{first, first + height, first + 2 * height,
                                         first + 3 * height};
    std::array<T, 4> x{part[k - 4], part[k - 3], part[k - 2], part[k - 1]};
    for (Index r = k; r < height; ++r) {
      prefetch<T>(first, -4 * (r - k) - 256);
#pragma GCC unroll 4
      for (int c = 0; c < 4; ++c) {
        x[c] -= l[c][r] * part[r];
      }
    }
    part[k - 1] = x[3];
    part[k - 2] = x[2] = x[2] - l[2][k - 1] * x[3];
    part[k - 3] = x[1] = x[1] - l[1][k - 1] * x[3] - l[1][k - 2] * x[2];
    part[k - 4] = x[0] - l[0][k - 1] * x[3] - l[0][k - 2] * x[2] - l[0][k - 3] * x[1];
  }
  while (k-- > 0) {
    const double* column = panel + static_cast<std::size_t>(k) * height;
    std::array<T, 2> sums{};
    Index r = k + 1;
    for (; r + 1 < height; r += 2) {
      sums[0] += column[r] * part[r];
      sums[1] += column[r + 1] * part[r + 1];
    }
    if (r < height) {
      sums[0] += column[r] * part[r];
    }
    part[k] -= sums[0] + sums[1];
  }
}

inline bool is_zero(double x) { return x == 0; }
[[gnu::always_inline]] inline bool is_zero(const Pack& x) { return x.is_zero(); }

/// This thread's own room, of which there is one for each purpose.
enum class Room { solution, subtree, panel };
template <Room, class T>
T* room_for(std::size_t count) {
  thread_local std::vector<T> memory;
  memory.resize(std::max(memory.size(), count));
  return memory.data();
}

enum class Sweep { forwards, backwards };

/// Over the supernodes from `begin` to `end`, with y in the order of elimination.
template <class T>
[[gnu::always_inline]] inline void sweep_any(const Triangles& factor, Sweep way, Index begin,
                                             Index end, T* y) {
  T* part = room_for<Room::panel, T>(factor.symbolic.size());
  for (Index s = begin; s < end; ++s) {
    const SymbolicFactor::Supernode& node =
        factor.symbolic.supernodes[way == Sweep::forwards ? s : end - 1 - (s - begin)];
    // A single force leaves most supernodes untouched.
    bool is_idle = way == Sweep::forwards;
    for (Index k = 0; k < node.width && is_idle; ++k) {
      is_idle = is_zero(y[node.first_column + k]);
    }
    if (is_idle) {
      continue;
    }
    const Index* rows = &factor.symbolic.rows[node.first_row];
    for (Index r = 0; r < node.height; ++r) {
      part[r] = y[rows[r]];
    }
    if (way == Sweep::backwards) {
      substitute_backwards(factor.panels + node.offset, node.height, node.width, part);
      std::copy_n(part, node.width, y + node.first_column);
      continue;
    }
    substitute_forwards(factor.panels + node.offset, node.height, node.width, part);
    for (Index r = 0; r < node.height; ++r) {
      y[rows[r]] = r < node.width ? (1 / factor.pivots[rows[r]]) * part[r] : part[r];
    }
  }
}

CORBEL_VECTORIZED void sweep(const Triangles& factor, Sweep way, Index begin, Index end,
                             double* y) {
  sweep_any(factor, way, begin, end, y);
}

CORBEL_VECTORIZED void sweep(const Triangles& factor, Sweep way, Index begin, Index end, Pack* y) {
  sweep_any(factor, way, begin, end, y);
}

/// The tasks of a stage change the same later rows. So each works on a copy, and gives back what it
/// would add to those.
template <class T>
std::vector<T> sweep_apart(const Triangles& factor, const Task& task, T* y) {
  const Index first = factor.symbolic.supernodes[task.begin].first_column;
  const Index end = factor.symbolic.end_column(task);
  T* own = room_for<Room::subtree, T>(factor.symbolic.size());
  std::copy(y + first, y + end, own + first);
  for (const Index row : task.later_rows) {
    own[row] = {};
  }
  sweep(factor, Sweep::forwards, task.begin, task.end, own);
  std::copy(own + first, own + end, y + first);
  std::vector<T> changes(task.later_rows.size());
  std::ranges::transform(task.later_rows, changes.begin(), [&](Index row) { return own[row]; });
  return changes;
}

template <class T>
void sweep_in_stages(const Triangles& factor, T* y) {
  const auto& stages = factor.symbolic.stages;
  for (const std::vector<Task>& tasks : stages) {
    std::vector<std::vector<T>> changes(tasks.size());
    parallel_for(tasks.size(),
                 [&](std::size_t k) { changes[k] = sweep_apart(factor, tasks[k], y); });
    for (std::size_t k = 0; k < tasks.size(); ++k) {
      for (std::size_t r = 0; r < changes[k].size(); ++r) {
        y[tasks[k].later_rows[r]] += changes[k][r];
      }
    }
  }
  std::for_each(stages.rbegin(), stages.rend(), [&](const std::vector<Task>& tasks) {
    parallel_for(tasks.size(), [&](std::size_t k) {
      sweep(factor, Sweep::backwards, tasks[k].begin, tasks[k].end, y);
    });
  });
}

template <class T>
void substitute_any(const Triangles& factor, std::span<T> x) {
  const SymbolicFactor& symbolic = factor.symbolic;
  T* y = room_for<Room::solution, T>(x.size());
  const Index* order = symbolic.order.data();
  for_each_index(x.size(), [=](Index k) { y[k] = x[order[k]]; });
  if (symbolic.is_swept_in_stages()) {
    sweep_in_stages(factor, y);
  } else {
    for (const Sweep way : {Sweep::forwards, Sweep::backwards}) {
      sweep(factor, way, 0, static_cast<Index>(symbolic.supernodes.size()), y);
    }
  }
  for_each_index(x.size(), [=](Index k) { x[order[k]] = y[k]; });
}

}  // namespace

void substitute(const Triangles& factor, std::span<double> x) { substitute_any(factor, x); }
void substitute(const Triangles& factor, std::span<Pack> x) { substitute_any(factor, x); }

}  // namespace corbel::detail
