add_executable(activedisks
  arguments.cpp bench_command.cpp console.cpp file_commands.cpp json_file.cpp main.cpp
  plot_command.cpp render_command.cpp run_commands.cpp scan_command.cpp signals.cpp validate_command.cpp)
target_link_libraries(activedisks PRIVATE
  activedisks_run cxxopts::cxxopts nlohmann_json::nlohmann_json)
target_compile_options(activedisks PRIVATE ${ACTIVEDISKS_COLD_CODE})
set_target_properties(activedisks PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
