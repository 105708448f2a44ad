#include "study/mpi.hpp"

#include <cstdlib>
#include <string_view>

#include "corbel/errors.hpp"

#ifdef CORBEL_MPI_LIBRARY
#include <dlfcn.h>
#include <mpi.h>

#include <filesystem>
#include <list>
#endif

namespace corbel::detail {
namespace {

/// Open MPI's launcher and those that speak PMI give the number of ranks; PMIx gives only a rank.
bool launched_with_others() {
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}) {
    if (const char* size = std::getenv(name)) {
      return std::string_view(size) != "1";
    }
  }
  return std::getenv("PMIX_RANK") != nullptr;
}

#ifdef CORBEL_MPI_LIBRARY

/// The library that the build found, by its bare name first so that a cluster's own paths count.
void* open_mpi_library() {
  const std::filesystem::path built_with = CORBEL_MPI_LIBRARY;
  for (const std::filesystem::path& name : {built_with.filename(), built_with}) {
    if (void* library = ::dlopen(name.c_str(), RTLD_NOW | RTLD_GLOBAL)) {
      return library;
    }
  }
  throw InputError(Location{}, std::string("cannot load the MPI library: ") + ::dlerror());
}

template <class Pointer>
Pointer mpi_symbol(const char* name) {
  static void* const library = open_mpi_library();
  void* const symbol = ::dlsym(library, name);
  if (symbol == nullptr) {
    throw InputError(Location{}, std::string("the MPI library lacks ") + name);
  }
  return reinterpret_cast<Pointer>(symbol);
}

/// The part of MPI that is used. Its calls are not checked, as a failed one ends the whole job.
struct MpiLibrary {
#define CORBEL_MPI_FUNCTION(name)                                                \
  /* NOLINTNEXTLINE(bugprone-macro-parentheses): it is a name being declared. */ \
  decltype(&MPI_##name) name = mpi_symbol<decltype(&MPI_##name)>("MPI_" #name)
  CORBEL_MPI_FUNCTION(Initialized);
  CORBEL_MPI_FUNCTION(Init_thread);
  CORBEL_MPI_FUNCTION(Finalized);
  CORBEL_MPI_FUNCTION(Finalize);
  CORBEL_MPI_FUNCTION(Comm_dup);
  CORBEL_MPI_FUNCTION(Comm_free);
  CORBEL_MPI_FUNCTION(Comm_rank);
  CORBEL_MPI_FUNCTION(Comm_size);
  CORBEL_MPI_FUNCTION(Isend);
  CORBEL_MPI_FUNCTION(Iprobe);
  CORBEL_MPI_FUNCTION(Get_count);
  CORBEL_MPI_FUNCTION(Irecv);
  CORBEL_MPI_FUNCTION(Test);
  CORBEL_MPI_FUNCTION(Wait);
#undef CORBEL_MPI_FUNCTION

#ifdef OPEN_MPI  // Its handles are the addresses of objects in the library.
  MPI_Comm world = mpi_symbol<MPI_Comm>("ompi_mpi_comm_world");
  MPI_Datatype byte = mpi_symbol<MPI_Datatype>("ompi_mpi_byte");
#else
  MPI_Comm world = MPI_COMM_WORLD;
  MPI_Datatype byte = MPI_BYTE;
#endif
};

/// Starts MPI, to end with the process, unless the program has started it itself.
const MpiLibrary& running_mpi() {
  static const MpiLibrary mpi;
  int started = 0;
  mpi.Initialized(&started);
  if (started == 0) {
    int provided = 0;
    mpi.Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    std::atexit([] {
      int ended = 0;
      mpi.Finalized(&ended);
      if (ended == 0) {
        mpi.Finalize();
      }
    });
  }
  return mpi;
}

class MpiRanks final : public Ranks {
 public:
  MpiRanks() {
    mpi_.Comm_dup(mpi_.world, &group_);
    mpi_.Comm_rank(group_, &rank_);
    mpi_.Comm_size(group_, &size_);
  }
  MpiRanks(const MpiRanks&) = delete;
  MpiRanks& operator=(const MpiRanks&) = delete;

  ~MpiRanks() override {
    for (Transfer& transfer : outgoing_) {
      mpi_.Wait(&transfer.request, MPI_STATUS_IGNORE);
    }
    mpi_.Comm_free(&group_);
  }

  [[nodiscard]] int rank() const override { return rank_; }
  [[nodiscard]] int size() const override { return size_; }

  void send(int to, std::string bytes) override {
    Transfer& transfer = outgoing_.emplace_back(Transfer{{rank_, std::move(bytes)}});
    const std::string& held = transfer.message.bytes;
    mpi_.Isend(held.data(), static_cast<int>(held.size()), mpi_.byte, to, 0, group_,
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
      mpi_.Iprobe(MPI_ANY_SOURCE, 0, group_, &found, &status);
    }
    if (found == 0) {
      return false;
    }
    int length = 0;
    mpi_.Get_count(&status, mpi_.byte, &length);
    Transfer& transfer =
        incoming_.emplace_back(Transfer{{status.MPI_SOURCE, std::string(length, '\0')}});
    mpi_.Irecv(transfer.message.bytes.data(), length, mpi_.byte, status.MPI_SOURCE, 0, group_,
               &transfer.request);
    return true;
  }

  bool is_complete(Transfer& transfer) const {
    int complete = 0;
    mpi_.Test(&transfer.request, &complete, MPI_STATUS_IGNORE);
    return complete != 0;
  }

  const MpiLibrary& mpi_ = running_mpi();
  MPI_Comm group_{};
  int rank_ = 0;
  int size_ = 1;
  /// Lists, as MPI holds on to the addresses of the bytes.
  std::list<Transfer> outgoing_;
  std::list<Transfer> incoming_;
};

#endif

}  // namespace

std::unique_ptr<Ranks> join_ranks() {
  if (!launched_with_others()) {
    return nullptr;
  }
#ifdef CORBEL_MPI_LIBRARY
  return std::make_unique<MpiRanks>();
#else
  throw InputError(Location{},
                   "this Corbel was built without MPI: run it without the launcher, or install "
                   "MPI (libopenmpi-dev on Debian and Ubuntu) and build it again");
#endif
}

}  // namespace corbel::detail
