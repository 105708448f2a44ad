add_executable(corbel_command)
corbel_sources(corbel_command .)
set_target_properties(corbel_command PROPERTIES OUTPUT_NAME corbel)
target_compile_definitions(corbel_command PRIVATE CORBEL_VERSION="${PROJECT_VERSION}")
target_link_libraries(corbel_command PRIVATE
  corbel::subsystems CLI11::CLI11 fmt::fmt nlohmann_json::nlohmann_json)
# Optimizing CLI11 takes half a minute and saves a millisecond.
set_source_files_properties(arguments.cpp PROPERTIES
  SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -O0)
