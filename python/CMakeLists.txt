# The extension module of the Python package. pip builds it, through scikit-build-core.
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
                OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS bindings/*.cpp)
# With a domain of its own, our translation of exceptions does not apply to other modules.
nanobind_add_module(_core NB_DOMAIN efce NB_STATIC NB_SUPPRESS_WARNINGS ${sources})
efce_configure(_core)
set_target_properties(_core PROPERTIES UNITY_BUILD ${EFCE_UNITY})
target_link_libraries(_core PRIVATE efce_cli)
# Other modules in the process, such as OpenSpiel's, have their own copies of some of our libraries.
target_link_options(_core PRIVATE LINKER:--exclude-libs,ALL)

# On a cluster, MPI and HDF5 often lie outside the system's folders.
set_target_properties(_core efce PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS _core DESTINATION efce)
install(TARGETS efce DESTINATION efce/bin)
