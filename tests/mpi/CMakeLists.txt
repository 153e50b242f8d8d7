add_executable(mpi-tests ranks_test.cpp)
dsfm_target_defaults(mpi-tests)
target_compile_options(mpi-tests PRIVATE ${dsfm_optimize_none})
target_include_directories(mpi-tests PRIVATE .. ${PROJECT_SOURCE_DIR}/lib/src)
target_link_libraries(mpi-tests PRIVATE dsfm::mpi doctest::doctest)
set_target_properties(mpi-tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ranks_test.cpp)
file(STRINGS ranks_test.cpp cases REGEX "^TEST_CASE")
list(TRANSFORM cases REPLACE "^TEST_CASE\\(\"([^\"]*)\".*" "\\1")
list(FILTER cases INCLUDE REGEX "^[a-z]")
foreach(case IN LISTS cases)
  string(REPLACE "," "?" filter "${case}")
  add_test(NAME "MPI: ${case}"
           COMMAND ${PROJECT_SOURCE_DIR}/tools/scripts/local-mpirun 3 $<TARGET_FILE:mpi-tests> "--test-case=${filter}")
  set_tests_properties("MPI: ${case}" PROPERTIES LABELS mpi TIMEOUT 120 PROCESSORS 3
                       FAIL_REGULAR_EXPRESSION "test cases: +0 ")
endforeach()
set_tests_properties("MPI: a job loses a rank" PROPERTIES
                     PASS_REGULAR_EXPRESSION "signal 9" FIXTURES_SETUP lost_rank)
set_tests_properties("MPI: the job that lost a rank is taken up, and pays only for the rest" PROPERTIES
                     FIXTURES_REQUIRED lost_rank)
