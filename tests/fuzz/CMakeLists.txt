add_library(fuzz_harness OBJECT)
corbel_sources(fuzz_harness harness)
target_link_libraries(fuzz_harness PUBLIC corbel_test_support)
target_link_options(fuzz_harness PUBLIC -fsanitize=fuzzer LINKER:--wrap=posix_spawnp)

# Each NAME.cpp is the libFuzzer program fuzz_NAME. The `fuzz` preset instruments the libraries.
file(GLOB readers CONFIGURE_DEPENDS *.cpp)
foreach(reader IN LISTS readers)
  cmake_path(GET reader STEM name)
  add_executable(fuzz_${name} ${reader})
  corbel_settings(fuzz_${name})
  set_target_properties(fuzz_${name} PROPERTIES UNITY_BUILD OFF)
  target_link_libraries(fuzz_${name} PRIVATE fuzz_harness)
endforeach()
