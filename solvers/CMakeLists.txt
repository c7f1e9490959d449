# Safety bounds and the solvers of one subgame.
efce_layer(solvers)
target_link_libraries(efce_solvers PUBLIC efce_model Boost::boost
                      PRIVATE OpenMP::OpenMP_CXX hwy::hwy PkgConfig::Clp)
