// A journal among processes: kills, locks, a full disk, and what reaches the disk.
#ifdef _WIN32
#include <process.h>
#else
#include <sys/resource.h>
#include <sys/wait.h>
#endif

#include <array>
#include <atomic>
#include <csignal>
#include <thread>

#include "sfm/journal_runs.hpp"
#include "support/messages.hpp"
#include "support/scratch_file.hpp"

#ifndef _WIN32
namespace {

std::atomic<off_t> flushed_bytes = 0;

}  // namespace

/// Stands between the library and the system.
extern "C" int fsync(int fd) {
  flushed_bytes = lseek(fd, 0, SEEK_END);
  return fdatasync(fd);
}
#endif

namespace dsfm::test {
namespace {

#ifdef _WIN32
/// Windows has no fork, so the child is this program again. It ends with 3 if it is refused, and
/// dies with 9 at the given call.
std::intptr_t solve_in_child(const std::string& journal, int dies_at) {
  _putenv_s("DSFM_JOURNAL", journal.c_str());
  _putenv_s("DSFM_DIES_AT", std::to_string(dies_at).c_str());
  return _spawnl(_P_WAIT, _pgmptr, "child", "--test-case=the?child?process", "--no-skip", nullptr);
}

TEST_CASE("the child process" * doctest::skip()) {
  const char* const journal = std::getenv("DSFM_JOURNAL");
  REQUIRE(journal != nullptr);
  int calls_left = std::stoi(std::getenv("DSFM_DIES_AT"));
  const Problem problem = watched_sets(3, 6, false, [&](int) {
    if (calls_left-- == 0) std::_Exit(9);
  });
  const std::string message = message_of<JournalError>(
      [&] { return minimize(problem, {.threads = 1, .journal = journal}); });
  std::_Exit(message.ends_with("another process is using it") ? 3 : message == "no error" ? 0 : 1);
}

TEST_CASE("a run that dies repeats no call that it finished, and leaves no lock") {
  const ScratchFile journal;
  for (int run = 0; run < 3; ++run) CHECK(solve_in_child(journal.path, 5) == 9);
  const Problem problem = watched_sets(3, 6, false, [](int) {});
  const Result resumed = minimize(problem, {.journal = journal.path});
  CHECK(same_answer(resumed, minimize(problem)));
  CHECK(resumed.from_journal == 15);
}

TEST_CASE("two processes cannot share a journal") {
  const ScratchFile journal;
  const Problem plain = watched_sets(3, 6, false, [](int) {});
  std::intptr_t ending = -1;
  const Problem problem = watched_sets(3, 6, false, [&](int) {
    if (ending >= 0) return;
    // Neither of these may end the lock.
    CHECK(!journal.read().empty());
    CHECK(minimize(plain, {.threads = 1, .journal = journal.path}).status == Status::optimal);
    ending = solve_in_child(journal.path, -1);
  });
  static_cast<void>(minimize(problem, {.threads = 1, .journal = journal.path}));
  CHECK(ending == 3);
  CHECK(solve_in_child(journal.path, -1) == 0);
}

TEST_CASE("a journal's path is read as UTF-8") {
  const ScratchFile stem;
  static_cast<void>(
      minimize(watched_sets(3, 6, false, [](int) {}), {.journal = stem.path + "\xC3\xA9"}));
  CHECK(std::filesystem::remove(std::filesystem::path(stem.path) += L"\u00E9"));
}
#else
template <class Work>
pid_t in_child(const Work& work) {
  const pid_t child = fork();
  REQUIRE(child >= 0);
  if (child == 0) std::_Exit(work() ? 0 : 1);
  return child;
}

int ending_of(pid_t child) {
  int status = 0;
  REQUIRE(waitpid(child, &status, 0) == child);
  return status;
}

TEST_CASE("a run that is killed in one call after another repeats no call that it finished") {
  Tally tally;
  for_each_kind(tally, [&](const auto& solve) {
    const auto plain = solve("", 1);
    const std::int64_t calls = tally.take();
    const ScratchFile journal;
    convex::Random random(2);
    for (std::int64_t call = 0; call < calls;
         call += 1 + random.below(static_cast<int>(calls / 4))) {
      CHECK(WIFSIGNALED(ending_of(in_child([&] {
        tally.dies_at = call;
        return solve(journal.path, 1).calls.empty();
      }))));
    }
    CHECK(same_answer(solve(journal.path, 2), plain));
    CHECK(tally.take() == calls);
  });
}

TEST_CASE("a run that is killed from outside repeats at most the call that it was in") {
  Tally tally;
  const Problem problem = watched_sets(40, 8, true, tally.watch());
  const Result plain = minimize(problem, {.threads = 1});
  const std::int64_t calls = tally.take();
  const ScratchFile journal;
  constexpr int kills = 10;
  for (int done = 0; done < kills; ++done) {
    const pid_t child = in_child(
        [&] { return minimize(problem, {.threads = 1, .journal = journal.path}).set.empty(); });
    while (tally.now() < calls * (done + 1) / (kills + 1)) std::this_thread::yield();
    kill(child, SIGKILL);
    ending_of(child);
  }
  CHECK(same_answer(minimize(problem, {.journal = journal.path}), plain));
  CHECK(tally.now() >= calls);
  CHECK(tally.now() <= calls + kills);
}

TEST_CASE("a full disk is an error that leaves what was written") {
  Tally tally;
  for_each_kind(tally, [&](const auto& solve) {
    const auto plain = solve("", 1);
    const std::int64_t calls = tally.take();
    const ScratchFile journal;
    CHECK(ending_of(in_child([&] {
            const rlimit room{1000, 1000};
            static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
            setrlimit(RLIMIT_FSIZE, &room);
            return message_of<JournalError>([&] { solve(journal.path, 1); })
                .starts_with(journal.path + ": it cannot be written");
          })) == 0);
    const std::int64_t kept = answers_in(journal.read());
    CHECK(kept > 5);
    CHECK(tally.take() == kept + 1);
    CHECK(same_answer(solve(journal.path, 1), plain));
    CHECK(tally.take() == calls - kept);
  });
}

TEST_CASE("two processes cannot share a journal") {
  const ScratchFile journal;
  const Problem plain = watched_sets(3, 6, false, [](int) {});
  int ending = -1;
  const Problem problem = watched_sets(3, 6, false, [&](int) {
    if (ending >= 0) return;
    // Neither of these may end the lock.
    CHECK(!journal.read().empty());
    CHECK(minimize(plain, {.threads = 1, .journal = journal.path}).status == Status::optimal);
    ending = ending_of(in_child([&] {
      return message_of<JournalError>([&] {
               static_cast<void>(minimize(plain, {.threads = 1, .journal = journal.path}));
             })
          .ends_with("another process is using it");
    }));
  });
  static_cast<void>(minimize(problem, {.threads = 1, .journal = journal.path}));
  CHECK(ending == 0);
}

TEST_CASE("a child that outlives a killed run does not keep its journal locked") {
  const ScratchFile journal;
  std::array<int, 2> life{};
  REQUIRE(pipe(life.data()) == 0);
  std::array<int, 2> birth{};
  REQUIRE(pipe(birth.data()) == 0);
  char none = 0;
  const Problem mortal = watched_sets(3, 6, false, [&](int) {
    in_child([&] {
      close(life[1]);
      close(birth[1]);
      return read(life[0], &none, 1) == 0;
    });
    static_cast<void>(raise(SIGKILL));
  });
  CHECK(WIFSIGNALED(ending_of(in_child(
      [&] { return minimize(mortal, {.threads = 1, .journal = journal.path}).set.empty(); }))));
  close(birth[1]);
  CHECK(read(birth[0], &none, 1) == 0);
  const Problem plain = watched_sets(3, 6, false, [](int) {});
  CHECK(minimize(plain, {.journal = journal.path}).status == Status::optimal);
  for (const int end : {life[0], life[1], birth[0]}) close(end);
}

TEST_CASE("all of a journal is on the disk when its run ends") {
  Tally tally;
  for_each_kind(tally, [](const auto& solve) {
    const ScratchFile journal;
    static_cast<void>(solve(journal.path, 1));
    CHECK(flushed_bytes.exchange(0) == std::ssize(journal.read()));
  });
}
#endif

}  // namespace
}  // namespace dsfm::test
