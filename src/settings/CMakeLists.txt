activedisks_add_to(run
  SOURCES complete.cpp lengths.cpp obstacles.cpp request.cpp rows.cpp run_file.cpp selection.cpp
          stages.cpp starts.cpp table.cpp toml_file.cpp units.cpp values.cpp
  PRIVATE tomlplusplus::tomlplusplus)
