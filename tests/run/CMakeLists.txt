activedisks_tests(run
  SOURCES catalog_test.cpp checkpoint_test.cpp recorder_test.cpp resume_test.cpp scan_test.cpp
          start_memory_test.cpp steadiness_test.cpp
  LIBRARIES activedisks_run nlohmann_json::nlohmann_json)
