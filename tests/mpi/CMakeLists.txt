set(sources ranks_test.cpp ../released/mpi_1_1_test.cpp)
add_executable(mpi-tests ${sources})
dsfm_target_defaults(mpi-tests)
target_compile_options(mpi-tests PRIVATE ${dsfm_optimize_none})
target_include_directories(mpi-tests PRIVATE .. ${PROJECT_SOURCE_DIR}/lib/src)
target_link_libraries(mpi-tests PRIVATE dsfm::mpi doctest::doctest)
set_target_properties(mpi-tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${sources})
set(cases)
foreach(source IN LISTS sources)
  file(STRINGS ${source} lines REGEX "^TEST_CASE")
  list(APPEND cases ${lines})
endforeach()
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
