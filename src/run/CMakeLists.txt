activedisks_add_to(run
  SOURCES analyze.cpp checkpoint.cpp course.cpp driver.cpp file_start.cpp folder.cpp
          folder_lock.cpp frame_analysis.cpp history.cpp launcher.cpp long_wait.cpp output.cpp
          prepare.cpp recorder.cpp run.cpp sampler.cpp source.cpp start_memory.cpp steadiness.cpp
          sums_check.cpp timetable.cpp
  PRIVATE nlohmann_json::nlohmann_json OpenMP::OpenMP_CXX)
target_compile_definitions(activedisks_run PRIVATE ACTIVEDISKS_VERSION="${PROJECT_VERSION}")
