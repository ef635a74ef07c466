# The GPU kit links these a second time.
add_library(activedisks_cli OBJECT
  arguments.cpp bench_command.cpp bench_ensemble.cpp console.cpp file_commands.cpp json_file.cpp
  main.cpp plot_command.cpp render_command.cpp run_commands.cpp scan_command.cpp signals.cpp
  validate_command.cpp)
target_link_libraries(activedisks_cli PUBLIC
  activedisks_run cxxopts::cxxopts nlohmann_json::nlohmann_json)
target_compile_options(activedisks_cli PRIVATE ${ACTIVEDISKS_COLD_CODE})

add_executable(activedisks)
target_link_libraries(activedisks PRIVATE activedisks_cli)
set_target_properties(activedisks PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
