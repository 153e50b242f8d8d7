add_executable(dsfm-bench convex_suite.cpp harness.cpp main.cpp oracle_suite.cpp)
dsfm_target_defaults(dsfm-bench)
target_link_libraries(dsfm-bench PRIVATE dsfm_formats dsfm_generators)
