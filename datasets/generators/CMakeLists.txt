add_library(dsfm_generators STATIC
  agent_problems.cpp
  boost_flow.cpp
  convex_problems.cpp
  large_sums.cpp
  networks.cpp
  wide_terms.cpp
  windows.cpp)
dsfm_target_defaults(dsfm_generators)
target_include_directories(dsfm_generators PUBLIC .. ${PROJECT_SOURCE_DIR}/lib/src)
target_link_libraries(dsfm_generators PUBLIC dsfm::sfm ${dsfm_fmt} Boost::headers)
