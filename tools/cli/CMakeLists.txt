find_package(CLI11 2.1 REQUIRED)

add_executable(dsfm
  commands/cluster.cpp
  commands/convert.cpp
  commands/cover.cpp
  commands/denoise.cpp
  commands/densest.cpp
  commands/grid.cpp
  commands/hypercut.cpp
  commands/label.cpp
  commands/map.cpp
  commands/segment.cpp
  commands/solve.cpp
  commands/stereo.cpp
  commands/verify.cpp
  console.cpp
  flags.cpp
  graph_flags.cpp
  hypergraph_input.cpp
  interrupts.cpp
  label_flags.cpp
  main.cpp
  minimize_command.cpp
  nearest_command.cpp
  outputs/held_signals.cpp
  outputs/label_map.cpp
  outputs/output_files.cpp
  outputs/sample_file.cpp
  outputs/svg_plot.cpp
  parser.cpp
  path_flags.cpp
  pictures/box.cpp
  pictures/images.cpp
  pictures/marks.cpp
  pictures/scribbles.cpp
  pictures/source_picture.cpp
  report.cpp
  scores.cpp
  set_command.cpp
  solver_flags.cpp)
dsfm_target_defaults(dsfm)
target_link_libraries(dsfm PRIVATE dsfm::io dsfm::vision dsfm_tools_private CLI11::CLI11
                                   Threads::Threads)
# The libraries do the work that takes time.
target_compile_options(dsfm PRIVATE $<$<CONFIG:Release>:${dsfm_optimize_lightly}>)
# Parsing arguments takes no time, and optimizing CLI11 takes much.
set_source_files_properties(parser.cpp PROPERTIES
  COMPILE_OPTIONS "${dsfm_optimize_none}" COMPILE_DEFINITIONS DSFM_VERSION="${PROJECT_VERSION}")

# The man page is made with the command, so that any build of it can be installed. Making it runs
# the command, which a build for another machine cannot do.
if(DSFM_INSTALL AND NOT CMAKE_CROSSCOMPILING)
  set(manual_script ${PROJECT_SOURCE_DIR}/packaging/manual.cmake)
  set_property(TARGET dsfm APPEND PROPERTY LINK_DEPENDS ${manual_script})
  add_custom_command(TARGET dsfm POST_BUILD VERBATIM BYPRODUCTS ${PROJECT_BINARY_DIR}/dsfm.1
    COMMAND ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:dsfm> -DVERSION=${PROJECT_VERSION}
            -DOUTPUT=${PROJECT_BINARY_DIR}/dsfm.1 -P ${manual_script})
endif()
