add_library(dsfm_convex STATIC
  src/minimize.cpp
  src/problem.cpp
  src/sparse/dense_update.cpp
  src/sparse/elimination_plan.cpp
  src/sparse/ldlt.cpp
  src/support/thread_executor.cpp
  src/support/workers.cpp
  src/tuned/ball_domain.cpp
  src/tuned/box_domain.cpp
  src/tuned/central_path.cpp
  src/tuned/direct_solver.cpp
  src/tuned/hull_bound.cpp
  src/tuned/hull_model.cpp
  src/tuned/newton_system.cpp
  src/tuned/outer_model.cpp
  src/tuned/rounds.cpp)
add_library(dsfm::convex ALIAS dsfm_convex)
dsfm_target_defaults(dsfm_convex)
set_target_properties(dsfm_convex PROPERTIES EXPORT_NAME convex POSITION_INDEPENDENT_CODE ON)
target_include_directories(dsfm_convex
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  PRIVATE src)
target_link_libraries(dsfm_convex PUBLIC Eigen3::Eigen PRIVATE fmt::fmt TBB::tbb)
