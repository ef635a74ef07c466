activedisks_tests(structure
  SOURCES analysis_test.cpp cluster_statistics_test.cpp clusters_test.cpp correlations_test.cpp
          instruction_sets_test.cpp mixtures_test.cpp order_test.cpp pressure_test.cpp
  LIBRARIES activedisks_core OpenMP::OpenMP_CXX hwy::hwy)
