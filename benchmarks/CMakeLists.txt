find_package(PkgConfig REQUIRED)
pkg_check_modules(peers REQUIRED IMPORTED_TARGET ipopt nlopt)

add_executable(bench_corbel)
corbel_sources(bench_corbel corbel)
target_link_libraries(bench_corbel PRIVATE corbel::subsystems)

add_executable(bench_peer)
corbel_sources(bench_peer peers)
target_link_libraries(bench_peer PRIVATE PkgConfig::peers Eigen3::Eigen)

add_custom_target(benchmarks)
add_dependencies(benchmarks bench_corbel bench_peer corbel_command)
