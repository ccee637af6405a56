# One static library for each folder. A layer links only those before it.
function(tollsweep_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 LAYER "" "" "USES;LIBRARIES")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${name}/*.cpp)
  add_library(tollsweep_${name} STATIC ${sources})
  foreach(source IN LISTS sources)
    file(STRINGS ${source} includes_itself REGEX "foreach_target")  # Once for each instruction set.
    if(includes_itself)
      set_source_files_properties(${source} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
    endif()
  endforeach()
  target_include_directories(tollsweep_${name} PUBLIC ${PROJECT_SOURCE_DIR}/include PRIVATE .)
  list(TRANSFORM LAYER_USES PREPEND tollsweep_)
  target_link_libraries(tollsweep_${name} PUBLIC ${LAYER_USES} PRIVATE ${LAYER_LIBRARIES})
endfunction()

# SSSE3 adds nothing that the kernels use. They keep vectors in arrays and structs, which the
# sizeless ones of SVE and RISC-V cannot be, so Arm uses NEON.
set(TOLLSWEEP_UNUSED_TARGETS "(HWY_SSSE3|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")

# yaml-cpp's target has a namespace from version 0.8 on.
set(yaml_cpp_target $<IF:$<TARGET_EXISTS:yaml-cpp::yaml-cpp>,yaml-cpp::yaml-cpp,yaml-cpp>)

# These keep types of their own in a class of their header, which GCC allows only in a main file.
set_source_files_properties(base/threads.cpp cluster/transport.cpp PROPERTIES
                            SKIP_UNITY_BUILD_INCLUSION ON)

tollsweep_layer(base LIBRARIES Boost::headers TBB::tbb)
target_link_libraries(tollsweep_base PUBLIC fmt::fmt)
target_compile_definitions(tollsweep_base PUBLIC TOLLSWEEP_VERSION="${PROJECT_VERSION}"
                           "HWY_DISABLED_TARGETS=${TOLLSWEEP_UNUSED_TARGETS}")
if(TOLLSWEEP_THREAD_SANITIZER)  # That file tells it what oneTBB does, since it cannot see that.
  set_source_files_properties(base/threads.cpp PROPERTIES COMPILE_OPTIONS -fno-sanitize=thread
                              COMPILE_DEFINITIONS TOLLSWEEP_THREAD_SANITIZER)
endif()
tollsweep_layer(machine USES base)
tollsweep_layer(network USES base LIBRARIES Boost::headers)
tollsweep_layer(choice USES base LIBRARIES hwy::hwy Boost::headers)
tollsweep_layer(equilibrium USES network choice LIBRARIES Eigen3::Eigen hwy::hwy Boost::headers)
tollsweep_layer(pricing USES equilibrium LIBRARIES ${NLOPT_LIBRARIES} Boost::headers)
tollsweep_layer(calibration USES pricing)
tollsweep_layer(input USES network LIBRARIES hdf5::hdf5 SQLite::SQLite3 nlohmann_json::nlohmann_json)
tollsweep_layer(study USES calibration input LIBRARIES ${yaml_cpp_target} Eigen3::Eigen Boost::headers)
tollsweep_layer(store USES study LIBRARIES hdf5::hdf5 hdf5::hdf5_hl ZLIB::ZLIB Threads::Threads
                nlohmann_json::nlohmann_json)
tollsweep_layer(cluster USES store machine LIBRARIES Boost::mpi Boost::serialization MPI::MPI_CXX)
tollsweep_layer(cli USES cluster)

include(${PROJECT_SOURCE_DIR}/cmake/Embed.cmake)
set(jobs ${PROJECT_SOURCE_DIR}/jobs)
tollsweep_embed(tollsweep_cli example_files ${jobs}/sumalee2006/study.yaml
                ${jobs}/sumalee2006/links.csv ${jobs}/sumalee2006/demand.csv
                ${jobs}/sumalee2006/nodes.csv ${jobs}/study.sbatch)
set(drawing python/tollsweep/drawing)
file(GLOB report CONFIGURE_DEPENDS ${drawing}/*.py ${drawing}/*.css ${drawing}/*.js)
tollsweep_embed(tollsweep_cli report_files ${report})

add_library(tollsweep SHARED api/model.cpp)
target_link_libraries(tollsweep PRIVATE tollsweep_study)
target_include_directories(tollsweep INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_compile_features(tollsweep INTERFACE cxx_std_17)
set_target_properties(tollsweep PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})

add_executable(tollsweep_program main.cpp)
target_link_libraries(tollsweep_program PRIVATE tollsweep_cli CLI11::CLI11)
set_target_properties(tollsweep_program PROPERTIES OUTPUT_NAME tollsweep
                      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
