# Every source is taken, so that a new measurement needs no line here.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
activedisks_add_to(core SOURCES ${sources} PRIVATE OpenMP::OpenMP_CXX)
