#include <boost/graph/adjacency_list.hpp>
#include <cmath>

#include "dsfm/boost_graph.hpp"
#include "dsfm/minimize.hpp"
#include "sfm/random_problem.hpp"
#include "support/messages.hpp"

namespace dsfm::test {
namespace {

TEST_CASE("every family's value matches its definition") {
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    const RandomProblem random = random_problem({.seed = seed, .most_elements = 6});
    for (Mask set = 0; set < Mask{1} << random.problem.elements(); ++set) {
      const double value = random.problem.value(elements_of(set));
      REQUIRE((value == random.value(set) || std::abs(value - random.value(set)) < 1e-12));
    }
  }
}

TEST_CASE("a malformed term is refused, and leaves the problem as it was") {
  Problem problem(3);
  problem.add_modular({1, 2, 4});
  check_error<TermError>("term 1: there is no element 3", [&] {
    problem.add_modular({0, 3}, {1, 1});
  });
  check_error<TermError>("expected 2 weights, found 1", [&] { problem.add_modular({0, 1}, {1}); });
  check_error<TermError>("a weight is nan", [&] {
    problem.add_modular({0, 1}, {1, std::nan("")});
  });
  check_error<NotSubmodular>("weight is -1", [&] { problem.add_cut({{0, 1, 1}, {1, 2, -1}}); });
  check_error<NotSubmodular>("not concave", [&] { problem.add_cardinality({0, 1}, {0, 1, 3}); });
  check_error<TermError>("element 1 is listed twice", [&] {
    problem.add_table({1, 1}, {0, 0, 0, 0});
  });
  check_error<TermError>("expected 4 values", [&] { problem.add_table({0, 1}, {0, 0, 0}); });
  check_error<TermError>("a value is -inf", [&] { problem.add_table({0}, {0, -HUGE_VAL}); });
  check_error<TermError>("item 2 has no weight", [&] { problem.add_coverage({0}, {{2}}, {1, 1}); });
  check_error<TermError>("not positive definite", [&] {
    problem.add_logdet({0, 1}, {1, 2, 2, 1});
  });
  check_error<TermError>("not symmetric", [&] { problem.add_logdet({0, 1}, {2, 1, 0, 2}); });
  check_error<TermError>("the function is empty", [&] { problem.add_term({0}, {}); });
  check_error<std::invalid_argument>("no element -1", [&] { problem.include(-1); });
  CHECK(problem.terms() == 1);
  CHECK(problem.value({0}) == 1);
}

TEST_CASE("a repeated pin counts once, and an edge of one pin costs nothing") {
  Problem problem(4);
  problem.add_hyperedge({0, 1, 1, 2, 3}, 1, {Penalty::Kind::linear});
  problem.add_hyperedge({2, 2}, 5);
  CHECK(problem.value({1}) == 1);
  CHECK(problem.value({1, 2}) == 2);
}

TEST_CASE("coverage takes item numbers of any size") {
  Problem problem(2);
  problem.add_coverage({0, 1}, {{2'000'000'000, 7}, {7, 7}});
  CHECK(problem.value({0}) == 2);
  CHECK(problem.value({0, 1}) == 2);
  CHECK(problem.value({1}) == 1);
}

TEST_CASE("copies are independent") {
  Problem first(2);
  first.add_cut({{0, 1, 1}});
  Problem second = first;
  second.add_cut({{0, 1, 2}});
  CHECK(first.value({0}) == 1);
  CHECK(second.value({0}) == 3);
}

TEST_CASE("penalties are read and written by name") {
  for (const char* name :
       {"all-or-nothing", "linear", "delta-linear:2.5", "sqrt", "clique", "pairs"}) {
    CHECK(to_string(parse_penalty(name)) == name);
  }
  for (const char* name :
       {"", "square", "sqrt:2", "delta-linear", "delta-linear:0", "delta-linear:2x"}) {
    check_error<std::invalid_argument>(name, [&] { return parse_penalty(name); });
  }
}

template <class Directedness>
Problem path_graph() {
  boost::adjacency_list<boost::vecS, boost::vecS, Directedness, boost::no_property,
                        boost::property<boost::edge_weight_t, int>>
      graph(3);
  add_edge(0, 1, 5, graph);
  add_edge(1, 2, 3, graph);
  Problem problem(3);
  add_graph_cut(problem, graph, get(boost::edge_weight, graph));
  return problem;
}

TEST_CASE("a Boost graph is a cut term") {
  CHECK(path_graph<boost::undirectedS>().value({1}) == 8);
  CHECK(path_graph<boost::directedS>().value({1}) == 3);
}

TEST_CASE("tables on the same elements are summed before they are judged") {
  Problem problem(2);
  problem.add_table({0, 1}, {0, -1, 0, 1});
  check_error<NotSubmodular>(
      "term 0: not submodular: adding 0 to {} gains -1, but adding it to the larger {1} gains 1",
      [&] { return minimize(problem); });
  problem.add_table({1, 0}, {0, 3, 0.5, 0});
  CHECK(minimize(problem).set == std::vector{0});
  CHECK(minimize(problem).value == -0.5);
}

TEST_CASE("tables that cancel are not refused for their rounding") {
  Problem problem(2);
  for (const double both : {0.1, 0.2, -0.3}) problem.add_table({0, 1}, {0, 0, 0, both});
  problem.add_modular({-1, 1});
  CHECK(minimize(problem).status == Status::optimal);
}

TEST_CASE("a table is judged given the forced elements") {
  Problem problem(2);
  problem.add_table({0, 1}, {0, -1, -2, 5});
  problem.exclude(1);
  CHECK(minimize(problem).value == -1);
}

TEST_CASE("a breach as small as rounding is charged to the bound") {
  Problem problem(3);
  problem.add_table({0, 1, 2}, {0, -1, -1, -2 + 4e-6, 1, 0, 0, -1});
  const Result result = minimize(problem, {.tolerance = 1e-4});
  CHECK(result.status == Status::optimal);
  CHECK(result.value == -2 + 4e-6);
  CHECK(result.lower_bound < result.value);
  CHECK(minimize(problem, {.tolerance = 1e-9}).status == Status::stalled);
}

TEST_CASE("forbidden entries are hard constraints") {
  constexpr double never = HUGE_VAL;
  Problem problem(3);
  problem.add_modular({-1e9, 1, 1e9 - 2});
  problem.add_table({0, 1}, {0, never, never, 0});
  problem.add_table({1, 2}, {0, never, 0, 0});
  SUBCASE("an equality and an implication") { CHECK(minimize(problem).value == -1); }
  SUBCASE("two tables that together force an element") {
    problem.add_table({1, 2}, {0, 0, 0, never});
    CHECK(minimize(problem).value == 0);
  }
  SUBCASE("a chain of consequences that ends in a contradiction") {
    problem.include(0);
    problem.exclude(2);
    check_error<Infeasible>("infeasible", [&] { return minimize(problem); });
  }
  SUBCASE("an exclusive or") {
    problem.add_table({0, 2}, {never, 0, 0, never});
    check_error<NotSubmodular>("term 3: not submodular", [&] { return minimize(problem); });
  }
}

}  // namespace
}  // namespace dsfm::test
