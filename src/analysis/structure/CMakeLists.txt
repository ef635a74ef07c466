activedisks_add_to(core
  SOURCES cluster_shapes.cpp cluster_sizes.cpp density_waves.cpp fourier.cpp geometry.cpp hexatic.cpp
          hexatic_averages.cpp labelling.cpp local_density.cpp nearest.cpp pair_correlation.cpp
          pressure.cpp profile.cpp shared_frame.cpp size_fits.cpp sorted_disks.cpp sparse_series.cpp
          strips.cpp structure.cpp structure_factor.cpp)
