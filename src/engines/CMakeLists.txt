activedisks_add_to(core
  SOURCES checkerboard.cpp compression.cpp engine.cpp free.cpp gpu.cpp machine.cpp plan.cpp
          sequential.cpp team.cpp tiny_box.cpp whole_box.cpp
          event/chance.cpp event/event_engine.cpp event/memory.cpp event/scope.cpp
  PRIVATE OpenMP::OpenMP_CXX)
