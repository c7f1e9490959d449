# The phases of a run, their spread over ranks and threads, and the library's entry points.
if(EFCE_MPI)
  efce_layer(pipeline ranks/no_transport.cpp)
  target_link_libraries(efce_pipeline PRIVATE MPI::MPI_CXX)
else()
  efce_layer(pipeline ranks/mpi_transport.cpp)
endif()
efce_unite_folders(pipeline)
target_link_libraries(efce_pipeline PUBLIC efce_solvers efce_io PRIVATE Threads::Threads)
