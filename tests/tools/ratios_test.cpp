#include <doctest/doctest.h>
#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "ratios/densest.hpp"
#include "ratios/local_cluster.hpp"
#include "support/random.hpp"
#include "tools/shell.hpp"

namespace dsfm::test {
namespace {

using tools::Hypergraph;

Hypergraph random_hypergraph(std::uint64_t seed, int nodes) {
  convex::Random random(seed);
  Hypergraph hypergraph{{0, nodes}, {}, {}};
  for (int edge = 0; edge < nodes + 3; ++edge) {
    for (int node = 0; node < nodes; ++node) {
      if (random.uniform() < 2.6 / nodes) hypergraph.edges.members.push_back(node);
    }
    hypergraph.edges.close_list();
    hypergraph.weights.push_back(seed % 2 == 0 ? std::ceil(3 * random.uniform())
                                               : random.uniform());
  }
  return hypergraph;
}

unsigned mask_of(std::span<const int> nodes) {
  unsigned mask = 0;
  for (const int node : nodes) mask |= 1U << node;
  return mask;
}

double cut(const Hypergraph& hypergraph, Penalty penalty, unsigned set) {
  double sum = 0;
  for (std::size_t edge = 0; edge < hypergraph.edges.size(); ++edge) {
    const unsigned pins = mask_of(hypergraph.edges[edge]);
    if (std::popcount(pins) > 1)
      sum += hypergraph.weights[edge] * penalty(std::popcount(pins & set), std::popcount(pins));
  }
  return sum;
}

TEST_CASE("the densest set agrees with brute force") {
  constexpr int nodes = 9;
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    INFO("seed ", seed);
    const Hypergraph hypergraph = random_hypergraph(seed, nodes);
    double best = 0;
    unsigned largest = 0;
    for (unsigned set = 1; set < 1U << nodes; ++set) {
      double weight = 0;
      for (std::size_t edge = 0; edge < hypergraph.edges.size(); ++edge) {
        const unsigned pins = mask_of(hypergraph.edges[edge]);
        weight += pins != 0 && (pins & ~set) == 0 ? hypergraph.weights[edge] : 0;
      }
      const double density = weight / std::popcount(set);
      largest = density > best + 1e-12 ? set : density > best - 1e-12 ? largest | set : largest;
      best = std::max(best, density);
    }
    const ratios::Densest found = ratios::densest(hypergraph, {});
    CHECK(found.status == Status::optimal);
    CHECK(found.density == doctest::Approx(best));
    CHECK(mask_of(found.set) == largest);
  }
}

TEST_CASE("a local cluster agrees with brute force") {
  constexpr int nodes = 10;
  constexpr unsigned seeds = 0b1111;
  for (std::uint64_t seed = 0; seed < 240; ++seed) {
    INFO("seed ", seed);
    const Hypergraph hypergraph = random_hypergraph(seed, nodes);
    const Penalty penalty{static_cast<Penalty::Kind>(seed / 2 % 6), 1.5};
    const ratios::Query query{
        .seeds = {0, 1, 2, 3}, .locality = seed % 3 == 0 ? 2.0 : 0.0, .keep_seeds = seed % 5 == 0};
    std::vector<double> degrees(nodes);
    for (int node = 0; node < nodes; ++node) degrees[node] = cut(hypergraph, penalty, 1U << node);
    const auto volume = [&](unsigned set) {
      double sum = 0;
      for (int node = 0; node < nodes; ++node) sum += (set >> node & 1U) * degrees[node];
      return sum;
    };
    const double locality = std::max(query.locality, volume(seeds) / volume(~seeds));
    const auto ratio = [&](unsigned set) {
      const double overlap = volume(set & seeds) - locality * volume(set & ~seeds);
      return overlap > 1e-9 && (!query.keep_seeds || (set & seeds) == seeds)
                 ? cut(hypergraph, penalty, set) / overlap
                 : HUGE_VAL;
    };
    double best = HUGE_VAL;
    for (unsigned set = 1; set < 1U << nodes; ++set) best = std::min(best, ratio(set));

    const ratios::Cluster found = ratios::LocalClustering(hypergraph, penalty).find(query, {});
    CHECK(found.status == Status::optimal);
    CHECK(found.ratio == doctest::Approx(best));
    CHECK(ratio(mask_of(found.set)) == doctest::Approx(best));
    if (volume(seeds) <= volume(~seeds))
      CHECK(found.conductance <= found.reference_conductance + 1e-9);
  }
}

TEST_CASE("a cluster's query stays near its seeds") {
  constexpr int nodes = 10000;
  Hypergraph chain{{0, nodes}, {}, std::vector(nodes - 2, 1.0)};
  for (int node = 0; node + 2 < nodes; ++node, chain.edges.close_list()) {
    chain.edges.members.insert(chain.edges.members.end(), {node, node + 1, node + 2});
  }
  const ratios::Cluster found =
      ratios::LocalClustering(chain, {}).find({.seeds = {500, 501, 503, 504}}, {});
  CHECK(found.set == std::vector{500, 501, 502, 503, 504});
  CHECK(found.ratio == doctest::Approx(4.0 / 9));
  CHECK(found.edges_touched < 20);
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

}  // namespace
}  // namespace dsfm::test
