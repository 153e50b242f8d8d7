#include <fmt/core.h>

#include <array>
#include <string>

#include "support/messages.hpp"
#include "tools/directed_hif.hpp"
#include "tools/shell.hpp"

namespace dsfm::test {
namespace {

constexpr std::array problems = {
    "solve datasets/mixed.json",
    "solve datasets/pipes.max",
    "map datasets/smoothing.uai",
    "cover datasets/recipes.txt --reward 1",
    "hypercut datasets/services.txt --source checkout --sink catalogue --penalty sqrt",
    "hypercut directed.json --source a --sink d"};

TEST_CASE("every command's certificate is accepted, and its native file has the same minimum") {
  const Shell shell;
  shell.write("directed.json", directed_hif);
  for (const char* problem : problems) {
    INFO(problem);
    double value = 0;
    for (const char* route : {"--engine oracle", "--black-box", ""}) {
      value = shell.solve(fmt::format("dsfm {} {} --certificate proof", problem, route))
                  .number("value");
      const Outcome checked = shell.solve(fmt::format("dsfm verify proof {}", problem));
      CHECK(checked.number("value") == doctest::Approx(value));
      CHECK(checked.number("gap") <= (*route == '\0' ? 1e-5 : 1));
    }
    CHECK(shell.run(fmt::format("dsfm convert {} --output native.json", problem)).exit_code == 0);
    CHECK(shell.solve("dsfm solve native.json").number("value") == doctest::Approx(value));
  }
}

TEST_CASE("a ratio and a budget have certificates, which prove only their own question") {
  const Shell shell;
  const std::array questions = {"densest datasets/services.txt",
                                "cluster datasets/services.txt --seeds checkout --grow 2",
                                "cluster datasets/services.txt --seeds cart,stock --penalty sqrt",
                                "cover datasets/recipes.txt --max-items 8"};
  for (const char* question : questions) {
    INFO(question);
    const Outcome found = shell.solve(fmt::format("dsfm {} --certificate proof", question));
    const Outcome checked = shell.solve(fmt::format("dsfm verify proof {}", question));
    CHECK(checked.number("value") == doctest::Approx(found.number("value")));
    CHECK(checked.number("size") == found.number("size"));
    CHECK(checked.number("gap") <= 1e-9);
    for (const char* other : questions) {
      if (other != question)
        CHECK(shell.run(fmt::format("dsfm verify proof {}", other)).exit_code == 1);
    }
  }
  const Outcome over = shell.run("dsfm verify proof cover datasets/recipes.txt --max-items 1");
  CHECK(over.exit_code == 1);
  check_mentions(over.out, "the most is 1");
  shell.check_refuses("dsfm cover datasets/recipes.txt --path p.csv --certificate x",
                      "--max-items");
}

TEST_CASE("a certificate of version 1 is read, and an altered one is rejected") {
  const Shell shell;
  shell.write("p.json", R"({"format": "dsfm", "version": 1, "elements": 4, "terms": [
    {"type": "modular", "elements": [0, 1, 2, 3], "weights": [-3.1, 1, 2, 0.3]},
    {"type": "cardinality", "elements": [0, 1, 2, 3], "values": [1, 2.2, 2.5, 2.1, 0.3]}]})");
  shell.write("proof",
              "dsfm-certificate 1\nfingerprint 0c55bd15db891559\nvalue -0.9\nlower-bound -0.9\nset "
              "1 0\nvectors 1\n4 1.2 -1 -0.9 0\norderings 0\nend\n");
  CHECK(shell.solve("dsfm verify proof solve p.json").text("status") == "accepted");
  const auto check_rejects = [&](const std::string& line, const std::string& fault) {
    const Outcome outcome = shell.run(line);
    CHECK(outcome.exit_code == 1);
    check_mentions(outcome.out, fault);
  };
  check_rejects("sed 's/set 1 0/set 1 2/' proof | dsfm verify - solve p.json", "the set's value");
  check_rejects("sed 's/1.2 -1 /2.2 -2 /' proof | dsfm verify - solve p.json", "term 0");
  check_rejects("sed 's/2, 0.3/2, 0.4/' p.json | dsfm verify proof solve -", "another problem");
  check_rejects("dsfm verify proof solve datasets/mixed.json", "vectors");
  shell.check_refuses("head -7 proof | dsfm verify - solve p.json", "ends where");
  shell.check_refuses("sed '1s/1/3/' proof | dsfm verify - solve p.json", "version 3");
  shell.check_refuses("dsfm verify proof convert p.json -o x",
                      "the command that states the problem");
  shell.solve("dsfm map datasets/smoothing.uai --moves swap --certificate x");
  CHECK(shell.solve("dsfm verify x map datasets/smoothing.uai").text("status") == "accepted");
}

}  // namespace
}  // namespace dsfm::test
