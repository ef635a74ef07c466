activedisks_tests(engines SOURCES event_test.cpp machine_test.cpp same_bits_test.cpp LIBRARIES activedisks_core)
