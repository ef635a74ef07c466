# The programs of the GPU kit, which `assemble` gathers.

# It never uses a GPU itself, so it is spared the size of the kernels.
add_executable(kit_check
  archive.cpp correctness.cpp findings.cpp main.cpp process.cpp session.cpp speed.cpp
  ${PROJECT_SOURCE_DIR}/src/cli/signals.cpp ${PROJECT_SOURCE_DIR}/kernels/cuda/absent.cpp)
target_link_libraries(kit_check PRIVATE
  activedisks_run cxxopts::cxxopts nlohmann_json::nlohmann_json ZLIB::ZLIB)
target_compile_options(kit_check PRIVATE ${ACTIVEDISKS_COLD_CODE})

add_executable(kit_command)
target_link_libraries(kit_command PRIVATE activedisks_cli)

set(programs kit_check kit_command device_tests)
add_custom_target(gpu_kit DEPENDS ${programs})

# They leave out MPI, since only a cluster's own works there.
add_library(no_ranks OBJECT ${PROJECT_SOURCE_DIR}/src/scan/no_ranks.cpp)
target_link_libraries(no_ranks PRIVATE activedisks_run)
foreach(program ${programs})
  target_link_libraries(${program} PRIVATE no_ranks)
endforeach()

# An RPATH, unlike a RUNPATH, also serves the libraries' own libraries, and comes before any that a
# module has put on LD_LIBRARY_PATH.
set_target_properties(${programs} PROPERTIES BUILD_RPATH "$ORIGIN/../lib")
set_property(TARGET ${programs} APPEND PROPERTY LINK_OPTIONS LINKER:--disable-new-dtags,--as-needed)
