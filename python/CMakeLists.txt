find_package(Python 3.10 COMPONENTS Interpreter Development.Module)
if(NOT Python_FOUND)
  message(FATAL_ERROR "The module needs Python 3.10 or later with its headers: on Debian, python3-dev")
endif()
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
                OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
find_package(nanobind CONFIG)
if(NOT nanobind_FOUND)
  message(FATAL_ERROR "The module needs nanobind: ${Python_EXECUTABLE} -m pip install nanobind")
endif()

nanobind_add_module(activedisks_python NB_SUPPRESS_WARNINGS
  bindings/catalog.cpp bindings/convert.cpp bindings/files.cpp bindings/measurements.cpp
  bindings/module.cpp bindings/runs.cpp bindings/simulation.cpp)
target_link_libraries(activedisks_python PRIVATE activedisks_run OpenMP::OpenMP_CXX)
# Other modules in the process may bring their own CUDA runtime.
target_link_options(activedisks_python PRIVATE LINKER:--exclude-libs,ALL)
target_compile_options(nanobind-static PRIVATE -w ${ACTIVEDISKS_COLD_CODE})
set_target_properties(nanobind-static PROPERTIES UNITY_BUILD OFF)

# With links to the sources beside the extension, PYTHONPATH=<build>/python imports the package.
set(package ${CMAKE_CURRENT_BINARY_DIR}/activedisks)
set_target_properties(activedisks_python PROPERTIES
  OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})
file(MAKE_DIRECTORY ${package})
# What `activedisks plot` hands over to, where pip has not installed it.
file(GENERATE OUTPUT ${PROJECT_BINARY_DIR}/activedisks-plot CONTENT "#!/bin/sh
PYTHONPATH='${CMAKE_CURRENT_BINARY_DIR}' exec '${Python_EXECUTABLE}' -m activedisks.plot \"$@\"
" FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
file(GLOB sources CONFIGURE_DEPENDS activedisks/*.py activedisks/*.pyi activedisks/py.typed)
foreach(source ${sources} ${CMAKE_CURRENT_SOURCE_DIR}/activedisks/plot)
  cmake_path(GET source FILENAME name)
  file(CREATE_LINK ${source} ${package}/${name} SYMBOLIC)
endforeach()
