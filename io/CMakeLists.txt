# Every file format.
efce_layer(io)
efce_unite_folders(io)
target_link_libraries(efce_io PUBLIC efce_model
                      PRIVATE efce_yaml nlohmann_json::nlohmann_json efce_hdf5 PkgConfig::xxHash
                              Boost::boost Iconv::Iconv)
