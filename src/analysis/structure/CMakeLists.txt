activedisks_add_to(core
  SOURCES cluster_shapes.cpp cluster_sizes.cpp density_waves.cpp geometry.cpp hexatic.cpp
          hexatic_averages.cpp labelling.cpp local_density.cpp neighbour_tree.cpp pair_correlation.cpp
          parallel.cpp pressure.cpp profile.cpp size_fits.cpp sorted_disks.cpp sparse_series.cpp
          structure.cpp structure_factor.cpp
  PRIVATE OpenMP::OpenMP_CXX KissFFT::float)
