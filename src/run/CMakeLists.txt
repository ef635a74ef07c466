activedisks_add_to(run
  SOURCES analyze.cpp checkpoint.cpp config.cpp course.cpp driver.cpp file_start.cpp folder.cpp
          frame_analysis.cpp history.cpp lengths.cpp output.cpp prepare.cpp recorder.cpp request.cpp run.cpp
          selection.cpp settings.cpp source.cpp steadiness.cpp sums_check.cpp toml_file.cpp units.cpp
          values.cpp
  PRIVATE nlohmann_json::nlohmann_json tomlplusplus::tomlplusplus OpenMP::OpenMP_CXX)
target_compile_definitions(activedisks_run PRIVATE ACTIVEDISKS_VERSION="${PROJECT_VERSION}")
