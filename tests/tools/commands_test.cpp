#include <fmt/core.h>

#include <cmath>

#include "support/messages.hpp"
#include "tools/shell.hpp"
#include "tools/slow_problem.hpp"

namespace dsfm::test {
namespace {

TEST_CASE("solve tells the format from the content, and spells ids as the file does") {
  const Shell shell;
  const Outcome outcome = shell.solve("cat datasets/pipes.max | dsfm solve - --output side");
  CHECK(outcome.text("status") == "optimal");
  CHECK(outcome.number("value") == 20);
  CHECK(outcome.number("lower_bound") == 20);
  CHECK(outcome.number("elements") == 6);
  CHECK(shell.read("side") == "1\n2\n3\n");
  CHECK(shell.solve("dsfm solve datasets/mixed.json -o side").number("value") ==
        doctest::Approx(-3.5 + 0.5 * std::sqrt(2) + 0.25 + std::log(3)));
  CHECK(shell.read("side") == "0\n1\n2\n");
}

TEST_CASE("hypercut") {
  const Shell shell;
  shell.write("h.hgr", "2 5 1\n3 1 2 3 4\n1 3 4\n");
  CHECK(shell.solve("dsfm hypercut h.hgr --source 1,2 --sink 3 --penalty linear").number("value") ==
        4);
  CHECK(shell.solve("dsfm hypercut h.hgr --source 1 --sink 3 --minimizer largest").number("size") ==
        3);
  shell.write("fix", "1\n-1\n0\n-1\n-1\n");
  shell.write("unary", "0\n-1\n0\n-2\n-4\n");
  CHECK(shell.solve("dsfm hypercut h.hgr --fix fix --unary unary").number("value") == -3);
  CHECK(shell.run("dsfm hypercut datasets/services.txt --source checkout --sink catalogue -q -o -")
            .out == "checkout\ncart\npayments\ndiscounts\ninvoices\nrefunds\nfraud\nshipping\n");
  shell.check_refuses("dsfm hypercut h.hgr --source 6",
                      "--source: there is no node \"6\"; they run from 1 to 5");
  shell.check_refuses("dsfm hypercut h.hgr --fix fix --sink 1", "infeasible: node 1");
  shell.check_refuses("dsfm hypercut h.hgr --fix unary", "unary:4: the value must be 1, 0 or -1");
  shell.check_refuses("dsfm hypercut h.hgr --penalty cubic", "\"cubic\" is not a penalty");
}

TEST_CASE("a column may add nodes to an edge list") {
  const Shell shell;
  shell.write("edges", "1,2\n");
  shell.write("unary", "-2\n1\n-5\n");
  const Outcome outcome = shell.solve("dsfm hypercut edges --unary unary");
  CHECK(outcome.number("value") == -6);
  check_mentions(outcome.err, "taken as nodes 1 to 3");
}

TEST_CASE("cover") {
  const Shell shell;
  CHECK(shell.solve("dsfm cover datasets/recipes.txt --reward 1 -o sets").number("value") == -1);
  CHECK(shell.read("sets") == "1\n2\n3\n4\n5\n6\n");
  shell.write("items", "saffron 0\nprawns 0\nrice 0\npeppers 0.5\n");
  shell.write("sets", "1 3\n");
  CHECK(
      shell
          .solve(
              "dsfm cover datasets/recipes.txt --reward 1 --item-weights items --set-weights sets")
          .number("value") == -3.5);
  shell.check_refuses("dsfm cover datasets/recipes.txt", "--reward or --max-items is required");
}

TEST_CASE("densest and cluster find a clique, and labels score it") {
  const Shell shell;
  shell.write("edges", "1 2\n1 3\n1 4\n2 3\n2 4\n3 4\n4 5\n5 6 7\n6 7 8\n7 8 9\n5 8 9\n5 6 9\n");
  CHECK(shell.solve("dsfm densest edges --output set").number("value") == 1.5);
  CHECK(shell.read("set") == "1\n2\n3\n4\n");
  shell.write("by-line", "label\n7\n7\n7,8\n8\n8\n8\n8\n8\n8\n");
  shell.write("by-id", "node,label\n3,x\n2,x\n1,x\n4,y\n");
  for (const char* labels : {"by-line", "by-id"}) {
    const Outcome found =
        shell.solve(fmt::format("dsfm cluster edges --seeds 1 --grow 3 --labels {}", labels));
    CHECK(found.number("conductance") == doctest::Approx(1.0 / 13));
    CHECK(found.number("precision") == 0.75);
    CHECK(found.number("recall") == 1);
    CHECK(found.number("f1") == doctest::Approx(6.0 / 7));
  }
  shell.check_refuses("dsfm cluster edges --seeds 1 --labels by-id --label z",
                      "no node has the label");
}

TEST_CASE("map") {
  const Shell shell;
  CHECK(shell.solve("dsfm map datasets/smoothing.uai -o result").number("value") ==
        doctest::Approx(-std::log(0.9 * 0.4 * 0.7 * 0.8 * 0.8)));
  CHECK(shell.read("result") == "MPE\n3 1 1 1\n");
  shell.write("evidence", "1 2 0");
  shell.solve("dsfm map datasets/smoothing.uai --evidence evidence -o result");
  CHECK(shell.read("result") == "MPE\n3 1 0 0\n");
  shell.write("repel.uai", "MARKOV 2 2 2 1 2 0 1 4 1 2 2 1");
  shell.check_refuses("dsfm map repel.uai --engine flow", "repel.uai: factor 0: not submodular");
  shell.write("zero.uai", "MARKOV 1 2 1 1 0 2 0 0");
  shell.check_refuses("dsfm map zero.uai", "zero.uai: infeasible");
}

TEST_CASE("map takes logarithms from a pipe, and warns of evidence that observes nothing") {
  const Shell shell;
  CHECK(shell.solve("echo MARKOV 1 2 1 1 0 2 1 2 | dsfm map - --logarithms").number("value") == -2);
  check_mentions(shell.solve("echo 1 0 | dsfm map datasets/smoothing.uai --evidence -").err,
                 "nothing is observed");
}

TEST_CASE("gzip may be padded with zeros, but not with anything else") {
  const Shell shell;
  const std::string members =
      "{ head -5 datasets/pipes.max | gzip; head -c 7 /dev/zero; tail -n +6 datasets/pipes.max | "
      "gzip; head -c 512 /dev/zero; ";
  CHECK(shell.solve(members + "} | dsfm solve -").number("value") == 20);
  shell.check_refuses(members + "echo more; } | dsfm solve -", "the gzip data is damaged");
}

TEST_CASE("a file that is meant for another command is refused") {
  const Shell shell;
  shell.check_refuses("dsfm densest datasets/pipes.max", "DIMACS network; use dsfm solve");
  shell.check_refuses("dsfm hypercut datasets/smoothing.uai", "UAI model; use dsfm map");
  shell.check_refuses("dsfm cover datasets/mixed.json --reward 1", "this is JSON");
  shell.check_refuses("dsfm densest datasets/mixed.json", "problem file, use dsfm solve");
  shell.check_refuses(R"(echo '{"incidences": []}' | dsfm solve -)", "use dsfm hypercut");
  shell.write("m", "%%MatrixMarket matrix coordinate pattern general\n3 3 1\n1 2\n");
  shell.check_refuses("dsfm cover m --reward 1", "Matrix Market");
  shell.write("book.xlsx", "PK\3\4");
  shell.check_refuses("dsfm densest book.xlsx", "a spreadsheet");
}

TEST_CASE("a warning about a guess names the flag that settles it") {
  const Shell shell;
  shell.write("graph", "1 2\n1 2\n");
  check_mentions(shell.solve("dsfm densest graph").err, "counts the rest; --format settles it\n");
  CHECK(shell.solve("dsfm densest graph --format hmetis").err.empty());
}

TEST_CASE("a file of ids may have a header") {
  const Shell shell;
  shell.write("edges", "1,2\n2,3\n");
  shell.write("ids", "node\n1\n2\n");
  CHECK(shell.solve("dsfm hypercut edges --source @ids --sink 3").number("size") == 2);
}

TEST_CASE("every command that chooses a set reports the same keys") {
  const Shell shell;
  for (const char* command :
       {"densest datasets/services.txt", "cluster datasets/services.txt --seeds checkout",
        "cover datasets/recipes.txt --max-items 8"}) {
    const Outcome outcome = shell.solve(fmt::format("dsfm {}", command));
    CHECK(outcome.text("engine") == "flow");
    CHECK(outcome.number("terms") > 0);
    CHECK(outcome.number("evaluations") == 0);
  }
}

TEST_CASE("usage") {
  const Shell shell;
  for (const char* command : {"", "solve", "hypercut", "cover", "map", "grid", "segment", "stereo",
                              "denoise", "densest", "cluster", "verify", "convert"}) {
    const Outcome help = shell.run(fmt::format("dsfm {} --help", command));
    CHECK(help.exit_code == 0);
    check_mentions(help.out, fmt::format("Examples:\n  dsfm {}", command));
  }
  shell.check_refuses("dsfm", "a command is needed");
  shell.check_refuses("dsfm slove x", "slove");
  shell.check_refuses("dsfm solve missing", "missing: cannot be read: No such file");
  shell.check_refuses("dsfm solve datasets", "Is a directory");
  shell.check_refuses("dsfm solve x --tolerance -1", "--tolerance: expected a number of 0 or more");
  shell.check_refuses("dsfm solve x --threads 1.5", "--threads: expected a whole number");
  shell.check_refuses("dsfm solve x --engine fast", "is not one of auto");
}

TEST_CASE("a limit gives exit code 3, with a set and a bound") {
  const Shell shell;
  write_slow_problem(shell);
  for (const auto& [flag, status] : {std::pair("--time-limit 0", "time-limit"),
                                     std::pair("--max-evaluations 200000", "evaluation-limit")}) {
    const Outcome outcome = shell.run(fmt::format("{} {} --json -o set", slow_command, flag));
    CHECK(outcome.exit_code == 3);
    CHECK(outcome.text("status") == status);
    CHECK(outcome.number("lower_bound") < outcome.number("value"));
    CHECK(outcome.number("evaluations") <= 200'000);
  }
}

}  // namespace
}  // namespace dsfm::test
