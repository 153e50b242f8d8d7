// What scripts and stored files rely on. Every later release must pass this as it stands, with
// flags.txt and the files under v1: add to them, and change nothing.
#include <fmt/core.h>

#include <algorithm>
#include <fstream>
#include <sstream>

#include "support/messages.hpp"
#include "tools/shell.hpp"

namespace dsfm::test {
namespace {

constexpr const char* released = DSFM_SOURCE_DIR "/tests/released";

TEST_CASE("every released flag is still there") {
  const Shell shell;
  std::ifstream lines(std::string(released) + "/flags.txt");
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

TEST_CASE("problem files and certificates of version 1 are read whole") {
  struct Stored {
    const char* certificate;
    const char* problem;
    double minimum;  // Worked out without dsfm.
  };
  const Shell shell;
  for (const auto& [certificate, problem, minimum] :
       {Stored{"every-term", "solve $V/every-term.json", -11.083897744912399},
        Stored{"weighted", "hypercut $V/weighted.hgr --source 1 --sink 4", 3},
        Stored{"sets", "cover $V/sets.txt --reward 1.5", -1.5},
        Stored{"model", "map $V/model.LG", -2.5}}) {
    const std::string dsfm = fmt::format("V='{}/v1'; dsfm", released);
    CHECK(shell.solve(fmt::format("{} {}", dsfm, problem)).number("value") ==
          doctest::Approx(minimum));
    const Outcome verdict =
        shell.solve(fmt::format("{} verify $V/{}.proof {}", dsfm, certificate, problem));
    CHECK(verdict.number("lower_bound") == doctest::Approx(minimum));
  }
}

}  // namespace
}  // namespace dsfm::test
