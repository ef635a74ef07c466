activedisks_add_to(run SOURCES benchmark.cpp checks.cpp observe.cpp validate.cpp)
