activedisks_add_to(core SOURCES filter.cpp poisson.cpp rule.cpp schedule.cpp)
