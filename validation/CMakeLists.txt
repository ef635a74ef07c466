activedisks_add_to(run SOURCES benchmark.cpp checks.cpp observe.cpp twins.cpp validate.cpp)
