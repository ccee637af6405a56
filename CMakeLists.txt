cmake_minimum_required(VERSION 3.20)
project(tollsweep VERSION 0.3.0 LANGUAGES C CXX
        DESCRIPTION "Road-toll design studies under probit stochastic user equilibrium")

option(TOLLSWEEP_TESTS "Build the tests" OFF)
option(TOLLSWEEP_BENCHMARKS "Build the benchmarks" OFF)
option(TOLLSWEEP_FUZZERS "Build the libFuzzer targets; needs clang" OFF)
option(TOLLSWEEP_THREAD_SANITIZER "Build with ThreadSanitizer" OFF)
option(TOLLSWEEP_WERROR "Make compiler warnings errors" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
# Most of a compiler's time goes on the libraries' headers, so it is given several files at once.
option(CMAKE_UNITY_BUILD "Compile files in groups: sooner from nothing, and slower after an edit" ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 32 CACHE STRING "Files in such a group; 0 for a whole layer")
set(CMAKE_OPTIMIZE_DEPENDENCIES ON)  # Otherwise make leaves cores idle at the end of each layer.
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)

if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  add_compile_options(-Wno-restrict)  # GCC 12 gives it falsely for std::string sums.
endif()
# Without contraction, only the fused operations that the code names are used, so the sampled routes
# are the same on every instruction set.
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -ffp-contract=off -fno-math-errno
                    $<$<BOOL:${TOLLSWEEP_WERROR}>:-Werror>)
if(TOLLSWEEP_FUZZERS)
  add_compile_options(-g -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all)
  add_link_options(-fsanitize=address,undefined)
endif()

if(TOLLSWEEP_THREAD_SANITIZER)
  add_compile_options(-fsanitize=thread)
  add_link_options(-fsanitize=thread)
endif()

set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)
if(POLICY CMP0167)  # Boost's own package files, in place of the module that CMake is dropping.
  cmake_policy(SET CMP0167 NEW)
endif()
find_package(Boost 1.74 REQUIRED COMPONENTS mpi serialization)
find_package(CLI11 REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)  # Its later releases refuse a request for 3.4.
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "Eigen 3.4 or later is needed, and ${Eigen3_DIR} has ${Eigen3_VERSION}")
endif()
find_package(fmt REQUIRED)
find_package(HDF5 1.10.7 REQUIRED COMPONENTS C HL)
find_package(hwy REQUIRED)
find_package(NLopt REQUIRED)
find_package(nlohmann_json 3 REQUIRED)
find_package(SQLite3 REQUIRED)
find_package(TBB 2021.4 REQUIRED)
find_package(Threads REQUIRED)
find_package(yaml-cpp REQUIRED)
find_package(ZLIB REQUIRED)

add_subdirectory(src)
include(cmake/Python.cmake)
include(cmake/Install.cmake)

# The time of a run goes on `choice` and `equilibrium`, so -O3 only makes the rest slower to compile.
function(tollsweep_optimise level)
  foreach(part IN LISTS ARGN)
    if(TARGET tollsweep_${part})
      target_compile_options(tollsweep_${part} PRIVATE $<$<CONFIG:Release>:-O${level}>)
    endif()
  endforeach()
endfunction()
tollsweep_optimise(2 network pricing calibration)
tollsweep_optimise(1 machine input study store cluster cli program python)
if(CMAKE_UNITY_BUILD_BATCH_SIZE GREATER 12)  # In larger groups, GCC stops inlining in the solvers.
  set_target_properties(tollsweep_equilibrium PROPERTIES UNITY_BUILD_BATCH_SIZE 12)
endif()

if(TOLLSWEEP_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(TOLLSWEEP_BENCHMARKS)
  add_subdirectory(tests/benchmarks)
endif()
if(TOLLSWEEP_FUZZERS)
  add_subdirectory(tests/fuzz)
endif()
