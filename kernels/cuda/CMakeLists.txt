if(NOT ACTIVEDISKS_CUDA_FOUND)
  activedisks_add_to(cuda SOURCES absent.cpp)
  target_compile_definitions(activedisks_cuda PRIVATE "ACTIVEDISKS_WHY_NO_CUDA=\"${why_no_cuda}\"")
  return()
endif()

set(kernel_sources binning.cu contacts.cu displacements.cu labelling.cu neighbours.cu sweep.cu
                   transfer.cu)
set(host_sources bandwidth.cpp devices.cpp ensemble.cpp frame_sums.cpp launcher.cpp pool.cpp
                 population.cpp round_planner.cpp runtime.cpp simulator.cpp tile_sizer.cpp tracers.cpp)
# For the emulator.
set(cuda_engine_sources algorithms.cu ${kernel_sources} ${host_sources} PARENT_SCOPE)

# Our kernels must not spill or use local memory. CUB's do, so they share a file only unchecked.
set(library_sources algorithms.cu)
if(CMAKE_UNITY_BUILD)  # CMake 3.25 does not do this for CUDA.
  if(NOT ACTIVEDISKS_WERROR)
    list(APPEND kernel_sources algorithms.cu)
    set(library_sources "")
  endif()
  list(JOIN kernel_sources "\"\n#include \"kernels/cuda/" includes)
  set(kernel_sources ${CMAKE_CURRENT_BINARY_DIR}/all_kernels.cu)
  file(CONFIGURE OUTPUT ${kernel_sources} CONTENT "#include \"kernels/cuda/${includes}\"\n")
endif()
activedisks_add_to(cuda
  SOURCES ${library_sources} ${kernel_sources} ${host_sources}
  PRIVATE ${ACTIVEDISKS_CUDA_RUNTIME})
set_source_files_properties(${library_sources} ${kernel_sources} TARGET_DIRECTORY activedisks_cuda
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# The rule must round as it does on the CPU, so no multiply-add is fused.
set(cuda_flags --fmad=false --expt-relaxed-constexpr -Xcompiler=-Wall,-Wextra)
# So that NVIDIA's tools name lines of the source. It changes no instruction.
set(kernel_flags -lineinfo)
if(ACTIVEDISKS_WERROR)
  list(APPEND cuda_flags -Werror=all-warnings -Xcompiler=-Werror)
  list(APPEND kernel_flags -Xptxas=--warn-on-spills,--warn-on-local-memory-usage)
endif()
set_source_files_properties(${kernel_sources} TARGET_DIRECTORY activedisks_cuda
  PROPERTIES COMPILE_OPTIONS "${kernel_flags}")
target_compile_options(activedisks_cuda PRIVATE "$<$<COMPILE_LANGUAGE:CUDA>:${cuda_flags}>")
