// The flags of the commands that read graphs and tables.

#include "support/messages.hpp"
#include "tools/shell.hpp"

namespace dsfm::test {
namespace {

/// Two triangles, joined by the edges 3-4 and 2-5.
constexpr const char* triangles =
    "1 2 50\n1 3 40\n2 3 60\n3 4 10\n2 5 20\n4 5 55\n4 6 45\n5 6 65\n";

TEST_CASE("a result says how its input was read, and can hold the set and list the cut edges") {
  const Shell shell;
  shell.write("g", triangles);
  const Outcome guess = shell.solve("dsfm hypercut g --source 1 --sink 6");
  CHECK(guess.text("input") == "edges, unweighted, undirected, up to 3 nodes in an edge");
  check_mentions(guess.err, "--weighted or --format edges settles it\n");

  const Outcome cut =
      shell.solve("dsfm hypercut g --weighted --source 1 --sink 6 --show-set --cut-edges cut");
  CHECK(cut.number("value") == 30);
  CHECK(cut.text("input") == "graph, weighted, undirected");
  CHECK(cut.err.empty());
  check_mentions(cut.out, R"("set": [1, 2, 3])");
  CHECK(shell.read("cut") == "3 4 10\n2 5 20\n");

  shell.write("h", "name,members,weight\nx,\"a,b c,d\",2\ny,\"d,e\",3\n");
  check_mentions(shell.solve("dsfm hypercut h --source a --sink e --show-set --cut-edges cut").out,
                 R"("set": ["a"])");
  CHECK(shell.read("cut") == "a \"b c\" d # edge x, weight 2\n");
  shell.solve("dsfm cluster g --weighted --seeds 1,2,3 --cut-edges cut");
  CHECK(shell.read("cut") == "3 4 10\n2 5 20\n");
  CHECK(shell.solve("dsfm solve datasets/pipes.max").text("input") == "dimacs");
}

TEST_CASE("directions count in a cut, and the ratios say that they ignore them") {
  const Shell shell;
  shell.write("g", triangles);
  CHECK(shell.solve("dsfm hypercut g --weighted --directed --source 6 --sink 1").number("value") ==
        0);
  shell.write("arcs", "% asym unweighted\n1 2\n2 3\n3 1\n3 4\n");
  for (const std::string command : {"dsfm densest arcs", "dsfm cluster arcs --seeds 4"}) {
    const Outcome outcome = shell.solve(command);
    CHECK(outcome.number("value") == 1);
    check_mentions(outcome.err, "directions are ignored");
    CHECK(shell.solve(command + " --undirected").err.empty());
  }
  shell.check_refuses("dsfm hypercut g --directed",
                      "g:1: an arc has two ends, but this edge has 3; see --weighted");
  shell.check_refuses("dsfm densest g --directed --undirected", "not both");
}

TEST_CASE("an infinite weight is a hard constraint") {
  const Shell shell;
  shell.write("needs", "3 1\n3 2\n4 2\n");
  shell.write("costs", "1\n1\n-5\n2\n");
  const std::string closure = "hypercut needs --directed --weight inf --unary costs";
  CHECK(shell.solve("dsfm " + closure + " --certificate proof").number("value") == -3);
  CHECK(shell.solve("dsfm verify proof " + closure).number("lower_bound") == -3);
  CHECK(shell.solve("dsfm convert " + closure + " -o p.json; dsfm solve p.json").number("value") ==
        -3);
  shell.check_refuses("dsfm " + closure + " --source 3 --sink 1", "infeasible");
  shell.check_refuses("dsfm densest needs --weight inf", "needs: edge 1: the weight is infinite");
  shell.check_refuses("dsfm convert needs --weight inf -o n.hgr", "no infinite weight");
  shell.write("net", "p max 3 2\nn 1 s\nn 3 t\na 1 2 inf\na 2 3 7\n");
  CHECK(shell.solve("dsfm solve net").number("value") == 7);
}

TEST_CASE("the global cut") {
  const Shell shell;
  shell.write("g", triangles);
  const Outcome cut = shell.solve("dsfm hypercut g --weighted --global -o side --cut-edges cut");
  CHECK(cut.number("value") == 30);
  CHECK(cut.number("lower_bound") == 30);
  CHECK(shell.read("side") == "1\n2\n3\n");
  CHECK(shell.read("cut") == "3 4 10\n2 5 20\n");
  check_mentions(shell.solve("dsfm hypercut g --weighted").err, "--global");
  check_mentions(shell.solve("echo 1,3 | dsfm hypercut - --global").err, "2 is in no edge");
  shell.check_refuses("dsfm hypercut g --global --source 1", "--global takes no --source");
  shell.check_refuses("dsfm hypercut g --global --penalty sqrt", "all-or-nothing");
  shell.check_refuses("dsfm hypercut g --global --certificate proof", "has none");
}

TEST_CASE("cover names its sets as the table does") {
  const Shell shell;
  shell.write("orders", "order_id,product\nA7,tea\nB8,caf\xE9\nA7,milk\nC9,tea\n");
  shell.write("costs", "caf\xE9 9\n");
  shell.write("profits", "C9 2\n");
  const Outcome outcome = shell.solve(
      "dsfm cover orders --reward 1.5 --item-weights costs --set-weights profits -o sets");
  CHECK(outcome.number("value") == -2.5);
  CHECK(outcome.text("input") == "incidence; columns order_id, product");
  check_mentions(outcome.err, "Windows-1252; --encoding settles it");
  CHECK(shell.read("sets") == "A7\nC9\n");
  CHECK(shell.solve("dsfm cover orders --reward 1 --columns 2,1 --encoding latin1").err.empty());
}

TEST_CASE("convert takes the flags of the other commands") {
  const Shell shell;
  shell.write("g", "1 2 5\n2 1 5\n2 3 4\n");
  CHECK(shell.run("dsfm convert g --weighted --simple --to hmetis -o -").out ==
        "2 3 1\n5 1 2\n4 2 3\n");
  CHECK(shell
            .solve("dsfm convert hypercut g --columns 1,2,3 --directed --source 1 --sink 2 -o p; "
                   "dsfm solve p")
            .number("value") == 5);
}

TEST_CASE("a wrong command points to the right one") {
  const Shell shell;
  shell.write("g", triangles);
  shell.check_refuses("dsfm mincut g", "did you mean \"dsfm hypercut\"?");
  shell.check_refuses("dsfm maxflow g", "did you mean \"dsfm solve\"?");
  shell.check_refuses("dsfm densets g", "did you mean \"dsfm densest\"?");
  shell.check_refuses("dsfm xyzzy g", "the commands are solve, hypercut");
  shell.check_refuses("dsfm solve g", "for a graph, use dsfm hypercut");
  shell.check_refuses(R"(echo '{"edge-dict": {}}' | dsfm solve -)", "use dsfm hypercut");
}

}  // namespace
}  // namespace dsfm::test
