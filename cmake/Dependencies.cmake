# The libraries that efce is built on. Debian 12 and conda-forge have a package for each.

# Finds a CMake package of at least some version. Asking `find_package` for the version would also
# refuse the later major versions of some.
macro(efce_require package least)
  find_package(${package} REQUIRED ${ARGN})
  if(${package}_VERSION AND ${package}_VERSION VERSION_LESS ${least})
    message(FATAL_ERROR "efce needs ${package} ${least} or later, but found ${${package}_VERSION}. "
                        "docs/install.md says how to get it without root.")
  endif()
endmacro()

if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 11)
  message(FATAL_ERROR "efce needs g++ 11 or later, but found ${CMAKE_CXX_COMPILER_VERSION}.")
endif()

if(EFCE_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI 3.0 COMPONENTS CXX)
  if(NOT MPI_CXX_FOUND AND EFCE_MPI STREQUAL "AUTO")
    set(EFCE_MPI OFF)
  elseif(NOT MPI_CXX_FOUND)
    message(FATAL_ERROR "efce found no MPI 3.0 or later. Install one, or give -DEFCE_MPI=OFF.")
  endif()
endif()
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(Threads REQUIRED)
find_package(Iconv REQUIRED)
# Only its headers. Newer releases of CMake would look for a package file, which those alone lack.
if(POLICY CMP0167)
  cmake_policy(SET CMP0167 OLD)
endif()
find_package(Boost 1.66 REQUIRED)
efce_require(HDF5 1.10.0 COMPONENTS C)
efce_require(fmt 9.0)
efce_require(yaml-cpp 0.7)
efce_require(nlohmann_json 3.9)
efce_require(CLI11 2.1)
efce_require(hwy 1.0)
find_package(PkgConfig REQUIRED)
pkg_check_modules(Clp REQUIRED IMPORTED_TARGET clp>=1.17 coinutils)
pkg_check_modules(xxHash REQUIRED IMPORTED_TARGET libxxhash>=0.8)

# Before 0.8 the target had no namespace.
add_library(efce_yaml INTERFACE)
target_link_libraries(efce_yaml INTERFACE
                      $<IF:$<TARGET_EXISTS:yaml-cpp::yaml-cpp>,yaml-cpp::yaml-cpp,yaml-cpp>)

# efce makes no parallel call of HDF5, but the headers of a parallel build include mpi.h.
add_library(efce_hdf5 INTERFACE)
target_include_directories(efce_hdf5 SYSTEM INTERFACE ${HDF5_INCLUDE_DIRS})
target_link_libraries(efce_hdf5 INTERFACE ${HDF5_C_LIBRARIES})
find_file(EFCE_HDF5_CONFIG NAMES H5pubconf-64.h H5pubconf.h HINTS ${HDF5_INCLUDE_DIRS} NO_DEFAULT_PATH)
find_file(EFCE_HDF5_CONFIG NAMES H5pubconf-64.h H5pubconf.h REQUIRED)
file(STRINGS ${EFCE_HDF5_CONFIG} hdf5_features REGEX "^#define H5_HAVE_(PARALLEL|FILTER_DEFLATE) ")
if(NOT hdf5_features MATCHES "DEFLATE")
  message(FATAL_ERROR "The HDF5 of ${EFCE_HDF5_CONFIG} was built without zlib, so it lacks the "
                      "deflate filter that run folders use. Set HDF5_ROOT to another.")
endif()
if(hdf5_features MATCHES "PARALLEL")
  if(NOT EFCE_MPI)
    message(FATAL_ERROR "The HDF5 of ${EFCE_HDF5_CONFIG} is a parallel one, which needs MPI. Set "
                        "HDF5_ROOT to a serial one, or turn EFCE_MPI on.")
  endif()
  target_link_libraries(efce_hdf5 INTERFACE MPI::MPI_CXX)
endif()
# Looked up afresh each time, as HDF5_ROOT may change.
unset(EFCE_HDF5_CONFIG CACHE)
