// Each rank of an MPI job holds some of the scenarios, and never sees the others.
//
// Run: mpirun -n 3 scenarios_on_ranks
// Prints: optimal at 288
#include <cmath>
#include <dsfm/mpi.hpp>
#include <iostream>

#include "two_stage.hpp"

int main(int argc, char** argv) {
  int support = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &support);
  int rank = 0;
  int ranks = 1;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);

  dsfm::convex::Problem problem = first_stage();
  for (int number = 0; number < scenarios; ++number)
    problem.add_term({{0, 1, 2}, number % ranks == rank ? scenario(number) : dsfm::mpi::elsewhere});

  const dsfm::convex::Result result = dsfm::mpi::minimize(MPI_COMM_WORLD, problem);
  if (rank == 0)
    std::cout << to_string(result.status) << " at " << std::round(result.value) << '\n';
  MPI_Finalize();
}
