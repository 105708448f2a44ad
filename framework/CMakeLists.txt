add_library(corbel STATIC)
add_library(corbel::corbel ALIAS corbel)
corbel_sources(corbel src)
target_include_directories(corbel
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  PRIVATE src)
target_link_libraries(corbel PRIVATE
  TBB::tbb Eigen3::Eigen Boost::headers fmt::fmt
  nlohmann_json::nlohmann_json tomlplusplus::tomlplusplus)
