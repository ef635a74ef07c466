add_executable(gpu_cost cost_main.cpp ensemble_cost.cpp integers.cpp kernel.cpp launches.cpp
               listing.cpp logic.cpp reals.cpp run_cost.cpp stand_ins.cpp timing.cpp transfers.cpp
               ../emulator/runtime.cpp)
target_include_directories(gpu_cost SYSTEM PRIVATE ${CUDAToolkit_INCLUDE_DIRS})
# It runs only where it is built, and its loops over 32 lanes are several times faster this way.
target_compile_options(gpu_cost PRIVATE $<$<STREQUAL:${CMAKE_SYSTEM_PROCESSOR},x86_64>:-march=native>)
target_link_libraries(gpu_cost PRIVATE activedisks_run
                      nlohmann_json::nlohmann_json)
set_target_properties(gpu_cost PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
