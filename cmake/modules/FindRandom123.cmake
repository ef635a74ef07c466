# Random123 has no CMake package, and states no version. The GPU's Philox relies on a switch that
# 1.14 has, so a copy without it is not found.

include(FindPackageHandleStandardArgs)

find_path(Random123_INCLUDE_DIR Random123/philox.h)
if(Random123_INCLUDE_DIR)
  file(STRINGS ${Random123_INCLUDE_DIR}/Random123/philox.h Random123_SWITCH
       REGEX "R123_USE_MULHILO32_MULHI_INTRIN")
endif()
find_package_handle_standard_args(Random123 REQUIRED_VARS Random123_INCLUDE_DIR Random123_SWITCH)

if(Random123_FOUND AND NOT TARGET Random123::Random123)
  add_library(Random123::Random123 INTERFACE IMPORTED)
  target_include_directories(Random123::Random123 INTERFACE ${Random123_INCLUDE_DIR})
endif()
