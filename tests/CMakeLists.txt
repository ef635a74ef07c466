find_package(GTest 1.12 REQUIRED)
include(GoogleTest)

# activedisks_tests(<name> SOURCES <files> LIBRARIES <libraries> [LABEL <label>])
function(activedisks_tests name)
  cmake_parse_arguments(arg "" "LABEL" "SOURCES;LIBRARIES" ${ARGN})
  if(NOT arg_LABEL)
    set(arg_LABEL ${name})
  endif()
  add_executable(${name}_tests ${arg_SOURCES})
  target_link_libraries(${name}_tests PRIVATE ${arg_LIBRARIES} GTest::gmock GTest::gtest_main)
  target_compile_definitions(${name}_tests PRIVATE TEST_DATA="${PROJECT_SOURCE_DIR}/tests/data")
  # Optimising test bodies further costs more to compile than it saves.
  target_compile_options(${name}_tests PRIVATE $<$<COMPILE_LANGUAGE:CXX>:-O1>)
  # Tests run side by side, so a waiting thread must not spin.
  gtest_discover_tests(${name}_tests TEST_PREFIX ${name}. DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES
    DISCOVERY_TIMEOUT 60 PROPERTIES LABELS ${arg_LABEL} ENVIRONMENT OMP_WAIT_POLICY=passive)
endfunction()

add_subdirectory(model)
add_subdirectory(kernels)
add_subdirectory(engines)
add_subdirectory(analysis)
add_subdirectory(io)
add_subdirectory(picture)
add_subdirectory(run)
add_subdirectory(validation)
add_subdirectory(python)
