find_package(benchmark REQUIRED)
add_executable(tollsweep_benchmarks solver_benchmarks.cpp)
target_link_libraries(tollsweep_benchmarks PRIVATE tollsweep_study benchmark::benchmark hwy::hwy)
