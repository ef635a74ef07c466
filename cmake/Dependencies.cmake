# The compiler and the libraries, with their least versions. All that are missing are named at once.

list(APPEND CMAKE_MODULE_PATH ${CMAKE_CURRENT_LIST_DIR}/modules)

set(least_GNU 12)
set(least_Clang 14)
if(CMAKE_CXX_COMPILER_VERSION VERSION_LESS "${least_${CMAKE_CXX_COMPILER_ID}}")
  message(FATAL_ERROR "activedisks needs g++ ${least_GNU} or Clang ${least_Clang}, or later, but "
    "${CMAKE_CXX_COMPILER} is ${CMAKE_CXX_COMPILER_VERSION}. Load a newer one, name it in CXX, and "
    "remove the build folder.")
endif()

set(unmet "")
set(debian_packages "")
# The version is compared here, since some packages would refuse their own next major version.
macro(activedisks_need name least debian_package)
  find_package(${name} QUIET ${ARGN})
  set(versions ${${name}_VERSION} ${${name}_VERSION_STRING} ${${name}_CXX_VERSION})
  list(POP_FRONT versions found_version)
  if(NOT ${name}_FOUND)
    string(APPEND unmet "  ${name} ${least} or later, which was not found\n")
    string(APPEND debian_packages " ${debian_package}")
  elseif(found_version AND found_version VERSION_LESS ${least})
    string(APPEND unmet "  ${name} ${least} or later, but this is ${found_version}\n")
  endif()
endmacro()

activedisks_need(cxxopts 3.1 libcxxopts-dev)
activedisks_need(fmt 9.1 libfmt-dev)
activedisks_need(hwy 1.0.3 libhwy-dev)
activedisks_need(OpenMP 4.5 libomp-dev COMPONENTS CXX)
activedisks_need(PNG 1.6 libpng-dev)
activedisks_need(Random123 1.14 librandom123-dev)
activedisks_need(tomlplusplus 3.3 libtomlplusplus-dev)
activedisks_need(xxHash 0.8 libxxhash-dev)
activedisks_need(ZLIB 1.2.7 zlib1g-dev)
activedisks_need(nlohmann_json 3.11 nlohmann-json3-dev)

if(debian_packages)
  string(APPEND unmet "On Debian or Ubuntu:\n  sudo apt-get install${debian_packages}\n")
endif()
if(unmet)
  message(FATAL_ERROR "activedisks needs\n${unmet}"
    "Without root, use scripts/run or the wheel, which need none; or conda, with environment.yml; or "
    "add the folders that hold them to CMAKE_PREFIX_PATH.")
endif()
