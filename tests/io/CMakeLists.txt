activedisks_tests(io LIBRARIES activedisks_core SOURCES
  atomic_file_test.cpp csv_test.cpp every_format_test.cpp gsd_test.cpp lammps_test.cpp
  round_trip_test.cpp text_file_test.cpp trajectory_writer_test.cpp xyz_test.cpp)
