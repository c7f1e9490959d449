# Builds the efce program and library. docs/install.md lists the options.
cmake_minimum_required(VERSION 3.18)
file(STRINGS include/efce/version.hpp version_line REGEX "kVersion")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version_line}")
project(efce VERSION ${version} LANGUAGES C CXX
        DESCRIPTION "Safe subgame refinement of extensive-form correlated equilibria")

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" EFCE_TOP_LEVEL)
option(EFCE_MPI "Let several processes share a job: ON, OFF, or AUTO if MPI is found" ON)
option(EFCE_BINDINGS "Build the module of the Python package" OFF)
option(EFCE_TESTS "Build the test suites" OFF)
option(EFCE_BENCH "Build the benchmarks" OFF)
option(EFCE_WERROR "Treat warnings as errors" OFF)
option(EFCE_INSTALL "Add the rules for installing" ${EFCE_TOP_LEVEL})
# A compiler cache does better file by file.
string(COMPARE EQUAL "${CMAKE_CXX_COMPILER_LAUNCHER}" "" uncached)
option(EFCE_UNITY "Compile each folder of io/, pipeline/ and cli/, and each test program, as one unit"
       ${uncached})
set(EFCE_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined or thread")
set(EFCE_SANITIZE_LEVEL -O1 CACHE STRING "How far a build with sanitizers is optimised")

if(EFCE_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(cmake/Dependencies.cmake)
include(cmake/Targets.cmake)

# The layers, in the order in which they may include one another.
set(EFCE_LAYERS base model solvers io pipeline cli)
foreach(layer ${EFCE_LAYERS})
  add_subdirectory(${layer})
endforeach()
include(cmake/Library.cmake)

if(EFCE_BINDINGS)
  add_subdirectory(python)
endif()
if(EFCE_BENCH)
  add_subdirectory(bench)
endif()
if(EFCE_TESTS)
  enable_testing()
  # Optimising the tests' own code takes longer than running it.
  set(efce_optimisation -O0)
  add_subdirectory(tests)
endif()

if(EFCE_INSTALL)
  include(cmake/Install.cmake)
  if(EFCE_TOP_LEVEL)
    include(cmake/Package.cmake)
  endif()
endif()
