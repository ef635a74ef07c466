if(NOT CMAKE_CXX_COMPILER_ID MATCHES Clang OR NOT ACTIVEDISKS_SANITIZE)
  message(FATAL_ERROR "ACTIVEDISKS_FUZZ needs clang++ and ACTIVEDISKS_SANITIZE; see scripts/fuzz")
endif()

# activedisks_fuzzer(<name> <source> <library>) declares fuzz_<name>, guided by coverage of the
# library. Its first inputs are in seeds/<name>.
function(activedisks_fuzzer name source library)
  target_compile_options(${library} PRIVATE -fsanitize=fuzzer-no-link)
  add_executable(fuzz_${name} ${source})
  target_compile_definitions(fuzz_${name} PRIVATE FUZZ_TARGET=${name})
  target_link_libraries(fuzz_${name} PRIVATE ${library} -fsanitize=fuzzer)
endfunction()

activedisks_fuzzer(gsd frames_fuzzer.cpp activedisks_core)
activedisks_fuzzer(xyz frames_fuzzer.cpp activedisks_core)
activedisks_fuzzer(lammps frames_fuzzer.cpp activedisks_core)
activedisks_fuzzer(lammps_data frames_fuzzer.cpp activedisks_core)
activedisks_fuzzer(csv frames_fuzzer.cpp activedisks_core)
activedisks_fuzzer(gzip gzip_fuzzer.cpp activedisks_core)

# Each measurement, in the core, reads its own part of a checkpoint.
activedisks_fuzzer(checkpoint checkpoint_fuzzer.cpp activedisks_run)
