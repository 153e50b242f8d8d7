// The speed-up of costly oracles on MPI's ranks: mpirun -n 16 dsfm-bench-mpi. The oracles sleep, so
// that the ranks need no cores of their own.
#include <chrono>
#include <exception>
#include <thread>

#include "benchmarks/harness.hpp"
#include "dsfm/mpi.hpp"
#include "generators/agent_problems.hpp"
#include "support/random.hpp"

namespace dsfm::bench {
namespace {

int world_rank = 0;

/// MPI's own barrier would keep the cores busy.
void wait_for_all() {
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(MPI_COMM_WORLD, &request);
  for (int done = 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE), done == 0;)
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
}

enum class Placement { shared, owned };

/// Capacity planning with a scenario a term, each of which first sleeps for 5 to 50 ms.
convex::Problem sleepy_problem(const convex::Problem& quick, Placement placement, int ranks) {
  convex::Problem problem(std::get<convex::Box>(quick.domain()));
  problem.add_linear(quick.linear());
  for (const convex::Inequality& row : quick.inequalities()) problem.add_inequality(row);
  convex::Random random(1);
  for (const convex::Term& term : quick.terms()) {
    const std::chrono::duration<double, std::milli> pause(random.uniform(5, 50));
    convex::Oracle oracle = [&term, pause](convex::ConstVectorRef x,
                                           const convex::VectorRef& slope) {
      std::this_thread::sleep_for(pause);
      return term.oracle(x, slope);
    };
    if (placement == Placement::owned && std::ssize(problem.terms()) % ranks != world_rank)
      oracle = mpi::elsewhere;
    problem.add_term({term.support, oracle});
  }
  return problem;
}

struct Timed {
  convex::Result result;
  double seconds = 0;
};

Timed on_first_ranks(int ranks, const convex::Problem& problem) {
  MPI_Comm group = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, world_rank < ranks ? 0 : MPI_UNDEFINED, world_rank, &group);
  Timed timed;
  if (group != MPI_COMM_NULL) {
    timed.seconds = seconds_of([&] {
      timed.result = mpi::minimize(group, problem, {.relative_tolerance = 1e-3, .threads = 1});
    });
    MPI_Comm_free(&group);
  }
  wait_for_all();
  return timed;
}

convex::Problem quick_problem(int terms) {
  return generators::capacity_planning(terms, 10, generators::Coupling::stated, 1);
}

void speed_ups(int most_ranks) {
  const convex::Problem quick = quick_problem(256);
  if (world_rank == 0)
    print_header("256 oracles that sleep for 5 to 50 ms",
                 {"Ranks", "Seconds", "Speed-up", "With owned terms", "The solver's share"});
  const double own_seconds = on_first_ranks(1, quick).seconds;
  Timed one;
  for (int ranks = 1; ranks <= most_ranks; ranks *= 2) {
    const Timed shared = on_first_ranks(ranks, sleepy_problem(quick, Placement::shared, ranks));
    if (ranks == 1) one = shared;
    const Timed owned =
        ranks == 1 ? one : on_first_ranks(ranks, sleepy_problem(quick, Placement::owned, ranks));
    if (world_rank != 0) continue;
    for (const Timed* const run : {&shared, &owned})
      require(run->result.value == one.result.value && run->result.calls == one.result.calls,
              "the ranks' answer");
    print_row("{} | {:.1f} | {:.1f} | {:.1f} | {:.2f}%", ranks, shared.seconds,
              one.seconds / shared.seconds, one.seconds / owned.seconds,
              100 * own_seconds / shared.seconds);
  }
}

/// With oracles that do not sleep, nearly all the time is the solver's and the messages'.
void own_costs() {
  if (world_rank == 0)
    print_header("The same with no sleep, in microseconds for each term in a round",
                 {"Terms", "Rounds", "One process", "Two ranks"});
  for (const int terms : {256, 4096}) {
    const convex::Problem quick = quick_problem(terms);
    Timed alone;
    if (world_rank == 0)
      alone.seconds = seconds_of(
          [&] { alone.result = minimize(quick, {.relative_tolerance = 1e-3, .threads = 1}); });
    wait_for_all();
    const Timed two = on_first_ranks(2, quick);
    const auto each = [&](const Timed& run) {
      return fmt::format("{:.0f}", 1e6 * run.seconds / terms / run.result.rounds);
    };
    if (world_rank == 0)
      print_row("{} | {} | {} | {}", terms, two.result.rounds, each(alone), each(two));
  }
}

}  // namespace
}  // namespace dsfm::bench

int main(int argc, char** argv) try {
  int support = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &support);
  int ranks = 1;
  MPI_Comm_rank(MPI_COMM_WORLD, &dsfm::bench::world_rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  dsfm::bench::keep_heap_warm();
  dsfm::bench::speed_ups(ranks);
  dsfm::bench::own_costs();
  MPI_Finalize();
} catch (const std::exception& error) {
  static_cast<void>(std::fprintf(stderr, "dsfm-bench-mpi: %s\n", error.what()));
  return 1;
}
