# One Boost.Test program for each layer, from every source file in its folder, which mirrors
# the layer's. Each links no more than its own layer does.
find_package(Boost REQUIRED COMPONENTS unit_test_framework)

set(timeout 900)
if(EFCE_SANITIZE)
  set(timeout 2700)
endif()

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(efce_test_support STATIC ${support_sources})
efce_configure(efce_test_support)
target_compile_definitions(efce_test_support PUBLIC BOOST_TEST_DYN_LINK
                           EFCE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(efce_test_support PUBLIC efce_model Boost::unit_test_framework
                      PRIVATE PkgConfig::Clp)

function(efce_suite name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${name}/*.cpp)
  if(NOT sources)
    return()
  endif()
  add_executable(${name}_tests ${sources})
  efce_configure(${name}_tests)
  set_target_properties(${name}_tests PROPERTIES UNITY_BUILD ${EFCE_UNITY} UNITY_BUILD_BATCH_SIZE 0)
  # In one unit g++ takes the sources for headers, and so minds fixtures in unnamed namespaces.
  target_compile_options(${name}_tests PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
  target_link_libraries(${name}_tests PRIVATE efce_test_support ${ARGN})
  # Each file NAME_test.cpp holds the suite NAME_test, which is one ctest test.
  foreach(source ${sources})
    get_filename_component(suite ${source} NAME_WE)
    if(suite MATCHES "_test$")
      add_test(NAME ${name}.${suite} COMMAND ${name}_tests --run_test=${suite})
      set_tests_properties(${name}.${suite} PROPERTIES TIMEOUT ${timeout})
    endif()
  endforeach()
endfunction()

efce_suite(base)
efce_suite(model)
efce_suite(io efce_io)
efce_suite(solvers efce_solvers)
efce_suite(pipeline efce_pipeline)
efce_suite(cli efce_cli)

# Each script in system/ and cluster/ drives the program itself, whose path is its one argument.
# Debian's own interpreter comes first, as it is the one that sees Debian's h5py.
find_program(EFCE_PYTHON python3 HINTS /usr/bin REQUIRED)
set(folders system)
if(EFCE_MPI)
  list(APPEND folders cluster)
endif()
foreach(folder ${folders})
  file(GLOB scripts CONFIGURE_DEPENDS ${folder}/*_test.py)
  foreach(script ${scripts})
    get_filename_component(name ${script} NAME_WE)
    add_test(NAME ${folder}.${name} COMMAND ${EFCE_PYTHON} ${script} $<TARGET_FILE:efce>)
    set_tests_properties(${folder}.${name} PROPERTIES TIMEOUT ${timeout} SKIP_RETURN_CODE 77
                         LABELS ${folder}
                         ENVIRONMENT "PYTHONDONTWRITEBYTECODE=1;EFCE_TEST_MPI=$<BOOL:${EFCE_MPI}>")
  endforeach()
endforeach()
if(EFCE_MPI)
  set_property(TEST cluster.slurm_test APPEND PROPERTY LABELS slurm)
endif()

# ctest starts the costliest first, so that no long suite runs alone at the end.
set_tests_properties(system.reference_test PROPERTIES COST 1000)
