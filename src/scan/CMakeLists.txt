activedisks_add_to(run
  SOURCES agreement.cpp common_bins.cpp forecast.cpp gpu_load.cpp idleness.cpp placement.cpp plan.cpp
          point.cpp pooled_folders.cpp pooling.cpp queue.cpp ranges.cpp read_table.cpp replicas.cpp
          resources.cpp scan.cpp table.cpp workshop.cpp
  PRIVATE nlohmann_json::nlohmann_json tomlplusplus::tomlplusplus OpenMP::OpenMP_CXX)

set(ACTIVEDISKS_MPI AUTO CACHE STRING "Run scans on MPI ranks: AUTO, ON or OFF")
set(MPI_CXX_SKIP_MPICXX ON CACHE BOOL "The C interface is all that is used")
if(ACTIVEDISKS_MPI STREQUAL AUTO)
  find_package(MPI QUIET COMPONENTS CXX GLOBAL)
elseif(ACTIVEDISKS_MPI)
  find_package(MPI REQUIRED COMPONENTS CXX GLOBAL)
endif()
# FindMPI may define its target even when it finds nothing.
set(ACTIVEDISKS_MPI_FOUND ${MPI_CXX_FOUND} PARENT_SCOPE)
if(MPI_CXX_FOUND)
  target_sources(activedisks_run PRIVATE ranks.cpp)
  # So that a program which brings no_ranks.cpp takes nothing of MPI from the library.
  set_source_files_properties(ranks.cpp TARGET_DIRECTORY activedisks_run
    PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  target_link_libraries(activedisks_run PRIVATE MPI::MPI_CXX)
else()
  target_sources(activedisks_run PRIVATE no_ranks.cpp)
endif()
