#pragma once

#include <array>
#include <vector>

#include "formula/graph.hpp"

namespace corbel::detail::engine {

/// Where each array is during an evaluation.
class Arrays {
 public:
  double*& operator[](Array array) { return data_[static_cast<std::size_t>(array)]; }
  double* operator[](Array array) const { return data_[static_cast<std::size_t>(array)]; }

 private:
  std::array<double*, array_count> data_{};
};

bool all_finite(std::span<const double> numbers);

/// A straight-line program that runs in every lane of a domain. Each instruction acts on a block of
/// lanes at once, which spreads the cost of interpreting it and lets it use vector instructions.
class Kernel {
 public:
  explicit Kernel(Index lanes) : lanes_(lanes) {}

  /// Each of these adds an instruction. What it returns names the result for later ones.
  Index literal(double number);
  Index position(const LaneMap& numbers);
  Index load(const LaneMap& slots);
  Index apply(Op op, const std::array<Index, 3>& operands);
  void store(Index operand, Array array, const LaneMap& places);
  /// To be called once, after the last instruction.
  void finish();

  /// The number of operations in a run.
  [[nodiscard]] std::int64_t work() const { return std::int64_t{lanes_} * std::ssize(code_); }
  /// Whether all that it stored, sizes aside, is finite, which is cheapest to find out here.
  bool run(const Arrays& arrays) const;
  /// For lanes that wait for each other.
  void run_lane(const Arrays& arrays, Index lane) const;

 private:
  struct Instruction {
    Op op = Op::literal;
    Array array = Array::slots;
    Index result = 0;
    std::array<Index, 3> operands{};
    /// The position in `numbers_` or `maps_`; with a single lane, the map's only value.
    Index argument = 0;
  };

  Index add(const Instruction& instruction);
  Index argument_for(const LaneMap& map);
  /// Puts like operations side by side, so that a single lane too spreads the cost of interpreting.
  void gather_runs();
  void allocate_registers();
  bool run_single(const Arrays& arrays, double* registers) const;
  bool run_block(const Arrays& arrays, double* registers, Index first, Index count) const;

  Index lanes_;
  Index registers_ = 0;
  std::vector<Instruction> code_;
  /// With a single lane: the lengths of the stretches of code that have one operation.
  std::vector<Index> runs_;
  std::vector<double> numbers_;
  std::vector<LaneMap> maps_;
};

}  // namespace corbel::detail::engine
