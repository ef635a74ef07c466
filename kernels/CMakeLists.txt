activedisks_add_to(core SOURCES poisson.cpp rule.cpp schedule.cpp)
