activedisks_tests(kernels SOURCES random_test.cpp rule_test.cpp LIBRARIES activedisks_core)

if(ACTIVEDISKS_CUDA_FOUND)
  add_subdirectory(cuda)
endif()
