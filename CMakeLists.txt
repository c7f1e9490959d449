cmake_minimum_required(VERSION 3.18)
file(STRINGS include/efce/version.hpp version_line REGEX "kVersion")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version_line}")
project(efce VERSION ${version} LANGUAGES C CXX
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
  add_subdirectory(${layer})
endforeach()

if(EFCE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(EFCE_BENCH)
  add_subdirectory(bench)
endif()
