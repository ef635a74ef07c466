# `cmake --install` gives the command, the headers and one shared library. A wheel gets the command
# and the Python module, which both have the layers linked in.

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

# Libraries outside the loader's path must still be found once the program has left the build tree.
function(activedisks_keep_library_paths target)
  set_target_properties(${target} PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  if(ACTIVEDISKS_CUDA_RUNTIME STREQUAL CUDA::cudart)
    cmake_path(GET CUDA_cudart_LIBRARY PARENT_PATH runtime_folder)
    set_property(TARGET ${target} APPEND PROPERTY INSTALL_RPATH ${runtime_folder})
  endif()
endfunction()

activedisks_keep_library_paths(activedisks)
if(SKBUILD)
  activedisks_keep_library_paths(activedisks_python)
  install(TARGETS activedisks DESTINATION ${SKBUILD_SCRIPTS_DIR})
  install(TARGETS activedisks_python DESTINATION activedisks)
  return()
endif()

# Made from the same objects, so nothing compiles twice and users link none of our dependencies.
add_library(activedisks_shared SHARED)
add_library(activedisks::activedisks ALIAS activedisks_shared)
foreach(library ${activedisks_libraries})
  target_sources(activedisks_shared PRIVATE $<TARGET_OBJECTS:activedisks_${library}>)
  target_link_libraries(activedisks_shared PRIVATE activedisks_${library})
endforeach()
target_compile_features(activedisks_shared INTERFACE cxx_std_20)
target_include_directories(activedisks_shared INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(activedisks_shared PROPERTIES
  OUTPUT_NAME activedisks EXPORT_NAME activedisks LINKER_LANGUAGE CXX
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
activedisks_keep_library_paths(activedisks_shared)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/activedisks)
# A program written for one release compiles against every later one.
write_basic_package_version_file(activedisksConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(TARGETS activedisks)
install(TARGETS activedisks_shared EXPORT activedisks)
install(DIRECTORY include/activedisks TYPE INCLUDE)
# With no dependency to find, the exported target is all the package configuration there is.
install(EXPORT activedisks NAMESPACE activedisks:: FILE activedisksConfig.cmake
        DESTINATION ${package_folder})
install(FILES ${PROJECT_BINARY_DIR}/activedisksConfigVersion.cmake DESTINATION ${package_folder})
