# The Debian package that `cpack` makes of an installation.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The efce authors")
set(CPACK_PACKAGE_DESCRIPTION "efce refines a mediator's plan for a game, subgame by subgame and
across MPI ranks. This package holds the program, the C++ library and the manual.")
set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
# No linked library asks for mpirun.
if(EFCE_MPI)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS openmpi-bin)
endif()
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, python3-h5py")
include(CPack)
