// Each case runs on three ranks, and each rank compares with a run of its own on one process.
#define DOCTEST_CONFIG_IMPLEMENT
#include <csignal>
#include <filesystem>
#include <fstream>
#include <string_view>
#include <thread>

#include "dsfm/mpi.hpp"
#include "support/costly_problems.hpp"
#include "support/messages.hpp"
#include "support/scratch_file.hpp"

namespace {

int rank = 0;
int ranks = 1;
int messages_sent = 0;

}  // namespace

/// MPI lets a program stand between a library and any of its functions.
// NOLINTNEXTLINE(readability-identifier-naming)
int MPI_Send(const void* buf, int count, MPI_Datatype datatype, int dest, int tag, MPI_Comm comm) {
  ++messages_sent;
  return PMPI_Send(buf, count, datatype, dest, tag, comm);
}

namespace dsfm::test {
namespace {

const Watch unwatched = [](int) {};

std::int64_t sum_over_ranks(std::int64_t own) {
  MPI_Allreduce(MPI_IN_PLACE, &own, 1, MPI_INT64_T, MPI_SUM, MPI_COMM_WORLD);
  return own;
}

/// Whether this rank has a term.
using Placement = bool (*)(int term);
bool everywhere(int /*term*/) { return true; }
bool on_one_rank(int term) { return term % ranks == rank; }
bool in_every_way(int term) {
  return term % 4 == 0 || (term % 4 == 1 ? rank != 0 : on_one_rank(term));
}

/// Calls check(problem, the same in one process) for each kind of problem.
template <class Check>
void for_each_kind(int terms, Placement has, const Watch& watch, const Check& check) {
  check(watched_sets(terms, 6, true, watch,
                     [&](int term, SetFunction& function, TermOptions& options) {
                       options.thread_safe = term != 3;
                       if (has(term)) return;
                       function = mpi::elsewhere;
                       if (options.chain) options.chain = mpi::elsewhere;
                     }),
        watched_sets(terms, 6, true, watch));
  check(watched_convex(terms, watch,
                       [&](int term, convex::Term& made) {
                         if (!has(term)) made.oracle = mpi::elsewhere;
                       }),
        watched_convex(terms, watch));
  check(watched_blocks(terms, watch,
                       [&](int block, convex::Block& made) {
                         if (!has(block)) made.oracle = mpi::elsewhere;
                       }),
        watched_blocks(terms, watch));
}

void check_same_as_one_process(int terms) {
  for (const Placement has : {everywhere, on_one_rank, in_every_way}) {
    std::atomic<std::int64_t> calls = 0;
    for_each_kind(
        terms, has, [&](int) { ++calls; },
        [&](const auto& spread, const auto& whole) {
          const auto alone = minimize(whole, {.threads = 1});
          const std::int64_t calls_alone = calls.exchange(0);
          REQUIRE(alone.status == Status::optimal);
          CHECK(same_answer(mpi::minimize(MPI_COMM_WORLD, spread), alone));
          if (terms >= 9) CHECK(calls > 0);
          CHECK(sum_over_ranks(calls.exchange(0)) == calls_alone);
        });
  }
}

TEST_CASE("the answers and the calls are those of one process") { check_same_as_one_process(9); }

TEST_CASE("descent makes the calls of one process") {
  const Problem problem = watched_sets(60, 8, true, [](int) {});
  const Result alone = minimize(problem, {.engine = Engine::descent, .threads = 1});
  const Result spread = mpi::minimize(MPI_COMM_WORLD, problem, {.engine = Engine::descent});
  CHECK(same_answer(spread, alone));
  CHECK(spread.routing.by_descent == problem.elements());
}

TEST_CASE("there may be more ranks than terms") {
  for (const int terms : {0, 1, 2}) check_same_as_one_process(terms);
}

TEST_CASE("a certificate reaches every rank of the communicator that is given") {
  MPI_Comm group = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, rank == 0 ? 0 : 1, rank, &group);
  const Problem problem = watched_sets(rank == 0 ? 4 : 7, 8, false, unwatched);
  const Result result = mpi::minimize(group, problem, {.certificate = true});
  MPI_Comm_free(&group);
  CHECK(same_answer(result, minimize(problem, {.certificate = true})));
  CHECK(verify(problem, result.certificate.value()).accepted);
  check_error<std::invalid_argument>("null",
                                     [&] { static_cast<void>(mpi::minimize(group, problem)); });
}

TEST_CASE("owned terms take one exchange a round") {
  const auto problem = watched_convex(30, unwatched, [](int term, convex::Term& made) {
    if (!on_one_rank(term)) made.oracle = mpi::elsewhere;
  });
  messages_sent = 0;
  const convex::Result result = mpi::minimize(MPI_COMM_WORLD, problem);
  // Besides the rounds there are the value of the best point, and the first or the last message.
  CHECK(messages_sent <= (result.rounds + 2) * (rank == 0 ? ranks - 1 : 1));
  CHECK(messages_sent > 5);
}

TEST_CASE("an oracle that throws on any rank is the same error on all") {
  for (const int culprit : {3, 4, 5}) {
    int calls = 0;
    const Watch watch = [&](int term) {
      if (term == culprit && ++calls > 2) throw std::runtime_error("no licence");
    };
    for_each_kind(9, on_one_rank, watch, [&](const auto& spread, const auto& whole) {
      calls = 0;
      const std::string alone =
          message_of<std::exception>([&] { static_cast<void>(minimize(whole, {.threads = 1})); });
      check_mentions(alone, "no licence");
      calls = 0;
      using Error = std::conditional_t<std::is_same_v<decltype(whole), const Problem&>, TermError,
                                       convex::OracleError>;
      CHECK(message_of<Error>([&] { static_cast<void>(mpi::minimize(MPI_COMM_WORLD, spread)); }) ==
            alone);
    });
  }
}

TEST_CASE("a mistake on one rank is an error on all") {
  const auto fails = [](const char* part, const Problem& problem, const Options& options) {
    check_error<std::invalid_argument>(
        part, [&] { static_cast<void>(mpi::minimize(MPI_COMM_WORLD, problem, options)); });
  };
  const Problem problem = watched_sets(4, 6, false, unwatched);
  fails("of rank 2 differ", watched_sets(rank == 2 ? 5 : 4, 6, false, unwatched), {});
  fails("tolerance", problem, {.tolerance = rank == 0 ? -1 : 1e-6});
  fails("term 1 is on no rank",
        watched_sets(4, 6, false, unwatched,
                     [](int term, SetFunction& function, TermOptions&) {
                       if (term == 1) function = mpi::elsewhere;
                     }),
        {});
  const auto wider = watched_blocks(3, unwatched, [](int /*block*/, convex::Block& made) {
    if (rank == 1) made.outer_radius = 2;
  });
  check_error<std::invalid_argument>(
      "of rank 1 differ", [&] { static_cast<void>(mpi::minimize(MPI_COMM_WORLD, wider)); });
  Problem clashing(8);
  clashing.add_table({0, 1}, {0, 0, 0, 1});
  CHECK_THROWS_AS(static_cast<void>(mpi::minimize(MPI_COMM_WORLD, clashing)), NotSubmodular);
  CHECK(same_answer(mpi::minimize(MPI_COMM_WORLD, problem), minimize(problem)));
}

TEST_CASE("a time limit, or an interrupt on any rank, stops all with the same true bound") {
  std::atomic<bool> interrupt = false;
  bool is_slow = false;
  int culprit = -1;
  const Watch watch = [&](int /*term*/) {
    if (is_slow) std::this_thread::sleep_for(std::chrono::milliseconds(5));
    if (is_slow && rank == culprit) interrupt = true;
  };
  for_each_kind(12, in_every_way, watch, [&](const auto& spread, const auto& whole) {
    is_slow = false;
    const auto alone = minimize(whole);
    is_slow = true;
    for (culprit = -1; culprit < ranks; ++culprit) {
      interrupt = false;
      const auto result =
          mpi::minimize(MPI_COMM_WORLD, spread,
                        {.time_limit = culprit < 0 ? 0.05 : HUGE_VAL, .interrupt = &interrupt});
      CHECK(result.status == (culprit < 0 ? Status::time_limit : Status::interrupted));
      CHECK(result.lower_bound <= alone.value);
      CHECK(result.value >= alone.lower_bound);
      CHECK(sum_over_ranks(total_calls(result)) == ranks * total_calls(result));
    }
  });
}

TEST_CASE("rank 0 heeds an interrupt between its own calls, even if they are not thread-safe") {
  constexpr int terms = 20;
  std::atomic<bool> interrupt = false;
  int calls = 0;
  const Watch watch = [&](int /*term*/) { interrupt = ++calls > terms + 2; };
  const auto alone =
      minimize(watched_convex(terms, watch), {.threads = 1, .interrupt = &interrupt});
  REQUIRE(alone.status == Status::interrupted);

  interrupt = false;
  calls = 0;
  const auto spread = watched_convex(terms, watch, [](int /*term*/, convex::Term& made) {
    made.thread_safe = false;
    if (rank != 0) made.oracle = mpi::elsewhere;
  });
  CHECK(same_answer(mpi::minimize(MPI_COMM_WORLD, spread, {.interrupt = &interrupt}), alone));
}

TEST_CASE("a journal gets every rank's answers, and serves one process too") {
  std::atomic<std::int64_t> calls = 0;
  for_each_kind(
      9, in_every_way, [&](int) { ++calls; },
      [&](const auto& spread, const auto& whole) {
        const ScratchFile journal;
        const auto first = mpi::minimize(MPI_COMM_WORLD, spread, {.journal = journal.path});
        const std::int64_t all = sum_over_ranks(calls.exchange(0));
        CHECK(std::filesystem::exists(journal.path) == (rank == 0));
        if (rank == 0) {
          CHECK(same_answer(minimize(whole, {.journal = journal.path}), first));
          CHECK(calls == 0);
          journal.write(journal.read().substr(0, journal.read().size() / 2));
        }
        CHECK(same_answer(mpi::minimize(MPI_COMM_WORLD, spread, {.journal = journal.path}), first));
        const std::int64_t repaid = sum_over_ranks(calls.exchange(0));
        CHECK((repaid > 0 && repaid < all));
        check_error<JournalError>("/: ", [&] {
          static_cast<void>(mpi::minimize(MPI_COMM_WORLD, spread, {.journal = "/"}));
        });
      });
}

TEST_CASE("a journal gets the calls that were in flight when a run was stopped") {
  std::atomic<bool> interrupt = false;
  std::atomic<std::int64_t> calls = 0;
  const Watch watch = [&](int /*term*/) {
    if (rank == 1) interrupt = true;
    if (++calls == 1) std::this_thread::sleep_for(std::chrono::milliseconds(50));
  };
  for_each_kind(9, on_one_rank, watch, [&](const auto& spread, const auto& /*whole*/) {
    const ScratchFile journal;
    static_cast<void>(mpi::minimize(MPI_COMM_WORLD, spread));
    const std::int64_t all = sum_over_ranks(calls.exchange(0));
    interrupt = false;
    CHECK(mpi::minimize(MPI_COMM_WORLD, spread, {.interrupt = &interrupt, .journal = journal.path})
              .status == Status::interrupted);
    static_cast<void>(mpi::minimize(MPI_COMM_WORLD, spread, {.journal = journal.path}));
    CHECK(sum_over_ranks(calls.exchange(0)) == all);
  });
}

TEST_CASE("oracles run on a second thread only if the thread level allows") {
  int level = 0;
  MPI_Query_thread(&level);
  std::atomic<bool> has_moved = false;
  const Watch watch = [&, caller = std::this_thread::get_id()](int /*term*/) {
    if (std::this_thread::get_id() != caller) has_moved = true;
  };
  for_each_kind(9, in_every_way, watch, [&](const auto& spread, const auto& whole) {
    const auto alone = minimize(whole, {.threads = 1});
    CHECK(same_answer(mpi::minimize(MPI_COMM_WORLD, spread, {.threads = 4}), alone));
  });
  CHECK(has_moved == (rank == 0 && level != MPI_THREAD_SINGLE));
}

// The next two are one test, in two jobs. The calls of the first are the bytes of a file.
const std::string kept_journal = "lost-rank.journal";
const std::string kept_calls = "lost-rank.calls";

Problem owned_sets(const Watch& watch) {
  return watched_sets(12, 6, false, watch, [](int term, SetFunction& function, TermOptions&) {
    if (!on_one_rank(term)) function = mpi::elsewhere;
  });
}

TEST_CASE("a job loses a rank") {
  if (rank == 0) std::filesystem::remove(kept_journal);
  if (rank == 0) std::filesystem::remove(kept_calls);
  int calls = 0;
  const Problem problem = owned_sets([&](int /*term*/) {
    if (rank == 1 && ++calls == 30) static_cast<void>(raise(SIGKILL));
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
    std::ofstream(kept_calls, std::ios::app) << '.';
  });
  static_cast<void>(mpi::minimize(MPI_COMM_WORLD, problem, {.journal = kept_journal}));
}

TEST_CASE("the job that lost a rank is taken up, and pays only for the rest") {
  std::atomic<std::int64_t> calls = 0;
  const Result result =
      mpi::minimize(MPI_COMM_WORLD, owned_sets([&](int) { ++calls; }), {.journal = kept_journal});
  CHECK(same_answer(result, minimize(watched_sets(12, 6, false, unwatched))));
  CHECK(result.from_journal >= 29);
  // The other ranks may each have been killed between an answer and its record.
  const auto finished = static_cast<std::int64_t>(std::filesystem::file_size(kept_calls));
  CHECK(finished - result.from_journal <= ranks);
  CHECK(sum_over_ranks(calls) == total_calls(result) - result.from_journal);
}

}  // namespace
}  // namespace dsfm::test

int main(int argc, char** argv) {
  int support = 0;
  if (std::string_view(argv[argc - 1]) == "plain-init") {
    MPI_Init(&argc, &argv);
  } else {
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &support);
  }
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  const int failed = doctest::Context(argc, argv).run();
  if (failed != 0) MPI_Abort(MPI_COMM_WORLD, failed);
  MPI_Finalize();
}
