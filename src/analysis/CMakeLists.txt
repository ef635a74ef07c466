activedisks_add_to(core
  SOURCES caveats.cpp imprints.cpp plausibility.cpp series.cpp statistics.cpp theory.cpp
          transient.cpp
          motion/diffusion.cpp motion/frame_pair.cpp motion/frame_pairing.cpp
          motion/frame_stream.cpp motion/lag_averages.cpp motion/live.cpp motion/motion_report.cpp
          motion/observables.cpp motion/origins.cpp motion/trajectory.cpp
  PRIVATE OpenMP::OpenMP_CXX)

add_subdirectory(structure)
