#include <doctest/doctest.h>
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "support/messages.hpp"
#include "tools/shell.hpp"

namespace dsfm::test {
namespace {

TEST_CASE("label gives a graph's nodes their labels, by number or by name") {
  const Shell shell;
  shell.write("path", "1 2\n2 3\n");
  shell.write("costs", "0 9 9\n1 0 1\n9 9 0\n");
  CHECK(shell.solve("dsfm label path --costs costs --smoothness 2 -o out --cut-edges cut")
            .number("value") == 3);
  CHECK(shell.solve("dsfm label path --costs costs --smoothness 2 --pair-cost quadratic -o out")
            .number("value") == 4);
  CHECK(shell.read("out") == "1\t0\n2\t1\n3\t2\n");
  CHECK(std::ranges::count(shell.read("cut"), '\n') == 1);

  shell.write("roads.csv", "source,target,weight\nx,y,inf\ny,z,0.5\n");
  shell.write("named.csv", "node,left,right\nz,inf,1\ny,3,0\nx,0,4\n");
  CHECK(shell.solve("dsfm label roads.csv --costs named.csv -o out").number("value") == 4.5);
  CHECK(shell.read("out") == "x\t0\ny\t0\nz\t1\n");

  const auto check_refuses = [&](const char* costs, const char* graph, const char* message) {
    shell.write("bad", costs);
    shell.check_refuses(fmt::format("dsfm label {} --costs bad", graph), message);
  };
  check_refuses("0 1\n1 0\n", "path", "there are 2 rows, but the graph has 3 nodes");
  check_refuses("0 1\n1\n1 0\n", "path", "bad:2: this row has 1 fields");
  check_refuses("0 1\n1 nan\n1 0\n", "path", "bad:2: a cost must be a number");
  check_refuses("", "path", "no costs");
  check_refuses("0 1\n1 0\n1 1\n", "roads.csv", "must start with a node's name");
  check_refuses("x 0 1\nx 1 0\nz 1 1\n", "roads.csv", "has two rows");
}

TEST_CASE("map answers a binary model that is not submodular, and proves it") {
  const Shell shell;
  shell.write("odd.uai", "MARKOV 3 2 2 2 3 2 0 1 2 1 2 2 0 2 4 1 2 2 1 4 1 2 2 1 4 1 2 2 1");
  const Outcome answer = shell.solve("dsfm map odd.uai --certificate proof --plot p.svg");
  CHECK(answer.text("status") == "optimal");
  CHECK(answer.number("value") == doctest::Approx(-std::log(4)));
  check_mentions(shell.read("p.svg"), "Gap");
  // The relaxation of an odd cycle is loose.
  CHECK(shell.solve("dsfm verify proof map odd.uai").number("lower_bound") ==
        doctest::Approx(-std::log(8)));
  CHECK(
      shell.run("sed 's/^lower-bound .*/lower-bound -1.5/' proof >bad; dsfm verify bad map odd.uai")
          .exit_code == 1);
  shell.check_refuses("head -c 90 proof >short; dsfm verify short map odd.uai", "short:");
  shell.check_refuses("sed '1s/1/2/' proof >later; dsfm verify later map odd.uai", "version 2");
  shell.check_refuses("dsfm verify proof solve datasets/pipes.max", "of a labelling");
  shell.check_refuses("dsfm map odd.uai --engine flow", "not submodular");
  shell.check_refuses("dsfm map odd.uai --engine oracle", "not submodular");
}

TEST_CASE("a Bayesian table whose rows do not sum to 1 gets a warning") {
  const Shell shell;
  shell.write("a.uai", "BAYES 2 2 2 2 1 0 2 0 1 2 0.5 0.5 4 0.9 0.1 0.333 0.667");
  shell.write("b.uai", "BAYES 2 2 2 2 1 0 2 0 1\n2 0.5 0.5\n4 0.9 0.3 0.1 0.7");
  CHECK(shell.solve("dsfm map a.uai").err.empty());
  check_mentions(shell.solve("dsfm map b.uai").err, "b.uai:3: a row of factor 1 sums to 1.2");
}

}  // namespace
}  // namespace dsfm::test
