#include "numerics/mpi/library.hpp"

#include <dlfcn.h>

#include <cstdlib>
#include <filesystem>
#include <optional>
#include <string>

#include "corbel/errors.hpp"

namespace corbel::detail {
namespace {

struct Launcher {
  std::string name;
  /// Whether it says that there are several ranks.
  bool has_several;
};

/// Open MPI's launcher and those that speak PMI give the number of ranks; PMIx gives only a rank.
std::optional<Launcher> find_launcher() {
  if (const char* size = std::getenv("OMPI_COMM_WORLD_SIZE")) {
    return std::string_view(size) == "1" ? std::nullopt : std::optional(Launcher{"Open MPI", true});
  }
  if (const char* size = std::getenv("PMI_SIZE")) {
    return std::string_view(size) == "1"
               ? std::nullopt
               : std::optional(Launcher{"MPICH, Intel MPI or Slurm's PMI", true});
  }
  if (const char* rank = std::getenv("PMIX_RANK")) {
    return Launcher{"PMIx", std::string_view(rank) != "0"};
  }
  return {};
}

}  // namespace

#ifndef CORBEL_MPI_LIBRARY

bool launched_with_others() {
  if (find_launcher()) {
    throw InputError(Location{},
                     "this Corbel was built without MPI: run it without the launcher, or install "
                     "MPI (libopenmpi-dev on Debian and Ubuntu) and build it again");
  }
  return false;
}

#else

namespace {

#ifdef OPEN_MPI
constexpr const char* built_with_name = "Open MPI";
#else
constexpr const char* built_with_name = "MPICH or an MPI derived from it";
#endif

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

}  // namespace

bool launched_with_others() { return find_launcher().has_value(); }

void* mpi_address(const char* name) {
  static void* const library = open_mpi_library();
  void* const symbol = ::dlsym(library, name);
  if (symbol == nullptr) {
    throw InputError(Location{}, std::string("the MPI library lacks ") + name);
  }
  return symbol;
}

// Under a foreign launcher, each process finds itself alone.
MpiGroup::MpiGroup() : mpi(running_mpi()) {
  mpi.Comm_rank(mpi.world, &rank);
  mpi.Comm_size(mpi.world, &size);
  if (const auto launcher = find_launcher(); size == 1 && launcher && launcher->has_several) {
    throw InputError(Location{}, "the launcher is that of " + launcher->name +
                                     ", but this Corbel was built with " + built_with_name + " (" +
                                     CORBEL_MPI_LIBRARY +
                                     "): use that MPI's mpirun, or build again with the other");
  }
  mpi.Comm_dup(mpi.world, &communicator);
}

MpiGroup::~MpiGroup() { mpi.Comm_free(&communicator); }

#endif

}  // namespace corbel::detail
