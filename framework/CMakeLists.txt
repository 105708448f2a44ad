add_library(corbel STATIC)
add_library(corbel::corbel ALIAS corbel)
corbel_sources(corbel src)
target_include_directories(corbel
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  PRIVATE src)
target_link_libraries(corbel PRIVATE
  TBB::tbb fmt::fmt tomlplusplus::tomlplusplus $<BUILD_INTERFACE:corbel_header_libraries>)
