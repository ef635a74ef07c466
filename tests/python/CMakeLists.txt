# The command line, tried as a user would, through pytest. scripts/test provides the interpreter.
find_package(Python COMPONENTS Interpreter REQUIRED)

set(environment ACTIVEDISKS=$<TARGET_FILE:activedisks> ACTIVEDISKS_MPI=$<BOOL:${ACTIVEDISKS_MPI_FOUND}>
                OMP_WAIT_POLICY=passive)
list(APPEND environment PYTHONPATH=${PROJECT_BINARY_DIR}/python ACTIVEDISKS_BUILD=${PROJECT_BINARY_DIR}
                        CMAKE=${CMAKE_COMMAND} CXX=${CMAKE_CXX_COMPILER})
file(GLOB files CONFIGURE_DEPENDS test_*.py)
set(need_module 
  "catalog|crossing|dense_.*|driven|event|manual|mixtures|module|movies|notebook|observables|other_programs|plot|pooled|series|stages")
if(NOT ACTIVEDISKS_PYTHON)
  list(FILTER files EXCLUDE REGEX "/test_(${need_module})\\.py$")
endif()
if(ACTIVEDISKS_SANITIZE)  # A plain program cannot load a sanitized library.
  list(FILTER files EXCLUDE REGEX "/test_(gpu_kit|install|${need_module})\\.py$")
endif()
foreach(file ${files})
  cmake_path(GET file STEM name)
  add_test(NAME python.${name} COMMAND Python::Interpreter -m pytest -q -p no:cacheprovider ${file})
  set_tests_properties(python.${name} PROPERTIES LABELS python COST 100
    ENVIRONMENT "${environment}")
endforeach()
