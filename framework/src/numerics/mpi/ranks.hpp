#pragma once

#include <memory>
#include <string>
#include <vector>

namespace corbel::detail {

/// Messages among the processes of a study. No call waits, since waiting in MPI keeps a core busy.
class Ranks {
 public:
  struct Message {
    int from = 0;
    std::string bytes{};
  };

  virtual ~Ranks() = default;

  [[nodiscard]] virtual int rank() const = 0;
  [[nodiscard]] virtual int size() const = 0;

  virtual void send(int to, std::string bytes) = 0;
  /// Moves the traffic along, and returns the messages that have arrived whole.
  virtual std::vector<Message> poll() = 0;
};

/// Joins the other ranks if an MPI launcher started several, and otherwise returns null. Only then
/// is the MPI library loaded. Throws InputError if it cannot be, or if the build has no MPI.
std::unique_ptr<Ranks> join_ranks();

}  // namespace corbel::detail
