# Every file format.
efce_layer(io)
efce_unite_folders(io)
target_include_directories(efce_io SYSTEM PRIVATE ${HDF5_INCLUDE_DIRS})
target_link_libraries(efce_io PUBLIC efce_model
                      PRIVATE yaml-cpp nlohmann_json::nlohmann_json ${HDF5_C_LIBRARIES} PkgConfig::xxHash)
# These two name their constants as report/gains.cpp does.
set_source_files_properties(report/convergence.cpp report/timeline.cpp
                            PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
