# libmaxflow is under the GPL. Only this program links it, and it is never installed.
find_path(MAXFLOW_INCLUDE_DIR maxflow.h PATH_SUFFIXES maxflow-3.0 REQUIRED)
find_library(MAXFLOW_LIBRARY maxflow REQUIRED)

add_executable(dsfm-bench
  ../cli/outputs/svg_plot.cpp
  ../cli/scores.cpp
  baselines.cpp
  convex_suite.cpp
  coordinate_descent.cpp
  flow_suite.cpp
  grid_suite.cpp
  harness.cpp
  label_suite.cpp
  main.cpp
  network_suite.cpp
  oracle_suite.cpp
  paper_suite.cpp
  peers.cpp
  public_problems.cpp
  questions_suite.cpp
  reading_suite.cpp
  scale_suite.cpp
  sums_suite.cpp
  wide_suite.cpp
  wolfe.cpp)
dsfm_target_defaults(dsfm-bench)
target_include_directories(dsfm-bench SYSTEM PRIVATE ${MAXFLOW_INCLUDE_DIR})
target_link_libraries(dsfm-bench PRIVATE dsfm::io dsfm_tools_private dsfm_generators ${MAXFLOW_LIBRARY})
target_compile_definitions(dsfm-bench PRIVATE DSFM_PLOTS="${PROJECT_SOURCE_DIR}/docs/plots")

if(DSFM_BUILD_MPI)
  add_executable(dsfm-bench-mpi harness.cpp ranks.cpp)
  dsfm_target_defaults(dsfm-bench-mpi)
  target_link_libraries(dsfm-bench-mpi PRIVATE dsfm::mpi dsfm_tools_private dsfm_generators)
endif()

add_library(python_twin MODULE python_twin.cpp)
dsfm_target_defaults(python_twin)
target_link_libraries(python_twin PRIVATE dsfm::sfm)

# Draws the pictures in datasets/.
add_executable(dsfm-pictures ${PROJECT_SOURCE_DIR}/datasets/pictures/draw.cpp)
dsfm_target_defaults(dsfm-pictures)
target_link_libraries(dsfm-pictures PRIVATE dsfm::io dsfm_generators)
