# MPI is compiled against but never linked: Corbel loads the library when a launcher started it.
option(CORBEL_USE_MPI "Let solves and studies run on MPI ranks, if MPI is installed" ON)
if(CORBEL_USE_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI QUIET COMPONENTS CXX)
endif()
if(CORBEL_USE_MPI AND MPI_CXX_FOUND)
  set(mpi_libraries ${MPI_CXX_LIBRARIES})
  list(FILTER mpi_libraries INCLUDE REGEX "/libmpi(ch)?\\.(so|dylib)$")
endif()

if(mpi_libraries)
  list(GET mpi_libraries 0 mpi_library)
  file(REAL_PATH ${mpi_library} mpi_library)
  # Keep the major version alone: libmpi.so.40 outlasts an update, and libmpi.so.40.30.4 does not.
  string(REGEX REPLACE "(\\.so\\.[0-9]+)[.0-9]*$" "\\1" mpi_library ${mpi_library})
  list(TRANSFORM MPI_CXX_INCLUDE_DIRS PREPEND -isystem OUTPUT_VARIABLE mpi_flags)
  set_source_files_properties(
    src/numerics/mpi/library.cpp src/numerics/mpi/ranks.cpp src/numerics/mpi/team.cpp PROPERTIES
    COMPILE_DEFINITIONS "CORBEL_MPI_LIBRARY=\"${mpi_library}\";${MPI_CXX_COMPILE_DEFINITIONS}"
    COMPILE_OPTIONS "${mpi_flags}")
  target_link_libraries(corbel PRIVATE ${CMAKE_DL_LIBS})
  set_property(GLOBAL PROPERTY CORBEL_MPIEXEC ${MPIEXEC_EXECUTABLE})
  message(STATUS "Solves and studies can run on MPI: ${mpi_library}")
else()
  message(STATUS "Solves and studies run without MPI")
endif()
