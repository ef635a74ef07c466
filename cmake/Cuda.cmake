# Finds CUDA if it is there. Sets ACTIVEDISKS_CUDA_FOUND, and either ACTIVEDISKS_CUDA_RUNTIME to link
# with, or why_no_cuda, which gives the cause and the remedy.

set(ACTIVEDISKS_CUDA AUTO CACHE STRING "Build the CUDA engine: AUTO, ON or OFF")
set_property(CACHE ACTIVEDISKS_CUDA PROPERTY STRINGS AUTO ON OFF)
set(ACTIVEDISKS_CUDA_FOUND OFF)
if(NOT ACTIVEDISKS_CUDA)
  set(why_no_cuda "it was turned off. Build again with -DACTIVEDISKS_CUDA=AUTO")
  return()
endif()

# The compiler chooses the toolkit: CMAKE_CUDA_COMPILER, then CUDACXX, then the nvcc that is found.
# Nothing is cached until it works, so that a toolkit which is loaded later is found.
function(activedisks_try_nvcc)
  if(CMAKE_CUDA_COMPILER)
    set(nvcc ${CMAKE_CUDA_COMPILER})
  elseif(DEFINED ENV{CUDACXX})
    separate_arguments(nvcc UNIX_COMMAND "$ENV{CUDACXX}")
  else()
    find_program(nvcc nvcc HINTS ${CUDAToolkit_ROOT} ENV CUDA_HOME ENV CUDA_PATH ENV CUDA_ROOT
                 PATHS /usr/local/cuda PATH_SUFFIXES bin NO_CACHE)
    if(nvcc)
      set(ENV{CUDACXX} ${nvcc})
    endif()
  endif()
  set(host "$ENV{CUDAHOSTCXX}")
  if(CMAKE_CUDA_HOST_COMPILER)
    set(host ${CMAKE_CUDA_HOST_COMPILER})
  endif()
  list(TRANSFORM host PREPEND -ccbin=)
  separate_arguments(flags UNIX_COMMAND "${CMAKE_CUDA_FLAGS} $ENV{CUDAFLAGS}")

  if(NOT nvcc)
    set(cause "no nvcc was found")
  else()
    execute_process(COMMAND ${nvcc} --version OUTPUT_VARIABLE banner ERROR_QUIET)
    execute_process(COMMAND ${nvcc} ${host} ${flags} -std=c++20 -x cu -E /dev/null
                    RESULT_VARIABLE failed OUTPUT_QUIET ERROR_VARIABLE complaint)
    if(banner MATCHES "release ([0-9.]+)" AND CMAKE_MATCH_1 VERSION_LESS 12)
      set(cause "nvcc was ${CMAKE_MATCH_1}, which is too old")
    elseif(NOT failed EQUAL 0)
      string(REGEX MATCH "[^\n]*(error|fatal)[^\n]*" complaint "${complaint}\nerror ${failed}")
      string(REGEX REPLACE "[^-A-Za-z0-9 _/.,:+!=]" "" complaint "${complaint}")
      set(cause "nvcc did not work (${complaint}), and CUDAHOSTCXX may have to name an older g++")
    endif()
  endif()
  set(cause ${cause} PARENT_SCOPE)
endfunction()

activedisks_try_nvcc()
if(cause)
  set(again "run scripts/run again")
  if(SKBUILD)
    set(again "install again with pip's --force-reinstall --no-cache-dir")
  endif()
  set(why_no_cuda "${cause}. Load CUDA 12 or later, as with 'module load cuda', and ${again}")
  if(NOT ACTIVEDISKS_CUDA STREQUAL AUTO)
    message(FATAL_ERROR "ACTIVEDISKS_CUDA is on, but ${why_no_cuda}")
  endif()
  message(WARNING "No CUDA engine: ${why_no_cuda}")
  return()
endif()

set(architectures_are_ours OFF)
if(NOT DEFINED CMAKE_CUDA_ARCHITECTURES AND NOT DEFINED ENV{CUDAARCHS})
  set(architectures_are_ours ON)
  set(CMAKE_CUDA_ARCHITECTURES 75)
endif()
enable_language(CUDA)
find_package(CUDAToolkit REQUIRED)
set(ACTIVEDISKS_CUDA_FOUND ON)

# Machine code serves every later minor version of its architecture, and the PTX serves the rest.
# Nearly all of it is made from that one PTX, which saves most of nvcc's time.
set(cuda_machines ${CMAKE_CUDA_ARCHITECTURES})
if(architectures_are_ours)
  set(cuda_machines 75 80 90)
  if(CUDAToolkit_VERSION VERSION_LESS 13)  # CUDA 13 has dropped the V100.
    list(PREPEND cuda_machines 70)
  endif()
  if(CUDAToolkit_VERSION VERSION_GREATER_EQUAL 12.8)
    list(APPEND cuda_machines 100)
    # It has PTX of its own, since sweep.cu allows it more registers.
    add_compile_options($<$<COMPILE_LANGUAGE:CUDA>:-gencode=arch=compute_120,code=sm_120>)
  endif()
  list(JOIN cuda_machines ",sm_" machines)
  set(CMAKE_CUDA_ARCHITECTURES OFF)
  list(GET cuda_machines 0 oldest)
  set(ptx compute_${oldest})
  add_compile_options("$<$<COMPILE_LANGUAGE:CUDA>:-gencode=arch=${ptx},code=[${ptx},sm_${machines}]>")
endif()
add_compile_options($<$<COMPILE_LANGUAGE:CUDA>:-Wno-deprecated-gpu-targets>)
# Unpacked, the machine code would be most of the program.
add_compile_options($<$<COMPILE_LANGUAGE:CUDA>:-Xfatbin=-compress-all>)

# This sets the level for the host code beside the kernels, which does little.
string(REPLACE -O3 -O1 CMAKE_CUDA_FLAGS_RELEASE "${CMAKE_CUDA_FLAGS_RELEASE}")

set(CMAKE_CUDA_STANDARD 20)
if(NOT CMAKE_CUDA20_STANDARD_COMPILE_OPTION)  # CMake learned this flag in 3.25.2.
  set(CMAKE_CUDA20_STANDARD_COMPILE_OPTION -std=c++20)
  set(CMAKE_CUDA20_EXTENSION_COMPILE_OPTION -std=c++20)
endif()

# Either runtime loads the driver only when first used, so the program starts without one.
string(TOLOWER "${CMAKE_CUDA_RUNTIME_LIBRARY}" runtime)
if(runtime STREQUAL shared)
  set(ACTIVEDISKS_CUDA_RUNTIME CUDA::cudart)
elseif(runtime STREQUAL none)
  set(ACTIVEDISKS_CUDA_RUNTIME CUDA::toolkit)
else()
  set(ACTIVEDISKS_CUDA_RUNTIME CUDA::cudart_static)
endif()
