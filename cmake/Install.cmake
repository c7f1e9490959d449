# What `cmake --install` puts where.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

# On a cluster, MPI and HDF5 often lie outside the system's folders.
set_target_properties(efce efce_library PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS efce)
install(TARGETS efce_library EXPORT efce INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/efce TYPE INCLUDE)

# The library has no public dependency, so its export file is the whole package.
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/efce)
install(EXPORT efce NAMESPACE efce:: FILE efceConfig.cmake DESTINATION ${package_folder})
write_basic_package_version_file(efceConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/efceConfigVersion.cmake DESTINATION ${package_folder})

set(completion ${PROJECT_BINARY_DIR}/completion.bash)
install(CODE "
  execute_process(COMMAND \"$<TARGET_FILE:efce>\" completion bash
                  OUTPUT_FILE \"${completion}\" RESULT_VARIABLE failed)
  if(failed)
    message(FATAL_ERROR \"efce completion bash failed: \${failed}\")
  endif()")
install(FILES ${completion} RENAME efce
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)

# Not beside the manual, which slim container images leave out.
install(FILES Makefile.cluster DESTINATION ${CMAKE_INSTALL_DATADIR}/efce)
install(DIRECTORY jobs examples DESTINATION ${CMAKE_INSTALL_DATADIR}/efce USE_SOURCE_PERMISSIONS
        REGEX "/(examples/[^/]+/(build|runs))$" EXCLUDE)
install(DIRECTORY docs TYPE DOC)
install(FILES README.md CHANGELOG.md CONTRIBUTING.md CITATION.cff TYPE DOC OPTIONAL)
install(FILES LICENSE TYPE DOC RENAME copyright)
