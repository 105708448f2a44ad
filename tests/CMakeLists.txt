if(Catch2_VERSION VERSION_LESS 2.13)
  message(FATAL_ERROR "The tests need Catch2 2.13 or later, and found ${Catch2_VERSION}")
endif()

add_library(corbel_test_support STATIC)
corbel_sources(corbel_test_support support)
set_source_files_properties(support/main.cpp PROPERTIES
  SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -O0)
target_include_directories(corbel_test_support PUBLIC
  . ${PROJECT_SOURCE_DIR}/framework/src ${PROJECT_SOURCE_DIR}/subsystems/src)
target_compile_definitions(corbel_test_support PUBLIC
  CORBEL_SOURCE_DIR="${PROJECT_SOURCE_DIR}" CORBEL_BIN_DIR="${PROJECT_BINARY_DIR}/bin")
target_link_libraries(corbel_test_support PUBLIC corbel::subsystems Catch2::Catch2
  fmt::fmt corbel_header_libraries)

# Each folder that holds *_test.cpp files is one program, test_FOLDER, and one CTest entry.
file(GLOB tests CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*_test.cpp)
list(TRANSFORM tests REPLACE "/.*" "" OUTPUT_VARIABLE suites)
list(REMOVE_DUPLICATES suites)
list(GET suites 0 first_suite)
foreach(suite IN LISTS suites)
  add_executable(test_${suite})
  corbel_sources(test_${suite} ${suite})
  target_link_libraries(test_${suite} PRIVATE corbel_test_support)
  # Optimizing the assertions would take longer than running them.
  target_compile_options(test_${suite} PRIVATE -O0)
  if(suite STREQUAL first_suite)
    target_precompile_headers(test_${suite} PRIVATE support/testing.hpp ${corbel_common_headers})
  else()
    target_precompile_headers(test_${suite} REUSE_FROM test_${first_suite})
  endif()
  add_test(NAME ${suite} COMMAND test_${suite})
endforeach()

# Tests run the command as a user does.
if(TARGET corbel_command)
  foreach(suite cli compatibility frame report steel study truss)
    add_dependencies(test_${suite} corbel_command)
  endforeach()
  add_dependencies(test_docs corbel_command example_strut example_three_bar example_component)
endif()

if(CORBEL_BUILD_FUZZERS)
  add_subdirectory(fuzz)
endif()

find_program(CORBEL_CHROMIUM NAMES chromium google-chrome)
target_compile_definitions(test_report PRIVATE CORBEL_CHROMIUM="${CORBEL_CHROMIUM}")

# The tests on real ranks pass options that only Open MPI's launcher knows.
get_property(mpi_launcher GLOBAL PROPERTY CORBEL_MPIEXEC)
if(mpi_launcher)
  execute_process(COMMAND ${mpi_launcher} --version OUTPUT_VARIABLE mpi_version ERROR_QUIET)
  if(mpi_version MATCHES "Open ?(MPI|RTE)")
    target_compile_definitions(test_study PRIVATE CORBEL_OPEN_MPI_LAUNCHER="${mpi_launcher}")
  endif()
endif()
