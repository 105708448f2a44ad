find_package(Python 3.11 QUIET COMPONENTS Interpreter Development.Module)
if(NOT Python_FOUND)
  message(FATAL_ERROR "Corbel needs Python 3.11 or later, with its headers. On Debian or Ubuntu, run\n"
    "  sudo apt-get install python3-dev")
endif()
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
  OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

# The build tree holds a working package: PYTHONPATH=build/PRESET/python
set(package ${PROJECT_BINARY_DIR}/python/corbel)
file(MAKE_DIRECTORY ${package})
file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/corbel corbel/*.py corbel/py.typed)
foreach(module IN LISTS modules)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/corbel/${module} ${package}/${module} SYMBOLIC)
endforeach()
file(CREATE_LINK ${PROJECT_BINARY_DIR}/bin ${package}/bin SYMBOLIC)

nanobind_add_module(corbel_python NB_SUPPRESS_WARNINGS)
corbel_sources(corbel_python src)
set_target_properties(corbel_python PROPERTIES
  OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package} UNITY_BUILD ON)
target_compile_definitions(corbel_python PRIVATE CORBEL_VERSION="${PROJECT_VERSION}")
target_link_libraries(corbel_python PRIVATE corbel::subsystems)
# Another extension in the process may hold its own Eigen, Boost or fmt.
target_link_options(corbel_python PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:--exclude-libs,ALL>)

nanobind_add_stub(corbel_python_stub
  MODULE _core PYTHON_PATH ${package} OUTPUT ${package}/_core.pyi DEPENDS corbel_python)

if(SKBUILD)
  install(TARGETS corbel_python DESTINATION corbel)
  install(FILES ${package}/_core.pyi DESTINATION corbel)
  install(TARGETS corbel_command DESTINATION corbel/bin)
endif()
