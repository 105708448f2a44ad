find_package(PkgConfig REQUIRED)
pkg_check_modules(ipopt REQUIRED IMPORTED_TARGET ipopt)
pkg_check_modules(nlopt REQUIRED IMPORTED_TARGET nlopt)

add_executable(bench_corbel)
corbel_sources(bench_corbel corbel)
target_link_libraries(bench_corbel PRIVATE corbel::subsystems)

add_executable(bench_peer)
corbel_sources(bench_peer peers)
target_link_libraries(bench_peer PRIVATE PkgConfig::ipopt PkgConfig::nlopt Eigen3::Eigen)

add_executable(bench_subproblem)
corbel_sources(bench_subproblem subproblem)
target_include_directories(bench_subproblem PRIVATE ${PROJECT_SOURCE_DIR}/framework/src)
target_link_libraries(bench_subproblem PRIVATE corbel::corbel fmt::fmt corbel_header_libraries)

add_executable(bench_stiffness)
corbel_sources(bench_stiffness stiffness)
target_include_directories(bench_stiffness PRIVATE
  ${PROJECT_SOURCE_DIR}/framework/src ${PROJECT_SOURCE_DIR}/subsystems/src)
target_link_libraries(bench_stiffness PRIVATE corbel::subsystems fmt::fmt corbel_header_libraries)

add_custom_target(benchmarks)
add_dependencies(benchmarks bench_corbel bench_peer bench_stiffness bench_subproblem corbel_command)

# Debian's Ipopt is from 2014. The casadi wheel has a current one, with its headers.
set(CORBEL_CASADI "" CACHE PATH "The folder of an installed casadi wheel")
if(CORBEL_CASADI)
  add_executable(bench_current_peer EXCLUDE_FROM_ALL)
  corbel_sources(bench_current_peer peers)
  target_include_directories(bench_current_peer SYSTEM PRIVATE ${CORBEL_CASADI}/include/coin-or)
  target_link_libraries(bench_current_peer PRIVATE
    ${CORBEL_CASADI}/libipopt.so PkgConfig::nlopt Eigen3::Eigen)
  add_dependencies(benchmarks bench_current_peer)
endif()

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
