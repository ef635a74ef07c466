activedisks_tests(validation
                  SOURCES checks_test.cpp driven_test.cpp mixtures_test.cpp physics_test.cpp
                          reference_test.cpp
                  LIBRARIES activedisks_run)
