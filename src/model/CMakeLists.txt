# The rule and the schedule are the model's too: the step vector means nothing without them.
activedisks_add_to(core SOURCES
  archive.cpp blank_state.cpp disk_grid.cpp lattice_start.cpp packing.cpp parallel.cpp parameters.cpp
  random_start.cpp separate.cpp slab_start.cpp snapshot.cpp soft_disks.cpp start_from.cpp state.cpp
  two_species.cpp
  ../../kernels/poisson.cpp ../../kernels/rule.cpp ../../kernels/schedule.cpp
  PUBLIC Random123::Random123 xxHash::headers PRIVATE OpenMP::OpenMP_CXX)
