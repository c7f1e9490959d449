# The stages of a run, and their spread over ranks and threads.
efce_layer(pipeline)
efce_unite_folders(pipeline)
target_link_libraries(efce_pipeline PUBLIC efce_solvers efce_io PRIVATE MPI::MPI_CXX Threads::Threads)
