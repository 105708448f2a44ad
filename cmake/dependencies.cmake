# Finds a package, or else notes the Debian package that holds it.
macro(corbel_find name debian_package)
  find_package(${name} QUIET CONFIG)
  if(NOT ${name}_FOUND)
    list(APPEND missing_packages ${debian_package})
  endif()
endmacro()

set(missing_packages "")
corbel_find(TBB libtbb-dev)
corbel_find(Eigen3 libeigen3-dev)
corbel_find(Boost libboost-dev)
corbel_find(fmt libfmt-dev)
corbel_find(nlohmann_json nlohmann-json3-dev)
corbel_find(tomlplusplus libtomlplusplus-dev)
if(CORBEL_BUILD_COMMAND)
  corbel_find(CLI11 libcli11-dev)
endif()
if(CORBEL_BUILD_TESTS)
  corbel_find(Catch2 catch2)
endif()
if(missing_packages)
  list(JOIN missing_packages " " missing_packages)
  message(FATAL_ERROR "Corbel needs libraries that were not found. On Debian or Ubuntu, run\n"
    "  sudo apt-get install ${missing_packages}\n")
endif()

if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "Corbel needs Eigen 3.4 or later, and found ${Eigen3_VERSION}")
endif()
if(Boost_VERSION VERSION_LESS 1.74)
  message(FATAL_ERROR "Corbel needs Boost 1.74 or later, and found ${Boost_VERSION}")
endif()

# What is compiled into Corbel, so that a program which uses Corbel does not need it.
add_library(corbel_header_libraries INTERFACE)
target_link_libraries(corbel_header_libraries INTERFACE
  Eigen3::Eigen Boost::headers nlohmann_json::nlohmann_json)
# Eigen allocates and packs matrices to suit the compiler's flags. In a namespace of its own, this
# copy cannot be merged at link time with that of a program compiled with other flags.
target_compile_definitions(corbel_header_libraries INTERFACE Eigen=corbel_eigen)
