#pragma once

#ifdef CORBEL_MPI_LIBRARY
#include <mpi.h>
#endif

namespace corbel::detail {

/// Whether an MPI launcher has started several ranks. Throws InputError if so and the build has no
/// MPI.
bool launched_with_others();

#ifdef CORBEL_MPI_LIBRARY

/// Loads the library on first use. Throws InputError.
void* mpi_address(const char* name);

/// The part of MPI that is used. Its calls are not checked, as a failed one ends the whole job.
struct MpiLibrary {
#define CORBEL_MPI_FUNCTION(name)                                                \
  /* NOLINTNEXTLINE(bugprone-macro-parentheses): it is a name being declared. */ \
  decltype(&MPI_##name) name = reinterpret_cast<decltype(&MPI_##name)>(mpi_address("MPI_" #name))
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
  CORBEL_MPI_FUNCTION(Iallgather);
  CORBEL_MPI_FUNCTION(Iallgatherv);
  CORBEL_MPI_FUNCTION(Test);
  CORBEL_MPI_FUNCTION(Wait);
#undef CORBEL_MPI_FUNCTION

#ifdef OPEN_MPI  // Its handles are the addresses of objects in the library.
  MPI_Comm world = static_cast<MPI_Comm>(mpi_address("ompi_mpi_comm_world"));
  MPI_Datatype byte = static_cast<MPI_Datatype>(mpi_address("ompi_mpi_byte"));
#else
  MPI_Comm world = MPI_COMM_WORLD;
  MPI_Datatype byte = MPI_BYTE;
#endif
};

/// All the launcher's ranks, as a communicator of its own.
class MpiGroup {
 public:
  /// Starts MPI, to end with the process, unless the program has started it itself.
  /// Throws InputError if the launcher belongs to another MPI.
  MpiGroup();
  MpiGroup(const MpiGroup&) = delete;
  MpiGroup& operator=(const MpiGroup&) = delete;
  ~MpiGroup();

  const MpiLibrary& mpi;
  MPI_Comm communicator{};
  int rank = 0;
  int size = 1;
};

#endif

}  // namespace corbel::detail
