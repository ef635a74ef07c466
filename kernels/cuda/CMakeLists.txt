if(NOT ACTIVEDISKS_CUDA_FOUND)
  activedisks_library(cuda SOURCES absent.cpp PUBLIC activedisks_model)
  target_compile_definitions(activedisks_cuda PRIVATE "ACTIVEDISKS_WHY_NO_CUDA=\"${why_no_cuda}\"")
  return()
endif()

set(kernel_sources binning.cu displacements.cu labelling.cu sweep.cu)
set(host_sources census.cpp devices.cpp population.cpp runtime.cpp simulator.cpp tracers.cpp)
# For the emulator.
set(cuda_engine_sources algorithms.cu ${kernel_sources} ${host_sources} PARENT_SCOPE)

if(CMAKE_UNITY_BUILD)  # CMake 3.25 does not do this for CUDA.
  list(JOIN kernel_sources "\"\n#include \"kernels/cuda/" includes)
  set(kernel_sources ${CMAKE_CURRENT_BINARY_DIR}/all_kernels.cu)
  file(CONFIGURE OUTPUT ${kernel_sources} CONTENT "#include \"kernels/cuda/${includes}\"\n")
endif()
activedisks_library(cuda
  SOURCES algorithms.cu ${kernel_sources} ${host_sources}
  PUBLIC activedisks_model
  PRIVATE ${ACTIVEDISKS_CUDA_RUNTIME})
set_source_files_properties(algorithms.cu ${kernel_sources} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# The host does little here.
target_compile_options(activedisks_cuda PRIVATE
  $<$<COMPILE_LANGUAGE:CXX>:${ACTIVEDISKS_COLD_CODE}>)

# The rule must round as it does on the CPU, so no multiply-add is fused.
set(cuda_flags --fmad=false --expt-relaxed-constexpr -Xcompiler=-Wall,-Wextra)
if(ACTIVEDISKS_WERROR)
  list(APPEND cuda_flags -Werror=all-warnings -Xcompiler=-Werror)
endif()
target_compile_options(activedisks_cuda PRIVATE "$<$<COMPILE_LANGUAGE:CUDA>:${cuda_flags}>")

# With warnings as errors, a spill or any other use of local memory in our kernels fails the build.
set_source_files_properties(${kernel_sources} PROPERTIES
  COMPILE_OPTIONS "-Xptxas=--warn-on-spills,--warn-on-local-memory-usage")
