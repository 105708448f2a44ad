find_package(PkgConfig REQUIRED)
pkg_check_modules(peers REQUIRED IMPORTED_TARGET ipopt nlopt)

add_executable(bench_corbel)
corbel_sources(bench_corbel corbel)
target_link_libraries(bench_corbel PRIVATE corbel::subsystems)

add_executable(bench_peer)
corbel_sources(bench_peer peers)
target_link_libraries(bench_peer PRIVATE PkgConfig::peers Eigen3::Eigen)

add_executable(bench_subproblem)
corbel_sources(bench_subproblem subproblem)
target_include_directories(bench_subproblem PRIVATE ${PROJECT_SOURCE_DIR}/framework/src)
target_link_libraries(bench_subproblem PRIVATE corbel::corbel fmt::fmt corbel_header_libraries)

add_custom_target(benchmarks)
add_dependencies(benchmarks bench_corbel bench_peer bench_subproblem corbel_command)

# CHOLMOD's supernodal part is under the GPL, so this program is built only on request.
find_path(CHOLMOD_INCLUDE_DIR cholmod.h PATH_SUFFIXES suitesparse)
find_library(CHOLMOD_LIBRARY cholmod)
find_library(MUMPS_LIBRARY dmumps_seq)
if(CHOLMOD_INCLUDE_DIR AND CHOLMOD_LIBRARY AND MUMPS_LIBRARY)
  add_executable(bench_factorization EXCLUDE_FROM_ALL)
  corbel_sources(bench_factorization factorization)
  target_include_directories(bench_factorization PRIVATE ${PROJECT_SOURCE_DIR}/framework/src)
  target_include_directories(bench_factorization SYSTEM PRIVATE ${CHOLMOD_INCLUDE_DIR})
  target_link_libraries(bench_factorization PRIVATE
    corbel::corbel fmt::fmt ${CHOLMOD_LIBRARY} ${MUMPS_LIBRARY})
endif()
