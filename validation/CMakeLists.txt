activedisks_library(validation SOURCES benchmark.cpp checks.cpp observe.cpp validate.cpp
                    PUBLIC activedisks_run)
