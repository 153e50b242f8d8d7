#ifdef _WIN32
#include <process.h>
#else
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#endif

#include <array>
#include <atomic>
#include <csignal>
#include <limits>
#include <sstream>
#include <thread>

#include "support/costly_problems.hpp"
#include "support/messages.hpp"
#include "support/record_file.hpp"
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

/// Counts calls, those of child processes too.
class Tally {
 public:
#ifdef _WIN32
  Tally() : count_(new std::atomic<std::int64_t>(0)) {}
  ~Tally() { delete count_; }
#else
  Tally()
      : count_(new (mmap(nullptr, sizeof(*count_), PROT_READ | PROT_WRITE,
                         MAP_SHARED | MAP_ANONYMOUS, -1, 0)) std::atomic<std::int64_t>(0)) {}
  ~Tally() { munmap(count_, sizeof(*count_)); }
#endif
  Tally(const Tally&) = delete;
  Tally& operator=(const Tally&) = delete;

  [[nodiscard]] Watch watch() {
    return [this](int /*term*/) {
#ifndef _WIN32
      if (*count_ == dies_at) static_cast<void>(raise(SIGKILL));
#endif
      ++*count_;
    };
  }
  [[nodiscard]] std::int64_t now() const { return *count_; }
  std::int64_t take() { return count_->exchange(0); }

  std::int64_t dies_at = -1;

 private:
  std::atomic<std::int64_t>* count_;
};

/// Calls check(solve) for each kind of problem, where solve(journal, threads) gives a result.
template <class Check>
void for_each_kind(Tally& tally, const Check& check) {
  const auto of_sets = [](Problem problem) {
    return [problem = std::move(problem)](const std::string& journal, int threads) {
      return minimize(problem, {.threads = threads, .certificate = true, .journal = journal});
    };
  };
  const auto of_points = [](auto problem) {
    return [problem = std::move(problem)](const std::string& journal, int threads) {
      return convex::minimize(problem, {.threads = threads, .journal = journal});
    };
  };
  check(of_sets(watched_sets(9, 6, false, tally.watch())));
  check(of_sets(watched_sets(1, 140, false, tally.watch())));
  check(of_points(watched_convex(6, tally.watch())));
  check(of_points(watched_blocks(4, tally.watch())));
}

std::int64_t answers_in(const std::string& bytes) {
  const std::int64_t lines = std::ranges::count(bytes, '\n');
  return std::max<std::int64_t>(0, lines - (bytes.find("\nmethod") != std::string::npos ? 2 : 1));
}

TEST_CASE(
    "a journal that is cut at any byte gives the same answer, and only the rest is paid for") {
  Tally tally;
  for_each_kind(tally, [&](const auto& solve) {
    const auto plain = solve("", 1);
    const std::int64_t calls = tally.take();
    REQUIRE(plain.status == Status::optimal);
    const ScratchFile journal;
    CHECK(same_answer(solve(journal.path, 3), plain));
    CHECK(tally.take() == calls);
    const std::string whole = journal.read();
    REQUIRE(answers_in(whole) == calls);

    convex::Random random(1);
    for (int trial = 0; trial < 14; ++trial) {
      const std::size_t kept =
          trial == 0 ? whole.size() : random.below(trial < 6 ? 70 : static_cast<int>(whole.size()));
      INFO("bytes ", kept);
      // A crash of the machine may leave zeros where the end should be.
      journal.write(whole.substr(0, kept) + std::string(trial > 10 ? 5000 : 0, '\0'));
      const auto again = solve(journal.path, 1 + trial % 3);
      CHECK(same_answer(again, plain));
      CHECK(again.from_journal == answers_in(whole.substr(0, kept)));
      CHECK(tally.take() == calls - again.from_journal);
      CHECK(journal.read().size() == whole.size());
    }
  });
}

TEST_CASE("a file that is not this problem's journal is refused, and left as it was") {
  const Watch unwatched = [](int) {};
  const Problem problem = watched_sets(3, 6, false, unwatched);
  const ScratchFile journal;
  static_cast<void>(minimize(problem, {.journal = journal.path}));
  const std::string whole = journal.read();
  const auto refused = [&](const std::string& bytes, const std::string& part, const auto& other) {
    journal.write(bytes);
    check_error<JournalError>(journal.path + part, [&] {
      static_cast<void>(minimize(other, {.journal = journal.path}));
    });
    CHECK(journal.read() == bytes);
  };
  Problem heavier = problem;
  heavier.add_modular({0}, {1e-9});
  const std::string another = ":1: it is the journal of another problem";
  refused(whole, another, heavier);
  refused(whole, another, watched_sets(4, 6, false, unwatched));
  refused(whole, another, watched_convex(3, unwatched));
  refused(whole, another, watched_blocks(3, unwatched));
  refused("my thesis", ":1: it is not a journal", problem);
  refused(std::string(100'000, 'x') + '\n', ":1: it is not a journal", problem);
  refused("dsfm-journal 2 0\n", ":1: this release reads only journals of version 1", problem);

  const std::string heading = whole.substr(0, whole.find('\n') + 1);
  const std::string records = whole.substr(heading.size());
  const std::string first_line = heading.substr(0, heading.size() - 1);
  refused(first_line + " \n" + records, ":1: the heading is damaged", problem);
  refused(first_line + "\r" + records, ":1: its line ends have been changed", problem);
  refused(first_line + "\r\n" + records, ":1: its line ends have been changed", problem);
  refused("\xEF\xBB\xBF" + whole, ":1: it is not a journal, or its encoding", problem);
  refused(heading + "x" + records, ":2: the record is damaged", problem);
  for (const auto& [record, cause] : {std::pair("set 3 00 1", "the problem has no such function"),
                                      {"set 0 0 1", "the set is not 2 hexadecimal digits"},
                                      {"set 0 40 1", "the set is not within"},
                                      {"set 0 00 nan", "a finite number is expected"},
                                      {"set 0 00", "the record ends too soon"},
                                      {"set 0 00 1 1", "the record is too long"},
                                      {"point 0 00 1", "the record is of a kind"}})
    refused(heading + convex::sealed(record), std::string(":2: ") + cause, problem);

  const char* const null_device =
      std::filesystem::path::preferred_separator == '/' ? "/dev/null" : "NUL";
  for (const char* const path : {null_device, "/", "/no/such/folder/journal"})
    check_error<JournalError>(path,
                              [&] { static_cast<void>(minimize(problem, {.journal = path})); });
}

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

/// Answers one query without telling the journal, and then fails.
template <class Base, class Stated, class Query>
struct Failing final : Base {
  void run(const Stated& problem, std::span<Query> batch, const std::function<bool()>&) override {
    Query own = batch[0];
    own.on_answer = {};
    answer(problem, own);
    own.on_answer = batch[0].on_answer;
    batch[0] = own;
    throw std::runtime_error("the cluster is lost");
  }
};

TEST_CASE("an executor's answers are kept though it then fails") {
  Tally tally;
  const auto check = [&](const auto& problem, auto& executor) {
    const ScratchFile journal;
    check_error<std::runtime_error>("the cluster is lost", [&] {
      static_cast<void>(minimize(problem, {.executor = &executor, .journal = journal.path}));
    });
    CHECK(tally.now() > 0);
    CHECK(answers_in(journal.read()) == tally.take());
  };
  Failing<ChainExecutor, Problem, ChainQuery> of_sets;
  check(watched_sets(5, 6, false, tally.watch()), of_sets);
  Failing<convex::Executor, convex::Problem, convex::Query> of_points;
  check(watched_convex(5, tally.watch()), of_points);
}

TEST_CASE("a faulty answer is not kept, and an executor's answers are") {
  struct Silent final : ChainExecutor {
    void run(const Problem& problem, std::span<ChainQuery> batch,
             const std::function<bool()>&) override {
      for (ChainQuery& query : batch) {
        query.on_answer = {};
        const std::vector<double> given(query.values.begin(), query.values.end());
        answer(problem, query);
        for (std::size_t j = 0; j < given.size(); ++j)
          query.values[j] += std::isnan(given[j]) ? 0 : 1e6;
      }
    }
  } executor;
  Tally tally;
  const ScratchFile journal;
  const Problem faulty =
      watched_sets(5, 6, true, tally.watch(), [](int term, SetFunction& function, TermOptions&) {
        if (term == 4) function = [](const Subset&) { return HUGE_VAL; };
      });
  CHECK_THROWS_AS(static_cast<void>(minimize(faulty, {.threads = 1, .journal = journal.path})),
                  TermError);

  const Problem problem = watched_sets(5, 6, true, tally.watch());
  const Result plain = minimize(problem);
  const Result repaired = minimize(problem, {.executor = &executor, .journal = journal.path});
  CHECK(same_answer(repaired, plain));
  CHECK(repaired.from_journal > 0);
  tally.take();
  CHECK(minimize(problem, {.journal = journal.path}).from_journal == total_calls(plain));
  CHECK(tally.take() == 0);
}

TEST_CASE("other questions about the same functions use a journal's answers") {
  Tally tally;
  const Problem problem = watched_sets(9, 6, false, tally.watch());
  const ScratchFile journal;
  const std::vector ones(problem.elements(), 1.0);
  const std::vector<std::function<double(const std::string&)>> questions = {
      [&](const std::string& path) {
        return minimize(problem, {.engine = Engine::oracle, .seed = 5, .journal = path}).value;
      },
      [&](const std::string& path) { return proximal(problem, ones, 2, {.journal = path}).x[3]; },
      [&](const std::string& path) {
        const Path found = parametric_path(problem, ones, {.journal = path});
        return certify_step(problem, ones, found, found.steps.size() - 1, {.journal = path})
            .lower_bound;
      },
      [&](const std::string& path) {
        Solver solver(problem, {.journal = path});
        solver.add_modular(2, -1);
        return solver.solve().value;
      }};
  static_cast<void>(minimize(problem, {.journal = journal.path}));
  for (const auto& ask : questions) {
    tally.take();
    const double alone = ask("");
    const std::int64_t calls = tally.take();
    CHECK(ask(journal.path) == alone);
    CHECK(tally.take() < calls);
  }
}

TEST_CASE("a convex run that asks at other points learns from a journal, and can be taken up too") {
  Tally tally;
  const convex::Problem problem = watched_convex(30, tally.watch());
  const ScratchFile journal;
  static_cast<void>(
      convex::minimize(problem, {.relative_tolerance = 1e-3, .journal = journal.path}));
  const std::int64_t rough = tally.take();
  const convex::Result first = convex::minimize(problem, {.journal = journal.path});
  CHECK(tally.take() <= total_calls(first) - rough + 30);

  convex::Options other{.seed = 7, .start = convex::Vector::Constant(31, -0.3)};
  const convex::Result alone = convex::minimize(problem, other);
  other.journal = journal.path;
  const std::size_t old_size = journal.read().size();
  tally.take();
  const convex::Result informed = convex::minimize(problem, other);
  const std::int64_t calls = tally.take();
  CHECK(informed.status == Status::optimal);
  CHECK(informed.value == doctest::Approx(alone.value).epsilon(2e-6));
  CHECK(informed.lower_bound <= alone.value);
  CHECK(4 * calls < 3 * total_calls(alone));

  const std::string whole = journal.read();
  journal.write(whole.substr(0, (old_size + whole.size()) / 2));
  CHECK(same_answer(convex::minimize(problem, other), informed));
  CHECK(tally.take() < calls);
}

TEST_CASE("a convex run whose terms now declare an error still learns from its journal") {
  Tally tally;
  const ScratchFile journal;
  static_cast<void>(convex::minimize(watched_convex(30, tally.watch()), {.journal = journal.path}));
  const convex::Problem inexact = watched_convex(
      30, tally.watch(), [](int /*term*/, convex::Term& made) { made.absolute_error = 1e-7; });
  const std::int64_t alone = total_calls(convex::minimize(inexact));
  tally.take();
  CHECK(convex::minimize(inexact, {.journal = journal.path}).status == Status::optimal);
  CHECK(4 * tally.take() < 3 * alone);
}

TEST_CASE("a journal keeps the smallest numbers exactly") {
  Tally tally;
  Problem problem(2);
  problem.add_term({0, 1}, [watch = tally.watch()](const Subset& set) {
    watch(0);
    return -std::numeric_limits<double>::denorm_min() * set.size();
  });
  const ScratchFile journal;
  const Result first = minimize(problem, {.journal = journal.path});
  tally.take();
  CHECK(same_answer(minimize(problem, {.journal = journal.path}), first));
  CHECK(tally.take() == 0);
}

TEST_CASE("a stopped run counts no answer from the journal that it does not count as a call") {
  std::atomic<bool> interrupt = false;
  const Problem problem = watched_sets(9, 6, false, [](int) {});
  const ScratchFile journal;
  static_cast<void>(minimize(problem, {.threads = 1, .journal = journal.path}));
  std::istringstream lines(journal.read());
  std::string every_other;
  for (std::string line, lost; std::getline(lines, line) && std::getline(lines, lost);)
    every_other += line + '\n';

  for (int last_call = 1; last_call < 40; ++last_call) {
    int calls = 0;
    interrupt = false;
    journal.write(every_other);
    const Result result =
        minimize(watched_sets(9, 6, false, [&](int) { interrupt = ++calls >= last_call; }),
                 {.threads = 1, .interrupt = &interrupt, .journal = journal.path});
    CHECK(result.from_journal + calls == total_calls(result));
  }
}

}  // namespace
}  // namespace dsfm::test
