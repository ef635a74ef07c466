# Every source is taken, so that a new measurement needs no line here.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
activedisks_add_to(core SOURCES ${sources} PRIVATE OpenMP::OpenMP_CXX hwy::hwy)
# Highway includes these from themselves, once for each instruction set.
set_source_files_properties(structure/contact_sums.cpp structure/fourier.cpp structure/nearest.cpp
  structure/pair_counts.cpp structure/spreading.cpp
  TARGET_DIRECTORY activedisks_core PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# It changes no result, and lets a loop with a choice in it become vector code.
set_source_files_properties(structure/contact_sums.cpp
  TARGET_DIRECTORY activedisks_core PROPERTIES COMPILE_OPTIONS -fno-trapping-math)
