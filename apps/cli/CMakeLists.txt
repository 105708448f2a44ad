add_executable(corbel_command)
corbel_sources(corbel_command .)
set_target_properties(corbel_command PROPERTIES OUTPUT_NAME corbel)
target_compile_definitions(corbel_command PRIVATE CORBEL_VERSION="${PROJECT_VERSION}")
target_link_libraries(corbel_command PRIVATE
  corbel::subsystems CLI11::CLI11 fmt::fmt nlohmann_json::nlohmann_json)
