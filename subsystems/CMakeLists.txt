add_library(corbel_subsystems STATIC)
add_library(corbel::subsystems ALIAS corbel_subsystems)
corbel_sources(corbel_subsystems src)
target_include_directories(corbel_subsystems
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  PRIVATE src ${PROJECT_SOURCE_DIR}/framework/src)
target_link_libraries(corbel_subsystems
  PUBLIC corbel::corbel
  PRIVATE fmt::fmt $<BUILD_INTERFACE:corbel_header_libraries>)
