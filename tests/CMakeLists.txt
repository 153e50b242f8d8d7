find_package(doctest 2.4 REQUIRED)
include(doctest)
include(DocExamples.cmake)

set(DSFM_PUBLIC_DATA ${PROJECT_SOURCE_DIR}/../shared CACHE PATH
    "The folder with the public data and its acceptance cases; without it those tests are skipped")

add_library(dsfm_test_main STATIC support/main.cpp)
dsfm_target_defaults(dsfm_test_main)
target_compile_definitions(dsfm_test_main PUBLIC DOCTEST_CONFIG_SUPER_FAST_ASSERTS)
target_include_directories(dsfm_test_main PUBLIC .)
target_link_libraries(dsfm_test_main PUBLIC doctest::doctest dsfm_generators)

add_custom_target(layer-tests)

# For the tests that call what a shared library hides.
add_library(dsfm_internals INTERFACE)
target_include_directories(dsfm_internals INTERFACE ${PROJECT_SOURCE_DIR}/sfm/src)
if(TBB_FOUND)
  target_link_libraries(dsfm_internals INTERFACE TBB::tbb)
  target_compile_definitions(dsfm_internals INTERFACE DSFM_HAS_TBB)
endif()
if(BUILD_SHARED_LIBS)
  target_sources(dsfm_internals INTERFACE $<TARGET_OBJECTS:dsfm_convex> $<TARGET_OBJECTS:dsfm_sfm>)
endif()

# One program for each layer's tests. Light optimization halves their compile time.
function(dsfm_add_tests layer)
  list(TRANSFORM ARGN PREPEND ${layer}/)
  add_executable(${layer}-tests ${ARGN})
  dsfm_target_defaults(${layer}-tests)
  target_compile_options(${layer}-tests PRIVATE ${dsfm_optimize_lightly})
  set_target_properties(${layer}-tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  target_link_libraries(${layer}-tests PRIVATE dsfm_test_main)
  add_dependencies(layer-tests ${layer}-tests)
  doctest_discover_tests(${layer}-tests TEST_PREFIX "${layer}: " ADD_LABELS 0
                         PROPERTIES LABELS ${layer} SKIP_REGULAR_EXPRESSION NO_PUBLIC_DATA)
endfunction()

dsfm_add_tests(convex
  block_program_test.cpp
  constraints_test.cpp
  linear_algebra_test.cpp
  minimize_test.cpp
  no_interior_test.cpp
  oracles_test.cpp
  platform_test.cpp
  random_program.cpp
  random_programs_test.cpp
  reference_test.cpp
  workers_test.cpp)
target_link_libraries(convex-tests PRIVATE dsfm_internals)

dsfm_add_tests(sfm
  black_box_test.cpp
  certificate_test.cpp
  cuts_test.cpp
  descent_test.cpp
  engines_test.cpp
  executor_test.cpp
  flow_methods_test.cpp
  flow_test.cpp
  flows_test.cpp
  hypergraph_test.cpp
  journal_processes_test.cpp
  journal_test.cpp
  label_bounds_test.cpp
  label_scales_test.cpp
  labels_test.cpp
  levels_test.cpp
  lovasz_test.cpp
  path_test.cpp
  plugins_test.cpp
  presolve_test.cpp
  problem_test.cpp
  random_problem.cpp
  ratios_test.cpp
  scales_test.cpp
  stencil_test.cpp
  tables_test.cpp
  wide_terms_test.cpp)
target_link_libraries(sfm-tests PRIVATE dsfm_internals)

dsfm_add_tests(exact
  convex.cpp
  exact_test.cpp
  hypergraphs.cpp
  labels.cpp
  paths.cpp
  planted.cpp
  set_problem.cpp
  sets.cpp
  trial.cpp)

dsfm_add_tests(released journals_1_1_test.cpp library_1_1_test.cpp library_1_2_test.cpp
                library_test.cpp)
target_compile_definitions(released-tests PRIVATE DSFM_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_compile_options(released-tests PRIVATE ${dsfm_optimize_none})

foreach(plugin FIRST SECOND)
  add_library(plugin_${plugin} MODULE plugins/plugin.cpp)
  dsfm_target_defaults(plugin_${plugin})
  target_compile_options(plugin_${plugin} PRIVATE ${dsfm_optimize_none})
  target_include_directories(plugin_${plugin} PRIVATE .)
  target_link_libraries(plugin_${plugin} PRIVATE dsfm::sfm)
  add_dependencies(sfm-tests plugin_${plugin})
  target_compile_definitions(sfm-tests PRIVATE DSFM_${plugin}_PLUGIN="$<TARGET_FILE:plugin_${plugin}>")
endforeach()
target_link_libraries(sfm-tests PRIVATE ${CMAKE_DL_LIBS})

add_executable(consumer consumer/consumer.cpp)
dsfm_target_defaults(consumer)
target_link_libraries(consumer PRIVATE dsfm::sfm)
set_target_properties(consumer PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
add_test(NAME consumer COMMAND consumer)

if(DSFM_BUILD_VISION)
  dsfm_add_tests(vision vision_library_test.cpp)
  target_compile_options(vision-tests PRIVATE ${dsfm_optimize_none})
  target_link_libraries(vision-tests PRIVATE dsfm::vision)

  add_executable(answers EXCLUDE_FROM_ALL ports/answers.cpp)
  dsfm_target_defaults(answers)
  target_link_libraries(answers PRIVATE dsfm::vision dsfm_generators)
endif()

if(DSFM_BUILD_IO)
  dsfm_add_tests(formats optional_formats_test.cpp)
  target_compile_options(formats-tests PRIVATE ${dsfm_optimize_none})
  target_compile_definitions(formats-tests PRIVATE ${dsfm_format_definitions} DSFM_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_link_libraries(formats-tests PRIVATE dsfm::io)
endif()

if(DSFM_BUILD_MPI)
  add_subdirectory(mpi)
endif()

if(dsfm_missing_formats)
  message(STATUS "The tests of the command, of Python and of the manual need every format, and are left out")
  return()
endif()

if(DSFM_BUILD_PYTHON)
  find_package(Python REQUIRED COMPONENTS Interpreter)
  file(GLOB files CONFIGURE_DEPENDS python/test_*.py released/test_*.py)
  foreach(file IN LISTS files)
    string(REGEX REPLACE ".*/test_(.*)\\.py" "Python: \\1" name ${file})
    add_test(NAME ${name} COMMAND Python::Interpreter -B -m pytest -q -p no:cacheprovider ${file})
    set_tests_properties(${name} PROPERTIES LABELS python TIMEOUT 300
                         ENVIRONMENT
                         "PYTHONPATH=${PROJECT_BINARY_DIR}/python;DSFM=$<TARGET_FILE:dsfm>")
  endforeach()
endif()

file(GLOB pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/docs/*.md)
foreach(page IN LISTS pages)
  dsfm_test_examples(${page})
endforeach()

if(DSFM_BUILD_TOOLS)
  dsfm_add_tests(tools
    certificates_test.cpp
    commands_test.cpp
    docs_test.cpp
    graph_commands_test.cpp
    graph_formats_test.cpp
    grid_test.cpp
    hif_test.cpp
    images_test.cpp
    interrupts_test.cpp
    io_library_test.cpp
    label_commands_test.cpp
    label_pictures_test.cpp
    layers_test.cpp
    layouts_test.cpp
    outputs_test.cpp
    paths_test.cpp
    readers_test.cpp
    shell.cpp
    tables_test.cpp
    text_forms_test.cpp
    vision_test.cpp
    volume_commands_test.cpp
    volume_files_test.cpp)
  target_sources(tools-tests PRIVATE
    released/command_1_1_test.cpp released/command_test.cpp released/io_vision_1_1_test.cpp
    released/io_vision_1_2_test.cpp
    ../tools/cli/outputs/held_signals.cpp ../tools/cli/outputs/svg_plot.cpp)
  # These tests spend their time in the command and the libraries.
  target_compile_options(tools-tests PRIVATE ${dsfm_optimize_none})
  target_link_libraries(tools-tests PRIVATE
    dsfm::io dsfm::vision dsfm_tools_private JPEG::JPEG PNG::PNG ZLIB::ZLIB)
  target_compile_definitions(tools-tests PRIVATE
    DSFM_HIF_SAMPLES="${DSFM_PUBLIC_DATA}/data/formats/hif"
    DSFM_SOURCE_DIR="${PROJECT_SOURCE_DIR}" DSFM_BINARY_DIR="$<TARGET_FILE_DIR:dsfm>")
  add_dependencies(tools-tests dsfm)

  # Every build compiles the fuzz target, so that it cannot rot.
  add_library(dsfm_fuzz_entry OBJECT fuzz/journals.cpp fuzz/readers_fuzz.cpp)
  target_include_directories(dsfm_fuzz_entry PRIVATE . ../lib/src ../sfm/src)
  dsfm_target_defaults(dsfm_fuzz_entry)
  target_link_libraries(dsfm_fuzz_entry PUBLIC dsfm::io dsfm_tools_private)
  target_compile_options(dsfm_fuzz_entry PRIVATE ${dsfm_optimize_none})
  if(DSFM_BUILD_FUZZERS)
    target_compile_options(dsfm_io PRIVATE -fsanitize=fuzzer-no-link)
    # It has its own copy of the journals' readers, so that the solvers need no counters.
    add_executable(readers-fuzz ../lib/src/platform/growing_file_posix.cpp ../lib/src/support/point_journal.cpp
                   ../lib/src/support/record_file.cpp ../sfm/src/run/set_journal.cpp)
    target_include_directories(readers-fuzz PRIVATE ../lib/src ../sfm/src)
    target_compile_options(readers-fuzz PRIVATE -fsanitize=fuzzer-no-link)
    target_link_libraries(readers-fuzz PRIVATE dsfm_fuzz_entry)
    target_link_options(readers-fuzz PRIVATE -fsanitize=fuzzer)
  endif()

  foreach(cases oracle flow mixed reference labels input promise graph volume map)
    set(prefixes ${cases}-)
    if(cases STREQUAL map)  # The quick ones.
      set(prefixes map-21 map-alignment-14 map-b map-c map-d map-f map-g map-r map-s)
    endif()
    add_test(NAME "public data: ${cases}"
             COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/public_data.sh ${DSFM_PUBLIC_DATA} $<TARGET_FILE:dsfm> ${prefixes})
    set_tests_properties("public data: ${cases}" PROPERTIES SKIP_RETURN_CODE 77 LABELS data)
  endforeach()
endif()
