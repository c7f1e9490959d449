# The command line, and the program.
efce_layer(cli main.cpp)
efce_unite_folders(cli)
target_link_libraries(efce_cli PUBLIC efce_pipeline PRIVATE CLI11::CLI11)
# The parser runs once, and optimising it would be the longest step of the build.
set_source_files_properties(arguments.cpp PROPERTIES COMPILE_OPTIONS -O0)

# The program holds its own copy of the layers, so that one file can be copied to a cluster.
add_executable(efce main.cpp)
efce_configure(efce)
target_link_libraries(efce PRIVATE efce_cli)
set_target_properties(efce PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
