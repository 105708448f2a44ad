add_library(corbel STATIC)
add_library(corbel::corbel ALIAS corbel)
corbel_sources(corbel src)
target_include_directories(corbel
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  PRIVATE src)
target_link_libraries(corbel PRIVATE
  TBB::tbb fmt::fmt tomlplusplus::tomlplusplus corbel::metis corbel::utf8proc
  $<BUILD_INTERFACE:corbel_header_libraries>)

file(GLOB report_assets CONFIGURE_DEPENDS src/io/report/assets/*)
add_custom_command(OUTPUT report_assets.cpp
  COMMAND ${CMAKE_COMMAND} -DFOLDER=${CMAKE_CURRENT_SOURCE_DIR}/src/io/report/assets
    -DOUTPUT=report_assets.cpp -P ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
  DEPENDS ${report_assets} ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
  VERBATIM)
target_sources(corbel PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/report_assets.cpp)

include(${PROJECT_SOURCE_DIR}/cmake/mpi.cmake)
