efce_layer(pipeline)
target_link_libraries(efce_pipeline PUBLIC efce_solvers efce_io PRIVATE MPI::MPI_CXX Threads::Threads)
