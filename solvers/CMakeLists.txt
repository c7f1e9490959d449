# Safety bounds and the solvers of one subgame.
efce_layer(solvers)
# Highway compiles these once for each instruction set.
efce_unite_folders_unless_release(solvers pdhg/kernels.cpp regret/kernels.cpp)
target_link_libraries(efce_solvers PUBLIC efce_model Boost::boost
                      PRIVATE OpenMP::OpenMP_CXX hwy::hwy PkgConfig::Clp)
