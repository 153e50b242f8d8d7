#include "dsfm/cuts.hpp"

#include <algorithm>
#include <atomic>
#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/stoer_wagner_min_cut.hpp>
#include <cmath>

#include "support/messages.hpp"
#include "support/random.hpp"

namespace dsfm::test {
namespace {

void add_link(Hypergraph& graph, int from, int to, double weight) {
  graph.pins.insert(graph.pins.end(), {from, to});
  graph.starts.push_back(graph.pins.size());
  graph.weights.push_back(weight);
}

/// With repeated pins, ties, and weights of 0 and of infinity.
Hypergraph awkward_hypergraph(std::uint64_t seed, bool is_directed) {
  convex::Random random(seed);
  Hypergraph hypergraph{2 + static_cast<int>(random.bits() % 8)};
  const std::uint64_t most_pins = 2 + seed % 3;
  for (auto edges = (1 + seed % 4) * hypergraph.nodes; edges > 0; --edges) {
    for (auto pins = 2 + random.bits() % (most_pins - 1); pins > 0; --pins) {
      hypergraph.pins.push_back(static_cast<int>(random.bits() % hypergraph.nodes));
      if (is_directed) hypergraph.roles.push_back(static_cast<PinRole>(1 + random.bits() % 3));
    }
    hypergraph.starts.push_back(hypergraph.pins.size());
    const double weight = seed % 5 < 2 ? random.uniform() : std::floor(4 * random.uniform());
    hypergraph.weights.push_back(seed % 7 == 0 && random.uniform() < 0.2 ? HUGE_VAL : weight);
  }
  return hypergraph;
}

double weight_across(const Hypergraph& hypergraph, unsigned set) {
  double sum = 0;
  for (std::size_t edge = 0; edge < hypergraph.edges(); ++edge) {
    unsigned tails = 0;
    unsigned heads = 0;
    for (std::size_t at = hypergraph.starts[edge]; at < hypergraph.starts[edge + 1]; ++at) {
      const PinRole role = hypergraph.roles.empty() ? PinRole::both : hypergraph.roles[at];
      if (role != PinRole::head) tails |= 1U << hypergraph.pins[at];
      if (role != PinRole::tail) heads |= 1U << hypergraph.pins[at];
    }
    if ((tails & set) != 0 && (heads & ~set) != 0) sum += hypergraph.weights[edge];
  }
  return sum;
}

TEST_CASE("the global cut agrees with brute force") {
  for (std::uint64_t seed = 0; seed < 3000; ++seed) {
    INFO("seed ", seed);
    const Hypergraph hypergraph = awkward_hypergraph(seed, seed >= 2000);
    double least = HUGE_VAL;
    for (unsigned set = 1; set + 1 < 1U << hypergraph.nodes; ++set)
      least = std::min(least, weight_across(hypergraph, set));
    if (std::isinf(least)) {
      check_error<Infeasible>("every split", [&] { return global_cut(hypergraph); });
      continue;
    }
    const GlobalCut cut = global_cut(hypergraph);
    unsigned set = 0;
    for (const Element node : cut.set) set |= 1U << node;
    CHECK(cut.status == Status::optimal);
    CHECK((set != 0 && set + 1 != 1U << hypergraph.nodes));
    CHECK(cut.value == doctest::Approx(least));
    CHECK(cut.lower_bound == doctest::Approx(least));
    CHECK(weight_across(hypergraph, set) == doctest::Approx(least));
    double listed = 0;
    for (const std::size_t edge : cut_edges(hypergraph, cut.set))
      listed += hypergraph.weights[edge];
    CHECK(listed == doctest::Approx(least));
  }
}

TEST_CASE("the global cut agrees with Boost.Graph's Stoer-Wagner") {
  using Graph =
      boost::adjacency_list<boost::vecS, boost::vecS, boost::undirectedS, boost::no_property,
                            boost::property<boost::edge_weight_t, double>>;
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    INFO("seed ", seed);
    convex::Random random(seed);
    // A ring of dense groups, so that the least cut is seldom one node's.
    const int size = 4 + static_cast<int>(seed % 9);
    Hypergraph hypergraph{size * (3 + static_cast<int>(seed % 7))};
    Graph graph(hypergraph.nodes);
    for (int from = 0; from < hypergraph.nodes; ++from) {
      for (int to = from + 1; to < hypergraph.nodes; ++to) {
        const double chance = from / size == to / size ? 0.9 : 1.5 / hypergraph.nodes / size;
        if (to > from + 1 && random.uniform() > chance) continue;
        const double weight = seed % 2 == 0 ? 1 : std::ceil(20 * random.uniform());
        add_link(hypergraph, from, to, weight);
        boost::add_edge(from, to, weight, graph);
      }
    }
    CHECK(global_cut(hypergraph).value ==
          boost::stoer_wagner_min_cut(graph, boost::get(boost::edge_weight, graph)));
  }
}

TEST_CASE("a global cut that stops early has a set and a true bound") {
  constexpr int side = 12;
  Hypergraph torus{side * side};
  for (int node = 0; node < torus.nodes; ++node) {
    add_link(torus, node, (node + side) % torus.nodes, 1);
    add_link(torus, node, node / side * side + (node + 1) % side, 1);
  }
  CHECK(global_cut(torus).value == 4);
  const std::atomic<bool> interrupt = true;
  CHECK(global_cut(torus, {.interrupt = &interrupt}).status == Status::interrupted);
  const GlobalCut early = global_cut(torus, {.time_limit = 0});
  CHECK(early.status == Status::time_limit);
  CHECK(early.value == 4);
  CHECK(early.lower_bound == 0);
  check_error<std::invalid_argument>("two nodes", [] { return global_cut({1}); });
  check_error<std::invalid_argument>("no node 144", [&] { return cut_edges(torus, {144}); });
}

TEST_CASE("an edge of infinite weight is a hard constraint") {
  for (std::uint64_t seed = 0; seed < 700; seed += 7) {
    INFO("seed ", seed);
    const Hypergraph hypergraph = awkward_hypergraph(seed, seed % 2 == 0);
    Problem problem(hypergraph.nodes);
    add_hyperedges(problem, hypergraph);
    CHECK(problem.terms() == hypergraph.edges());
    for (unsigned mask = 0; mask < 1U << hypergraph.nodes; ++mask) {
      std::vector<Element> set;
      for (int node = 0; node < hypergraph.nodes; ++node) {
        if ((mask >> node & 1U) != 0) set.push_back(node);
      }
      CHECK(std::min(problem.value(set), 1e9) ==
            doctest::Approx(std::min(weight_across(hypergraph, mask), 1e9)));
    }
  }
}

}  // namespace
}  // namespace dsfm::test
