# A user's project. scripts/test-install builds it outside the checkout, beside the examples.
cmake_minimum_required(VERSION 3.25)
project(three_bar LANGUAGES CXX)

if(CORBEL_URL)
  include(FetchContent)
  FetchContent_Declare(corbel GIT_REPOSITORY ${CORBEL_URL} GIT_TAG ${CORBEL_COMMIT})
  FetchContent_MakeAvailable(corbel)
else()
  find_package(corbel 0.1 REQUIRED)
endif()

add_executable(three_bar three_bar.cpp)
target_link_libraries(three_bar PRIVATE corbel::corbel corbel::subsystems)
target_compile_options(three_bar PRIVATE -march=native)

find_package(Eigen3 REQUIRED NO_MODULE)
add_executable(own_eigen own_eigen.cpp)
target_link_libraries(own_eigen PRIVATE corbel::subsystems Eigen3::Eigen)
target_compile_options(own_eigen PRIVATE -march=native)
