#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace corbel {

/// Processes that share one solve, through `Options::team`. Each calls `solve` on the same model
/// with the same options, and gets the same result, with the bits that one process gets alone.
class Team {
 public:
  virtual ~Team() = default;

  [[nodiscard]] virtual int rank() const = 0;
  [[nodiscard]] virtual int size() const = 0;
  /// Waits for every rank's bytes, and gives them in the order of the ranks.
  /// Throws std::runtime_error if a rank has left.
  virtual std::vector<std::string> all_gather(std::string_view bytes) = 0;
  /// Tells the others why this rank cannot go on. Nothing is exchanged afterwards.
  virtual void leave(std::string_view reason) = 0;
};

/// The ranks that an MPI launcher has started, if there are several and all name the same `task`;
/// otherwise null. Throws InputError if the launcher belongs to another MPI than the build's.
std::shared_ptr<Team> join_mpi_team(std::string_view task);

}  // namespace corbel
