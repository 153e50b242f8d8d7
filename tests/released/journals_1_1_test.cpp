// Journals of version 1, as release 1.1 wrote them. Every later release must pass this as it
// stands, whatever questions it asks.
#include <doctest/doctest.h>

#include <cmath>
#include <dsfm/convex/block_program.hpp>
#include <dsfm/dsfm.hpp>
#include <fstream>
#include <set>
#include <sstream>
#include <utility>

#include "support/scratch_file.hpp"

namespace {

/// A copy of a stored journal, which a run may add to.
struct StoredJournal : dsfm::test::ScratchFile {
  explicit StoredJournal(const std::string& name) {
    std::filesystem::copy_file(DSFM_SOURCE_DIR "/tests/released/v1.1/" + name, path);
    std::filesystem::permissions(path, std::filesystem::perms::owner_write,
                                 std::filesystem::perm_options::add);
    bytes = read();
  }

  /// The term and the point of each record, for terms of two coordinates.
  [[nodiscard]] std::set<std::vector<double>> questions() const {
    std::set<std::vector<double>> all;
    std::istringstream lines(bytes);
    for (std::string line; std::getline(lines, line);) {
      std::string kind;
      std::vector<double> question(3);
      std::istringstream(line) >> kind >> question[0] >> question[1] >> question[2];
      if (kind == "point" || kind == "outside") all.insert(question);
    }
    return all;
  }

  std::string bytes;
};

TEST_CASE("1.1: a stored journal that has every set answers in place of the functions") {
  using namespace dsfm;
  int calls = 0;
  // The journal has the square root of the sum of (position + 1) over the set.
  const auto unknown = [&](const Subset& /*set*/) { return 1.0 * ++calls; };
  Problem problem(7);
  problem.add_modular({-2, -0.25, -1.5, 0.5, -0.125, -2, 1});
  problem.add_term({4, 3, 2, 1, 0}, unknown);
  problem.add_cut({{0, 6, 0.5}});
  problem.add_term({5, 6, 3}, unknown);
  problem.include(5);
  problem.require(2, 4);

  const StoredJournal journal("sets.journal");
  const Result result = minimize(problem, {.threads = 1, .journal = journal.path});
  CHECK(result.set == std::vector{0, 2, 4, 5});
  CHECK(result.value == doctest::Approx(-1.125));
  CHECK((calls == 0 && result.from_journal > 0));
}

TEST_CASE("1.1: a stored journal of a convex problem spares calls") {
  using namespace dsfm::convex;
  std::vector<std::vector<double>> asked;
  Problem problem(Box{Vector::Constant(3, -4), Vector::Constant(3, 4)});
  for (const int term : {0, 1}) {
    // The squared distance from (3, 1), where the first coordinate is at most 2.
    problem.add_term({{2 * term, 1}, [&asked, term](ConstVectorRef x, VectorRef slope) {
                        asked.push_back({1.0 * term, x[0], x[1]});
                        if (x[0] > 2) throw OutsideDomain({Vector::Unit(2, 0), 2});
                        slope[0] = 2 * (x[0] - 3);
                        slope[1] = 2 * (x[1] - 1);
                        return (slope[0] * slope[0] + slope[1] * slope[1]) / 4;
                      }});
  }
  problem.add_linear(0, 4);
  problem.add_quadratic({{1}, Vector::Constant(1, 4)});
  problem.add_absolute_value({{{2, 1}}, 0, 3});
  problem.add_equation({{{0, 1}, {1, -2}}, 0});
  problem.add_inequality({{{0, 1}, {2, 1}}, 3});
  CHECK(minimize(problem, {.threads = 1}).status == Status::optimal);
  const std::size_t without_journal = std::exchange(asked, {}).size();

  const StoredJournal journal("convex.journal");
  const Result result = minimize(problem, {.threads = 1, .journal = journal.path});
  CHECK(result.status == Status::optimal);
  CHECK(result.value == doctest::Approx(15.75));  // At (1, 0.5, 1.5).
  CHECK(asked.size() < without_journal);
  const auto known = journal.questions();
  for (const auto& question : asked) CHECK_FALSE(known.contains(question));
  CHECK(journal.read().starts_with(journal.bytes));
}

TEST_CASE("1.1: what a stored journal of a block program holds is not asked again") {
  using namespace dsfm::convex;
  std::vector<std::vector<double>> asked;
  BlockProgram program;
  for (const int block : {0, 1}) {
    const auto in_disc = [&asked, block](ConstVectorRef x) {
      asked.push_back({1.0 * block, x[0], x[1]});
      const double length = std::sqrt(x[0] * x[0] + x[1] * x[1]);
      return length <= 1 ? std::nullopt : std::optional(Halfspace{x, length});
    };
    program.add_block({Vector::Unit(2, 1), in_disc, 1.5, 1});
  }
  program.add_equation({{{0, 1}, {2, 1}}, 1.2});

  const StoredJournal journal("blocks.journal");
  const Result result =
      minimize(program, {.relative_tolerance = 1e-3, .threads = 1, .journal = journal.path});
  CHECK(result.status == Status::optimal);
  CHECK(result.value == doctest::Approx(-1.6).epsilon(2e-3));
  const auto known = journal.questions();
  CHECK(known.size() > 4);
  for (const auto& question : asked) CHECK_FALSE(known.contains(question));
  CHECK(journal.read().starts_with(journal.bytes));
}

}  // namespace
