#include <array>
#include <limits>
#include <sstream>

#include "sfm/journal_runs.hpp"
#include "support/messages.hpp"
#include "support/record_file.hpp"
#include "support/scratch_file.hpp"

namespace dsfm::test {
namespace {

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
