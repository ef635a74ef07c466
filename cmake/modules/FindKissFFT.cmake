# Its own CMake package differs between distributions. The library has had this name since 131.

include(FindPackageHandleStandardArgs)

find_path(KissFFT_INCLUDE_DIR kiss_fftr.h PATH_SUFFIXES kissfft)
find_library(KissFFT_LIBRARY kissfft-float)
find_package_handle_standard_args(KissFFT REQUIRED_VARS KissFFT_LIBRARY KissFFT_INCLUDE_DIR)

if(KissFFT_FOUND AND NOT TARGET KissFFT::float)
  add_library(KissFFT::float UNKNOWN IMPORTED)
  set_target_properties(KissFFT::float PROPERTIES IMPORTED_LOCATION ${KissFFT_LIBRARY})
  target_include_directories(KissFFT::float INTERFACE ${KissFFT_INCLUDE_DIR})
endif()
