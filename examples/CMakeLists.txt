# Builds the examples against an installed dsfm:
#   cmake -S examples -B build-examples -DCMAKE_PREFIX_PATH=DIR && cmake --build build-examples
# Each file says how to run it from the root of dsfm's repository, and what it then prints.
cmake_minimum_required(VERSION 3.22)
project(dsfm-examples LANGUAGES CXX)

find_package(dsfm 1.2 REQUIRED COMPONENTS io vision OPTIONAL_COMPONENTS mpi)

add_executable(own_term own_term.cpp)
target_link_libraries(own_term PRIVATE dsfm::sfm)

add_executable(communities communities.cpp)
target_link_libraries(communities PRIVATE dsfm::sfm)

add_executable(cut_hypergraph cut_hypergraph.cpp)
target_link_libraries(cut_hypergraph PRIVATE dsfm::io)

add_executable(most_probable most_probable.cpp)
target_link_libraries(most_probable PRIVATE dsfm::io)

add_executable(segment_photo segment_photo.cpp)
target_link_libraries(segment_photo PRIVATE dsfm::io dsfm::vision)

add_executable(scenarios_resumed scenarios_resumed.cpp)
target_link_libraries(scenarios_resumed PRIVATE dsfm::convex)

if(TARGET dsfm::mpi)
  add_executable(scenarios_on_ranks scenarios_on_ranks.cpp)
  target_link_libraries(scenarios_on_ranks PRIVATE dsfm::mpi)
endif()
