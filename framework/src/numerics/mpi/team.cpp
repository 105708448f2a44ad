#include "corbel/team.hpp"

#include <algorithm>
#include <chrono>
#include <climits>
#include <cstdint>
#include <stdexcept>
#include <thread>

#include "numerics/mpi/library.hpp"

namespace corbel {

#ifdef CORBEL_MPI_LIBRARY

namespace {

class MpiTeam final : public Team {
 public:
  ~MpiTeam() override {
    if (!is_over_) {
      exchange("it has ended", true);
    }
  }

  [[nodiscard]] int rank() const override { return group_.rank; }
  [[nodiscard]] int size() const override { return group_.size; }

  std::vector<std::string> all_gather(std::string_view bytes) override {
    std::vector<std::string> all = is_over_ ? std::vector<std::string>() : exchange(bytes, false);
    if (is_over_) {
      throw std::runtime_error(why_over_);
    }
    return all;
  }

  void leave(std::string_view reason) override {
    if (!is_over_) {
      exchange(reason, true);
    }
  }

 private:
  struct Header {
    std::int64_t length;
    std::int64_t leaves;
  };

  /// Waiting in MPI keeps a core busy, which the analyses of other ranks may need.
  void wait_for(MPI_Request& request) const {
    using namespace std::chrono_literals;
    const auto began = std::chrono::steady_clock::now();
    for (int complete = 0;
         group_.mpi.Test(&request, &complete, MPI_STATUS_IGNORE), complete == 0;) {
      if (std::chrono::steady_clock::now() - began > 2ms) {
        std::this_thread::sleep_for(100us);
      }
    }
  }

  std::vector<std::string> exchange(std::string_view bytes, bool leaves) {
    const detail::MpiLibrary& mpi = group_.mpi;
    const Header own{std::ssize(bytes), leaves ? 1 : 0};
    std::vector<Header> headers(size());
    MPI_Request request{};
    mpi.Iallgather(&own, sizeof(own), mpi.byte, headers.data(), sizeof(own), mpi.byte,
                   group_.communicator, &request);
    wait_for(request);

    std::vector<int> lengths;
    std::vector<int> starts;
    std::int64_t total = 0;
    for (const Header& header : headers) {
      starts.push_back(static_cast<int>(total));
      lengths.push_back(static_cast<int>(header.length));
      total += header.length;
    }
    if (total > INT_MAX) {
      is_over_ = true;
      why_over_ = "the ranks would have to exchange more than 2 GB at once";
      return {};
    }
    std::string joined(total, '\0');
    mpi.Iallgatherv(bytes.data(), lengths[rank()], mpi.byte, joined.data(), lengths.data(),
                    starts.data(), mpi.byte, group_.communicator, &request);
    wait_for(request);

    std::vector<std::string> all;
    for (int k = 0; k < size(); ++k) {
      all.push_back(joined.substr(starts[k], lengths[k]));
      if (headers[k].leaves != 0 && !is_over_) {
        is_over_ = true;
        why_over_ = "rank " + std::to_string(k) + " has left the solve: " + all.back();
      }
    }
    return all;
  }

  detail::MpiGroup group_;
  bool is_over_ = false;
  std::string why_over_;
};

}  // namespace

std::shared_ptr<Team> join_mpi_team(std::string_view task) {
  if (!detail::launched_with_others()) {
    return nullptr;
  }
  const auto team = std::make_shared<MpiTeam>();
  const std::vector<std::string> tasks = team->all_gather(task);
  const bool is_shared =
      std::ranges::all_of(tasks, [&](const auto& other) { return other == task; });
  return is_shared && team->size() > 1 ? team : nullptr;
}

#else

std::shared_ptr<Team> join_mpi_team(std::string_view /*task*/) { return nullptr; }

#endif

}  // namespace corbel
