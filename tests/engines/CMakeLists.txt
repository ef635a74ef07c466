activedisks_tests(engines SOURCES machine_test.cpp same_bits_test.cpp LIBRARIES activedisks_core)
