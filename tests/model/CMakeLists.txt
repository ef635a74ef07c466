activedisks_tests(model SOURCES radix_sort_test.cpp archive_test.cpp mixture_start_test.cpp start_test.cpp
                  LIBRARIES activedisks_core)
