# The benchmarks that need the library's insides. run.py calls them.
add_library(efce_bench STATIC subject.cpp)
efce_configure(efce_bench)
target_link_libraries(efce_bench PUBLIC efce_pipeline)

foreach(name diagram joint_scaling kernels methods schedule)
  add_executable(${name} ${name}.cpp)
  efce_configure(${name})
  target_link_libraries(${name} PRIVATE efce_bench)
endforeach()
