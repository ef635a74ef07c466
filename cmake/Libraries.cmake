# The static libraries, which the folders fill with their sources. They are few because most of a
# compiler's time goes on headers and templates, and a unity build pays that once for each library.
#
#   core   the model, the engines, the analysis, files and pictures
#   cuda   the GPU's kernels and their host code, which the tests replace by an emulated build
#   run    runs, scans and validation
#   cpu    the CPU's kernels

set(activedisks_libraries core cuda run cpu)  # The slowest to compile start first.
foreach(library ${activedisks_libraries})
  add_library(activedisks_${library} STATIC)
  target_compile_features(activedisks_${library} PUBLIC cxx_std_20)
  target_include_directories(activedisks_${library} PUBLIC
    "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include;${PROJECT_SOURCE_DIR}/src;${PROJECT_SOURCE_DIR}>")
  target_link_libraries(activedisks_${library} PUBLIC fmt::fmt)
  if(NOT library STREQUAL core)
    target_link_libraries(activedisks_${library} PUBLIC activedisks_core)
  endif()
endforeach()
target_link_libraries(activedisks_core PRIVATE activedisks_cpu activedisks_cuda)
target_compile_options(activedisks_core PRIVATE "$<$<CONFIG:Release>:-O2;-ftree-vectorize>")
target_compile_options(activedisks_run PRIVATE ${ACTIVEDISKS_COLD_CODE})

# activedisks_add_to(<library> SOURCES <files> [PUBLIC <libraries>] [PRIVATE <libraries>])
function(activedisks_add_to library)
  cmake_parse_arguments(arg "" "" "SOURCES;PUBLIC;PRIVATE" ${ARGN})
  target_sources(activedisks_${library} PRIVATE ${arg_SOURCES})
  target_link_libraries(activedisks_${library} PUBLIC ${arg_PUBLIC} PRIVATE ${arg_PRIVATE})
endfunction()
