# A project of your own that uses efce: installed, or fetched if EFCE_REPOSITORY is given.
cmake_minimum_required(VERSION 3.18)
set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type")
project(custom_game LANGUAGES CXX)

set(EFCE_REPOSITORY "" CACHE STRING "The git URL to fetch efce from")
set(EFCE_TAG main CACHE STRING "The branch, tag or commit to fetch")
if(EFCE_REPOSITORY)
  include(FetchContent)
  FetchContent_Declare(efce GIT_REPOSITORY ${EFCE_REPOSITORY} GIT_TAG ${EFCE_TAG})
  FetchContent_MakeAvailable(efce)
else()
  find_package(efce 1.1 REQUIRED)
endif()

add_library(inspection STATIC inspection.cpp)
target_link_libraries(inspection PUBLIC efce::efce)

add_executable(refine_inspection refine.cpp)
target_link_libraries(refine_inspection PRIVATE inspection)

add_executable(in_memory in_memory.cpp)
target_link_libraries(in_memory PRIVATE inspection)

add_executable(efce_inspection command.cpp)
target_link_libraries(efce_inspection PRIVATE inspection)
