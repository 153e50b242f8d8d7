set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(Threads REQUIRED)

add_library(dsfm_mpi
  src/channel.cpp
  src/convex_problems.cpp
  src/failure.cpp
  src/leader.cpp
  src/serving.cpp
  src/set_problems.cpp)
add_library(dsfm::mpi ALIAS dsfm_mpi)
dsfm_library_defaults(dsfm_mpi mpi)
target_include_directories(dsfm_mpi
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  PRIVATE src ${PROJECT_SOURCE_DIR}/lib/src)
target_link_libraries(dsfm_mpi PUBLIC dsfm::sfm MPI::MPI_CXX PRIVATE fmt::fmt Threads::Threads)
dsfm_keep_eigen_private(dsfm_mpi)
