add_library(dsfm_convex
  src/block_program.cpp
  src/blocks/as_terms.cpp
  src/blocks/best_point.cpp
  src/blocks/curvature_root.cpp
  src/blocks/cutting_planes.cpp
  src/blocks/linear_part.cpp
  src/blocks/relaxation.cpp
  src/blocks/saddle_solver.cpp
  src/blocks/separator.cpp
  src/executor.cpp
  src/minimize.cpp
  src/open_journal.cpp
  src/oracle.cpp
  src/platform/pages.cpp
  src/problem.cpp
  src/reference/algorithm.cpp
  src/reference/certified_bound.cpp
  src/reference/entropic_centroid.cpp
  src/reference/epigraphs.cpp
  src/reference/initial_point.cpp
  src/reference/inner_ball.cpp
  src/reference/population.cpp
  src/reference/sum_of_functions.cpp
  src/reference/universal_barrier.cpp
  src/sparse/dense_update.cpp
  src/sparse/elimination_plan.cpp
  src/sparse/householder.cpp
  src/sparse/ldlt.cpp
  src/status.cpp
  src/support/flat_answers.cpp
  src/support/hull_bound.cpp
  src/support/known_terms.cpp
  src/support/point_journal.cpp
  src/support/record_file.cpp
  src/support/run_context.cpp
  src/support/thread_executor.cpp
  src/support/workers.cpp
  src/tuned/ball_domain.cpp
  src/tuned/border.cpp
  src/tuned/box_domain.cpp
  src/tuned/central_path.cpp
  src/tuned/condensation.cpp
  src/tuned/constraints.cpp
  src/tuned/direct_solver.cpp
  src/tuned/hull_model.cpp
  src/tuned/implied_equations.cpp
  src/tuned/newton_system.cpp
  src/tuned/outer_model.cpp
  src/tuned/rounds.cpp
  src/tuned/sparse_factor.cpp)
dsfm_library_defaults(dsfm_convex convex)
target_include_directories(dsfm_convex PRIVATE src)
target_compile_definitions(dsfm_convex PRIVATE DSFM_VERSION="${PROJECT_VERSION}")
target_link_libraries(dsfm_convex PUBLIC Eigen3::Eigen PRIVATE ${dsfm_fmt} Threads::Threads $<BUILD_INTERFACE:Boost::headers>)
if(TBB_FOUND)
  target_sources(dsfm_convex PRIVATE src/support/thread_pool_tbb.cpp)
  target_link_libraries(dsfm_convex PRIVATE TBB::tbb)
else()
  target_sources(dsfm_convex PRIVATE src/support/thread_pool_plain.cpp)
endif()
if(WIN32)
  target_sources(dsfm_convex PRIVATE src/platform/growing_file_windows.cpp)
  # The macros of <windows.h> take common words, such as near and far.
  set_source_files_properties(src/platform/growing_file_windows.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
else()
  target_sources(dsfm_convex PRIVATE src/platform/growing_file_posix.cpp)
endif()
dsfm_keep_eigen_private(dsfm_convex)
