#include "formula/kernel.hpp"

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <numeric>
#include <tuple>

#include "numerics/parallel/chunks.hpp"
#include "numerics/parallel/vectorize.hpp"

namespace corbel::detail::engine {
namespace {

/// Lanes in a register: few enough for a kernel's registers to stay in the first-level cache.
constexpr Index block_lanes = 128;
/// Operations that are worth a task.
constexpr std::int64_t task_work = 100'000;

/// This thread's registers, starting on a cache line.
double* register_file(std::size_t size) {
  constexpr std::size_t line = 64;
  thread_local std::vector<double> file;
  file.resize(std::max(file.size(), size + line));
  return file.data() +
         (line - reinterpret_cast<std::uintptr_t>(file.data()) % line) / sizeof(double);
}

/// Calls use(k, map(first + k)) for each k below `count`, in a loop that suits the map.
template <class Use>
void for_each_place(const LaneMap& map, Index first, Index count, Use&& use) {
  const auto loop = [&](auto place) {
    for (std::ptrdiff_t k = 0; k < count; ++k) {
      use(k, place(k));
    }
  };
  const std::ptrdiff_t stride = map.stride;
  if (!map.regular()) {
    const Index* table = map.table->data() + first;
    loop([&, base = map.first](std::ptrdiff_t k) { return base + stride * table[k]; });
    return;
  }
  const std::ptrdiff_t base = map(first);
  if (stride == 0) {
    loop([&](std::ptrdiff_t) { return base; });
  } else if (stride == 1) {
    loop([&](std::ptrdiff_t k) { return base + k; });
  } else {
    loop([&](std::ptrdiff_t k) { return base + stride * k; });
  }
}

CORBEL_VECTORIZED [[gnu::flatten]] void load_block(const LaneMap& map, Index first, Index count,
                                                   const double* __restrict slots,
                                                   double* __restrict result) {
  for_each_place(map, first, count, [=](auto k, auto place) { result[k] = slots[place]; });
}

CORBEL_VECTORIZED [[gnu::flatten]] void store_block(const LaneMap& map, Index first, Index count,
                                                    const double* __restrict operand,
                                                    double* __restrict array) {
  for_each_place(map, first, count, [=](auto k, auto place) { array[place] = operand[k]; });
}

CORBEL_VECTORIZED [[gnu::flatten]] void apply_block(Op op, Index count, const double* a,
                                                    const double* b, const double* c,
                                                    double* __restrict result) {
  with_function(op, [=](auto function) {
    for (std::ptrdiff_t k = 0; k < count; ++k) {
      result[k] = function(a[k], b[k], c[k]);
    }
  });
}

CORBEL_VECTORIZED std::int64_t count_not_finite(std::span<const double> numbers) {
  std::int64_t count = 0;
  for (const double number : numbers) {
    count += static_cast<std::int64_t>(!std::isfinite(number));
  }
  return count;
}

}  // namespace

bool all_finite(std::span<const double> numbers) { return count_not_finite(numbers) == 0; }

Index Kernel::add(const Instruction& instruction) {
  code_.push_back(instruction);
  return count_of(code_) - 1;
}

Index Kernel::argument_for(const LaneMap& map) {
  if (lanes_ == 1) {
    return map(0);
  }
  maps_.push_back(map);
  return count_of(maps_) - 1;
}

Index Kernel::literal(double number) {
  numbers_.push_back(number);
  return add({.op = Op::literal, .argument = count_of(numbers_) - 1});
}

Index Kernel::position(const LaneMap& numbers) {
  return add({.op = Op::position, .argument = argument_for(numbers)});
}

Index Kernel::load(const LaneMap& slots) {
  return add({.op = Op::load, .argument = argument_for(slots)});
}

Index Kernel::apply(Op op, const std::array<Index, 3>& operands) {
  return add({.op = op, .operands = operands});
}

void Kernel::store(Index operand, Array array, const LaneMap& places) {
  add({.op = Op::store, .array = array, .operands = {operand}, .argument = argument_for(places)});
}

void Kernel::finish() {
  if (lanes_ == 1) {
    gather_runs();
  }
  allocate_registers();
}

// Instructions of one depth are independent. Only neighbours are mixed, to keep the registers few.
void Kernel::gather_runs() {
  constexpr Index neighbourhood = 2048;
  std::vector<Index> depth(code_.size());
  for (Index i = 0; i < count_of(code_); ++i) {
    depth[i] = i - i % neighbourhood;
    for (int k = 0; k < arity(code_[i].op); ++k) {
      depth[i] = std::max(depth[i], depth[code_[i].operands[k]] + 1);
    }
    if (code_[i].op == Op::store) {
      depth[i] = i - i % neighbourhood + neighbourhood;
    }
  }
  std::vector<Index> order(code_.size());
  std::iota(order.begin(), order.end(), 0);
  const auto rank = [&](Index i) { return std::tuple(i / neighbourhood, depth[i], code_[i].op); };
  std::stable_sort(order.begin(), order.end(), [&](Index a, Index b) { return rank(a) < rank(b); });

  std::vector<Index> place(code_.size());
  std::vector<Instruction> sorted;
  sorted.reserve(code_.size());
  for (const Index i : order) {
    Instruction instruction = code_[i];
    for (int k = 0; k < arity(instruction.op); ++k) {
      instruction.operands[k] = place[instruction.operands[k]];
    }
    if (sorted.empty() || sorted.back().op != instruction.op) {
      runs_.push_back(0);
    }
    ++runs_.back();
    place[i] = count_of(sorted);
    sorted.push_back(instruction);
  }
  code_ = std::move(sorted);
}

void Kernel::allocate_registers() {
  std::vector<Index> last_use(code_.size(), -1);
  for (Index i = 0; i < count_of(code_); ++i) {
    for (int k = 0; k < arity(code_[i].op); ++k) {
      last_use[code_[i].operands[k]] = i;
    }
  }
  // Register 0 stands for the operands that an operation does not have.
  registers_ = 1;
  std::vector<Index> spare;
  for (Index i = 0; i < count_of(code_); ++i) {
    Instruction& instruction = code_[i];
    if (instruction.op != Op::store) {
      if (spare.empty()) {
        spare.push_back(registers_++);
      }
      instruction.result = spare.back();
      spare.pop_back();
    }
    for (int k = 0; k < arity(instruction.op); ++k) {
      const Index producer = instruction.operands[k];
      instruction.operands[k] = code_[producer].result;
      if (last_use[producer] == i) {
        last_use[producer] = -1;
        spare.push_back(code_[producer].result);
      }
    }
  }
}

bool Kernel::run(const Arrays& arrays) const {
  if (lanes_ == 1) {
    return run_single(arrays, register_file(registers_));
  }
  const std::size_t grain = block_lanes * (1 + task_work / (block_lanes * std::ssize(code_)));
  std::atomic<bool> finite = true;
  for_each_chunk(lanes_, grain, [&](std::size_t begin, std::size_t end) {
    double* registers = register_file(std::size_t{1} * registers_ * std::min(lanes_, block_lanes));
    for (auto first = static_cast<Index>(begin); first < static_cast<Index>(end);
         first += block_lanes) {
      if (!run_block(arrays, registers, first,
                     std::min(block_lanes, static_cast<Index>(end) - first))) {
        finite = false;
      }
    }
  });
  return finite;
}

void Kernel::run_lane(const Arrays& arrays, Index lane) const {
  if (lanes_ == 1) {
    run(arrays);
  } else {
    run_block(arrays, register_file(std::size_t{1} * registers_ * block_lanes), lane, 1);
  }
}

[[gnu::flatten]] bool Kernel::run_single(const Arrays& arrays, double* registers) const {
  bool finite = true;
  const double* slots = arrays[Array::slots];
  const Instruction* next = code_.data();
  for (const Index length : runs_) {
    const std::span run(next, length);
    const auto assign = [&](auto value_of) {
      for (const Instruction& instruction : run) {
        registers[instruction.result] = value_of(instruction.operands, instruction.argument);
      }
    };
    if (next->op == Op::load) {
      assign([&](const auto&, Index slot) { return slots[slot]; });
    } else if (next->op == Op::literal) {
      assign([&](const auto&, Index number) { return numbers_[number]; });
    } else if (next->op == Op::position) {
      assign([&](const auto&, Index position) { return position; });
    } else if (next->op == Op::store) {
      for (const Instruction& instruction : run) {
        const double value = registers[instruction.operands[0]];
        arrays[instruction.array][instruction.argument] = value;
        finite = std::isfinite(value) && finite;
      }
    } else {
      with_function(next->op, [&](auto function) {
        assign([&](const auto& from, Index) {
          return function(registers[from[0]], registers[from[1]], registers[from[2]]);
        });
      });
    }
    next += length;
  }
  return finite;
}

bool Kernel::run_block(const Arrays& arrays, double* registers, Index first, Index count) const {
  bool finite = true;
  const std::ptrdiff_t width = std::min(lanes_, block_lanes);
  for (const auto& [op, array, result, operands, argument] : code_) {
    double* out = registers + result * width;
    const double* a = registers + operands[0] * width;
    switch (op) {
      case Op::literal:
        load_block({}, first, count, &numbers_[argument], out);
        break;
      case Op::position:
        for_each_place(maps_[argument], first, count,
                       [=](auto k, auto number) { out[k] = number; });
        break;
      case Op::load:
        load_block(maps_[argument], first, count, arrays[Array::slots], out);
        break;
      case Op::store:
        store_block(maps_[argument], first, count, a, arrays[array]);
        finite = finite && (array == Array::sizes || all_finite({a, a + count}));
        break;
      default:
        apply_block(op, count, a, registers + operands[1] * width, registers + operands[2] * width,
                    out);
    }
  }
  return finite;
}

}  // namespace corbel::detail::engine
