#include <boost/graph/adjacency_list.hpp>
#include <cmath>

#include "dsfm/boost_graph.hpp"
#include "dsfm/grid.hpp"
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

TEST_CASE("the grid builders put each weight on its own pixels") {
  // 0 1 2
  // 3 4 5
  const GridShape grid{2, 3};
  const auto cut = [&](GridOffset offset, List<double> weights, List<Element> set) {
    Problem problem(6);
    add_grid_cut(problem, grid, offset, weights, 10);
    return problem.value(set);
  };
  CHECK(cut({1, 0}, {1, 2, 4}, {1, 5}) == 60);
  CHECK(cut({0, 1}, {1, 2, 4, 8}, {2, 3}) == 60);
  CHECK(cut({1, -1}, {1, 2}, {3}) == 10);
  CHECK(cut({-1, -1}, {1, 2}, {1}) == 20);
  CHECK(cut({5, 0}, {}, {1}) == 0);

  Problem problem(6);
  add_regions(problem, {7, 7, -1, 2'000'000'000, 7, 2'000'000'000}, 2, {Penalty::Kind::pairs});
  CHECK(problem.value({0, 2, 3}) == 6);
  add_patches(problem, grid, {1, 2}, {0, 100, 1000, 0});
  CHECK(problem.value({2}) == 1000);
  check_error<TermError>("expected 3 weights", [&] { add_grid_cut(problem, grid, {1, 0}, {1}); });
  check_error<TermError>("does not fit", [&] { add_grid_cut(problem, {3, 3}, {1, 0}, {}); });
  check_error<TermError>("expected 16 values", [&] { add_patches(problem, grid, {2, 2}, {0}); });
}

}  // namespace
}  // namespace dsfm::test
