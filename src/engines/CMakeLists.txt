activedisks_library(engines
  SOURCES checkerboard.cpp engine.cpp free.cpp gpu.cpp machine.cpp plan.cpp sequential.cpp team.cpp
          tiny_box.cpp whole_box.cpp
  PUBLIC activedisks_model
  PRIVATE activedisks_cpu activedisks_cuda OpenMP::OpenMP_CXX)
