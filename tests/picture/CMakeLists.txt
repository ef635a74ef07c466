activedisks_tests(picture SOURCES picture_test.cpp LIBRARIES activedisks_core PNG::PNG)
