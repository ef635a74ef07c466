activedisks_add_to(cpu SOURCES cell.cpp hazard_map.cpp kernels.cpp tiling.cpp PRIVATE hwy::hwy)
# Highway includes kernels.cpp from itself, once for each instruction set.
set_source_files_properties(kernels.cpp TARGET_DIRECTORY activedisks_cpu
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
