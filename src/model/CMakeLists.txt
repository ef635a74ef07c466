activedisks_add_to(core SOURCES
  archive.cpp blank_state.cpp disk_grid.cpp environment.cpp interruption.cpp lattice_start.cpp layout.cpp
  packing.cpp parallel.cpp parameter_table.cpp parameters.cpp radix_sort.cpp random_start.cpp
  room.cpp scatter.cpp separate.cpp slab_start.cpp snapshot.cpp soft_disks.cpp solids.cpp
  start_from.cpp state.cpp two_species.cpp
  PUBLIC Random123::Random123 xxHash::headers PRIVATE OpenMP::OpenMP_CXX)
