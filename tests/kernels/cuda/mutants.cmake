# Copies of the sweep kernels, each with one planted mistake, that the checks must catch.

# A header beside the copy of sweep.cu comes first in the search path. The CPU engine keeps the true
# ones: what the two share is always inlined, so the linker has nothing to confuse.
function(activedisks_mutant name verdict file right wrong)
  set(folder ${CMAKE_CURRENT_BINARY_DIR}/mutants/${name})
  set(original ${PROJECT_SOURCE_DIR}/${file})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${original})
  file(READ ${original} text)
  string(REPLACE "${right}" "${wrong}" mutated "${text}")
  if(mutated STREQUAL text)
    message(FATAL_ERROR "The mutant ${name} no longer applies: ${file} has no '${right}'")
  endif()
  file(CONFIGURE OUTPUT ${folder}/${file} CONTENT "@mutated@" @ONLY)
  file(CONFIGURE OUTPUT ${folder}/mutant.cpp CONTENT "#include \"kernels/cuda/sweep.cu\"\n")

  set_source_files_properties(${folder}/mutant.cpp PROPERTIES
    COMPILE_OPTIONS "${watched}" SKIP_UNITY_BUILD_INCLUSION ON)
  add_executable(mutant_${name} ${folder}/mutant.cpp)
  target_include_directories(mutant_${name} BEFORE PRIVATE ${folder} ${folder}/src)
  target_link_libraries(mutant_${name} PRIVATE mutant_main emulated_gpu activedisks_core)
  set_target_properties(mutant_${name} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  add_test(NAME cuda.Mutant.${name} COMMAND mutant_${name})
  set_tests_properties(cuda.Mutant.${name} PROPERTIES
    LABELS cuda PASS_REGULAR_EXPRESSION "${verdict}")
endfunction()

add_library(mutant_main OBJECT mutant_main.cpp)
target_link_libraries(mutant_main PRIVATE activedisks_core)

set(differs "failed its start-up check")
set(races "a data race")

activedisks_mutant(colour_spacing "${races}" kernels/cuda/sweep.cu
  "view.queue(clock.colours[turn])[duty.block]"
  "view.board.index(clock.colours[turn] * view.board.cells_per_colour() + duty.block)")
activedisks_mutant(missing_barrier "${races}" kernels/cuda/trials.cuh
  "__syncwarp();  // Every lane sees the moves so far." "")
activedisks_mutant(vote_for_barrier "${races}" kernels/cuda/trials.cuh
  "__syncwarp();  // Every lane has made its test, which the votes do not promise." "")
activedisks_mutant(undoubted_blocker "${differs}" kernels/cuda/trials.cuh "picks.at(blocker)" "picks.at(blocker) * 0")
activedisks_mutant(undoubted_neighbour "${differs}" kernels/cuda/trials.cuh "clear ? neighbours" "clear ? neighbours * 0")
activedisks_mutant(forgotten_arrivals "${differs}" kernels/cuda/rims.cuh "done == 0 && lane()" "done == 2 && lane()")
activedisks_mutant(clamping "${differs}" src/model/phase.hpp
  "const std::uint32_t falling = 0U - rising;"
  "const std::uint32_t falling = rising < 3U * quarter_turn ? 2U * quarter_turn : 0;")
activedisks_mutant(one_trial_per_disk "${differs}" kernels/cuda/trials.cuh
  "Tally tally{trials, 0, 0}" "Tally tally{trials * 0 + members.size, 0, 0}")
activedisks_mutant(cell_walls "${differs}" kernels/cuda/sweep.cu
  "widened(size, view.board.margin)" "widened(size, 0)")
