# The flags that every target shares, and the function that declares a library.

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# A fused multiply-add rounds differently, and a run must give the same bits on every machine.
set(cxx_flags -ffp-contract=off -fno-math-errno -Wall -Wextra -Wpedantic -Wshadow
              -Wno-missing-field-initializers)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  list(APPEND cxx_flags -Wno-restrict)  # GCC 12 warns falsely inside std::string.
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_UNITY_BUILD)
  list(APPEND cxx_flags -Wno-subobject-linkage)  # It takes the included sources for headers.
  list(APPEND cxx_flags --param=ggc-min-heapsize=524288)  # Less collecting of its own garbage.
endif()
if(ACTIVEDISKS_WERROR)
  list(APPEND cxx_flags -Werror)
endif()
if(ACTIVEDISKS_SANITIZE)
  list(APPEND cxx_flags -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
                        -fno-omit-frame-pointer -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()
add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:${cxx_flags}>")

# For targets with no hot loop, which then compile in half the time.
set(ACTIVEDISKS_COLD_CODE $<$<CONFIG:Release>:-O1>)

# activedisks_library(<layer> SOURCES <files> [PUBLIC <libraries>] [PRIVATE <libraries>])
function(activedisks_library layer)
  cmake_parse_arguments(arg "" "" "SOURCES;PUBLIC;PRIVATE" ${ARGN})
  add_library(activedisks_${layer} STATIC ${arg_SOURCES})
  target_compile_features(activedisks_${layer} PUBLIC cxx_std_20)
  target_include_directories(activedisks_${layer} PUBLIC
    "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include;${PROJECT_SOURCE_DIR}/src;${PROJECT_SOURCE_DIR}>")
  target_link_libraries(activedisks_${layer} PUBLIC ${arg_PUBLIC} fmt::fmt PRIVATE ${arg_PRIVATE})
endfunction()
