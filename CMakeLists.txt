cmake_minimum_required(VERSION 3.18)
project(efce VERSION 1.0.0 LANGUAGES C CXX
        DESCRIPTION "Safe subgame refinement of extensive-form correlated equilibria")

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" EFCE_TOP_LEVEL)
option(EFCE_TESTS "Build the test suites" OFF)
option(EFCE_BENCH "Build the benchmarks" OFF)
option(EFCE_WERROR "Treat warnings as errors" OFF)
set(EFCE_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(EFCE_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(cmake/Dependencies.cmake)
include(cmake/Targets.cmake)

# The layers, in the order in which they may include one another.
foreach(layer model solvers io pipeline cli)
  if(EXISTS ${PROJECT_SOURCE_DIR}/${layer}/CMakeLists.txt)
    add_subdirectory(${layer})
  endif()
endforeach()

if(EFCE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(EFCE_BENCH)
  add_subdirectory(bench)
endif()
