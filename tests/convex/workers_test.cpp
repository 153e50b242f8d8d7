// How many threads take part, and what that does to the host program's TBB.
#include "support/workers.hpp"

#ifdef DSFM_HAS_TBB
#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#endif
#ifndef _WIN32
#include <sys/wait.h>
#include <unistd.h>
#endif

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <memory>
#include <mutex>
#include <set>
#include <thread>
#include <vector>

#include "dsfm/convex/minimize.hpp"
#include "support/messages.hpp"

namespace dsfm::convex {
namespace {

/// Holds each thread that arrives until the expected number of different ones have.
class Meeting {
 public:
  explicit Meeting(int expected) : expected_(expected) {}

  void arrive() {
    // Only so that a failure ends. A test that passes never waits for it.
    constexpr std::chrono::minutes patience(1);
    std::unique_lock lock(mutex_);
    arrived_.insert(std::this_thread::get_id());
    changed_.notify_all();
    if (!changed_.wait_for(lock, patience, [&] { return threads() >= expected_; })) expected_ = 0;
  }

  [[nodiscard]] int threads() const { return static_cast<int>(arrived_.size()); }

 private:
  int expected_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::set<std::thread::id> arrived_;
};

int threads_that_meet(const Workers& workers, int expected) {
  Meeting meeting(expected);
  workers.for_each(4 * expected, 1, [&](std::size_t) { meeting.arrive(); });
  return meeting.threads();
}

TEST_CASE("five threads run five oracles at once, however few the cores") {
  constexpr int threads = 5;
  Meeting meeting(threads);
  Problem problem(Box{Vector::Zero(1), Vector::Ones(1)});
  for (int term = 0; term < threads; ++term) {
    problem.add_term({{0}, [&](ConstVectorRef x, VectorRef subgradient) {
                        meeting.arrive();
                        subgradient[0] = 1;
                        return x[0] + 1;
                      }});
  }
  CHECK(minimize(problem, {.threads = threads}).status == Status::optimal);
  CHECK(meeting.threads() >= threads);
}

TEST_CASE("nested loops take each index once, on no more threads than were asked for") {
  constexpr std::size_t side = 30;
  const Workers workers(4);
  CHECK(threads_that_meet(workers, 4) >= 4);
  std::vector<std::atomic<int>> visits(side * side);
  std::atomic<int> running = 0;
  std::atomic<bool> is_crowded = false;
  for (int round = 0; round < 50; ++round) {
    workers.for_each(side, 1, [&](std::size_t row) {
      workers.for_each(side, 1, [&](std::size_t column) {
        if (++running > 4) is_crowded = true;
        ++visits[row * side + column];
        --running;
      });
    });
  }
  CHECK(!is_crowded);
  CHECK(std::count(visits.begin(), visits.end(), 50) == side * side);
}

#if !defined(DSFM_HAS_TBB) && !defined(_WIN32)
TEST_CASE("a forked child can use and end its parent's workers") {
  auto workers = std::make_unique<Workers>(3);
  CHECK(threads_that_meet(*workers, 3) == 3);
  const pid_t child = fork();
  if (child == 0) {
    alarm(60);
    const int threads = threads_that_meet(*workers, 1);
    workers.reset();
    std::_Exit(threads == 1 ? 0 : 1);
  }
  int ending = -1;
  REQUIRE(waitpid(child, &ending, 0) == child);
  CHECK(ending == 0);
}
#endif

#ifdef DSFM_HAS_TBB
constexpr auto parallelism = tbb::global_control::max_allowed_parallelism;

int tbb_limit() { return static_cast<int>(tbb::global_control::active_value(parallelism)); }

int more_than_the_cores() { return tbb::info::default_concurrency() + 3; }

TEST_CASE("TBB's limit is raised only as far and as long as some workers need") {
  const int before = tbb_limit();
  const int threads = more_than_the_cores();
  {
    const Workers every_core(0);
    CHECK(tbb_limit() == before);
    auto many = std::make_unique<Workers>(threads + 2);
    const Workers fewer(threads);
    CHECK(tbb_limit() == threads + 2);
    CHECK(threads_that_meet(*many, threads + 2) >= threads + 2);
    many.reset();
    CHECK(threads_that_meet(fewer, threads) >= threads);
  }
  CHECK(tbb_limit() == before);
}

TEST_CASE("a limit that the host has set on TBB is neither raised nor lowered") {
  const int threads = more_than_the_cores();
  for (const int limit : {1, threads + 2}) {
    const tbb::global_control host(parallelism, limit);
    const Workers workers(threads);
    CHECK(tbb_limit() == limit);
    if (limit == 1) {
      CHECK(threads_that_meet(workers, 1) == 1);
    } else {
      CHECK(threads_that_meet(workers, threads) >= threads);
    }
  }
}

TEST_CASE("a huge number of threads is capped") {
  const Workers workers(1'000'000);
  CHECK(tbb_limit() == std::max(256, tbb::info::default_concurrency()));
}
#endif

}  // namespace
}  // namespace dsfm::convex
