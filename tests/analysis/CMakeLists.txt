activedisks_tests(analysis
  SOURCES caveats_test.cpp motion_test.cpp motion_statistics_test.cpp series_test.cpp
          theory_test.cpp tracks_test.cpp trajectory_motion_test.cpp transient_test.cpp
          vicinity_test.cpp
  LIBRARIES activedisks_core OpenMP::OpenMP_CXX)

add_subdirectory(structure)
