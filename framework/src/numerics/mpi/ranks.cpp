#include "numerics/mpi/ranks.hpp"

#include <list>

#include "numerics/mpi/library.hpp"

namespace corbel::detail {

#ifdef CORBEL_MPI_LIBRARY

namespace {

class MpiRanks final : public Ranks {
 public:
  MpiRanks() = default;
  MpiRanks(const MpiRanks&) = delete;
  MpiRanks& operator=(const MpiRanks&) = delete;

  ~MpiRanks() override {
    for (Transfer& transfer : outgoing_) {
      mpi_.Wait(&transfer.request, MPI_STATUS_IGNORE);
    }
  }

  [[nodiscard]] int rank() const override { return group_.rank; }
  [[nodiscard]] int size() const override { return group_.size; }

  void send(int to, std::string bytes) override {
    Transfer& transfer = outgoing_.emplace_back(Transfer{{group_.rank, std::move(bytes)}});
    const std::string& held = transfer.message.bytes;
    mpi_.Isend(held.data(), static_cast<int>(held.size()), mpi_.byte, to, 0, group_.communicator,
               &transfer.request);
  }

  std::vector<Message> poll() override {
    while (begin_receiving()) {
    }
    outgoing_.remove_if([&](Transfer& transfer) { return is_complete(transfer); });
    std::vector<Message> arrived;
    incoming_.remove_if([&](Transfer& transfer) {
      const bool complete = is_complete(transfer);
      if (complete) {
        arrived.push_back(std::move(transfer.message));
      }
      return complete;
    });
    return arrived;
  }

 private:
  struct Transfer {
    Message message{};
    MPI_Request request{};
  };

  bool begin_receiving() {
    int found = 0;
    MPI_Status status;
    // The first probe may do no more than fetch what the second one finds.
    for (int attempt = 0; attempt < 2 && found == 0; ++attempt) {
      mpi_.Iprobe(MPI_ANY_SOURCE, 0, group_.communicator, &found, &status);
    }
    if (found == 0) {
      return false;
    }
    int length = 0;
    mpi_.Get_count(&status, mpi_.byte, &length);
    Transfer& transfer =
        incoming_.emplace_back(Transfer{{status.MPI_SOURCE, std::string(length, '\0')}});
    mpi_.Irecv(transfer.message.bytes.data(), length, mpi_.byte, status.MPI_SOURCE, 0,
               group_.communicator, &transfer.request);
    return true;
  }

  bool is_complete(Transfer& transfer) const {
    int complete = 0;
    mpi_.Test(&transfer.request, &complete, MPI_STATUS_IGNORE);
    return complete != 0;
  }

  MpiGroup group_;
  const MpiLibrary& mpi_ = group_.mpi;
  /// Lists, as MPI holds on to the addresses of the bytes.
  std::list<Transfer> outgoing_;
  std::list<Transfer> incoming_;
};

}  // namespace

std::unique_ptr<Ranks> join_ranks() {
  return launched_with_others() ? std::make_unique<MpiRanks>() : nullptr;
}

#else

std::unique_ptr<Ranks> join_ranks() {
  launched_with_others();
  return nullptr;
}

#endif

}  // namespace corbel::detail
