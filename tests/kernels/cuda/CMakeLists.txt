activedisks_tests(device SOURCES engine_test.cpp ensemble_test.cpp sums_test.cpp
  LIBRARIES activedisks_run nlohmann_json::nlohmann_json LABEL cuda)

# The engine's own sources, built by the host compiler on the emulator. These objects define all that
# the real library does, so the linker never reaches for that one.
find_package(Boost 1.74 CONFIG REQUIRED COMPONENTS context)
list(TRANSFORM cuda_engine_sources PREPEND ${PROJECT_SOURCE_DIR}/kernels/cuda/
     OUTPUT_VARIABLE engine_sources)
set(kernel_sources ${engine_sources})
list(FILTER kernel_sources INCLUDE REGEX "\\.cu$")
set_source_files_properties(${kernel_sources} PROPERTIES LANGUAGE CXX SKIP_UNITY_BUILD_INCLUSION ON)
list(FILTER kernel_sources EXCLUDE REGEX "algorithms")
# The mutants bring their own.
set(sweep_source ${PROJECT_SOURCE_DIR}/kernels/cuda/sweep.cu)
list(REMOVE_ITEM engine_sources ${sweep_source})

# The kernels report every access to the emulator (see emulator/races.hpp), and trap on an overflow.
# The rest is under ASan.
set(watched -fno-sanitize=all -fsanitize=thread,signed-integer-overflow,shift-exponent
  -fsanitize-undefined-trap-on-error
  "$<IF:$<CXX_COMPILER_ID:GNU>,--param=tsan-distinguish-volatile=1,-mllvm;-tsan-distinguish-volatile>")
set_source_files_properties(${kernel_sources} races_test.cpp
  PROPERTIES COMPILE_OPTIONS "${watched}" SKIP_UNITY_BUILD_INCLUSION ON)
set_source_files_properties(emulator/races.cpp
  PROPERTIES COMPILE_OPTIONS "-O2;-fno-sanitize=all" SKIP_UNITY_BUILD_INCLUSION ON)

add_library(emulated_gpu OBJECT
  emulator/grid.cpp emulator/races.cpp emulator/runtime.cpp ${engine_sources})
target_include_directories(emulated_gpu BEFORE PUBLIC emulator/shadow)
target_include_directories(emulated_gpu SYSTEM PUBLIC ${CUDAToolkit_INCLUDE_DIRS})
list(TRANSFORM CUDAToolkit_INCLUDE_DIRS APPEND /cccl OUTPUT_VARIABLE cccl_folders)
target_include_directories(emulated_gpu SYSTEM PRIVATE ${cccl_folders})
target_compile_definitions(emulated_gpu PRIVATE THRUST_DEVICE_SYSTEM=THRUST_DEVICE_SYSTEM_CPP)
target_compile_options(emulated_gpu PUBLIC -O1 -fsanitize=address -Wno-unknown-pragmas)
target_link_options(emulated_gpu PUBLIC -fsanitize=address)
target_link_libraries(emulated_gpu PUBLIC activedisks_core Boost::context)

# Or the linker would take the real library's objects for the standard functions that they hold.
list(GET CMAKE_CXX_IMPLICIT_LINK_LIBRARIES 0 standard_library)
activedisks_tests(cuda
  SOURCES emulator_test.cpp engine_test.cpp ensemble_test.cpp host_test.cpp node_test.cpp
          races_test.cpp sharing_test.cpp sums_test.cpp ${sweep_source}
  LIBRARIES ${standard_library} emulated_gpu activedisks_run nlohmann_json::nlohmann_json)

include(mutants.cmake)

# The interpreter knows CUDA 13's launches, and the machine code for sm_80.
if(CUDAToolkit_VERSION_MAJOR EQUAL 13 AND cuda_machines MATCHES "(^|;)80(-real)?(;|$)")
  add_subdirectory(interpreter)
endif()
