// What release 1.1 added for scripts and stored files. Every later release must pass this as it
// stands, with the files under v1.1.
#include <fmt/core.h>

#include <algorithm>
#include <fstream>
#include <sstream>

#include "support/messages.hpp"
#include "tools/shell.hpp"

namespace dsfm::test {
namespace {

constexpr const char* released_in_1_1 = DSFM_SOURCE_DIR "/tests/released/v1.1";

TEST_CASE("every command and flag that came with 1.1 is still there") {
  const Shell shell;
  std::ifstream lines(std::string(released_in_1_1) + "/flags.txt");
  REQUIRE(lines);
  for (std::string line; std::getline(lines, line);) {
    std::istringstream words(line);
    std::string command;
    words >> command;
    std::string help = shell.run(fmt::format("dsfm {} --help", command)).out;
    std::ranges::replace_if(
        help, [](char c) { return c == ',' || c == '\n'; }, ' ');
    for (std::string flag; words >> flag;) check_mentions(help, " " + flag + " ");
  }
}

TEST_CASE("certificates of version 2, and label certificates of version 1, are read whole") {
  struct Stored {
    const char* certificate;
    const char* problem;
    const char* bound;
    double optimum;  // Worked out without dsfm.
  };
  const Shell shell;
  for (const auto& [certificate, problem, bound, optimum] :
       {Stored{"densest", "densest $V/triangles.csv", "upper_bound", 3},
        Stored{"cluster", "cluster $V/triangles.csv --seeds d,e --grow 1", "lower_bound", 1.0 / 13},
        Stored{"budget", "cover $V/baskets.txt --max-items 3", "lower_bound", 3},
        Stored{"label", "label $V/triangles.csv --costs $V/costs.txt", "lower_bound", 6},
        Stored{"tables", "map $V/tables.LG", "lower_bound", 1}}) {
    const std::string dsfm = fmt::format("V='{}'; dsfm", released_in_1_1);
    CHECK(shell.solve(fmt::format("{} {}", dsfm, problem)).number("value") ==
          doctest::Approx(optimum));
    const Outcome verdict =
        shell.solve(fmt::format("{} verify $V/{}.proof {}", dsfm, certificate, problem));
    CHECK(verdict.number(bound) == doctest::Approx(optimum));
  }
}

}  // namespace
}  // namespace dsfm::test
