set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)

add_library(dsfm_mpi
  src/channel.cpp
  src/convex_problems.cpp
  src/failure.cpp
  src/leader.cpp
  src/serving.cpp
  src/set_problems.cpp)
dsfm_library_defaults(dsfm_mpi mpi)
target_include_directories(dsfm_mpi PRIVATE src ${PROJECT_SOURCE_DIR}/lib/src)
target_link_libraries(dsfm_mpi PUBLIC dsfm::sfm MPI::MPI_CXX PRIVATE ${dsfm_fmt} Threads::Threads)
dsfm_keep_eigen_private(dsfm_mpi)
