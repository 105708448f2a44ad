# Parsing these takes longer than most of the project's files do.
set(corbel_common_headers <algorithm> <any> <array> <chrono> <cmath> <filesystem> <functional> <map>
  <memory> <numeric> <optional> <random> <set> <span> <sstream> <unordered_map> <vector> <fmt/core.h>)

# Gives a target every source file under a folder, and the project's compiler settings.
# In a unity build, each folder is one translation unit.
function(corbel_sources target folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  target_sources(${target} PRIVATE ${sources})
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH parent)
    cmake_path(RELATIVE_PATH parent BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
    string(MAKE_C_IDENTIFIER ${parent} group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  corbel_settings(${target})
endfunction()

function(corbel_settings target)
  target_compile_features(${target} PUBLIC cxx_std_20)
  set_target_properties(${target} PROPERTIES
    CXX_EXTENSIONS OFF
    POSITION_INDEPENDENT_CODE ON
    COMPILE_WARNING_AS_ERROR ${CORBEL_WARNINGS_AS_ERRORS})
  if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
    # No contraction: results must not depend on whether the processor has fused multiply-add.
    target_compile_options(${target} PRIVATE
      -Wall -Wextra -Wpedantic -Wno-psabi -ffp-contract=off -fno-math-errno -fno-trapping-math)
  endif()
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # GCC gives these warnings falsely: in std::string, in Eigen and in unity builds.
    target_compile_options(${target} PRIVATE -fno-semantic-interposition -fvect-cost-model=dynamic
      -Wno-restrict -Wno-maybe-uninitialized -Wno-subobject-linkage)
  endif()
endfunction()
