#include "dsfm/ratios.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "dsfm/path.hpp"
#include "support/messages.hpp"
#include "support/random.hpp"

namespace dsfm::test {
namespace {

Hypergraph random_hypergraph(std::uint64_t seed, int nodes) {
  convex::Random random(seed);
  Hypergraph hypergraph{nodes};
  for (int edge = 0; edge < nodes + 3; ++edge) {
    for (int node = 0; node < nodes; ++node) {
      if (random.uniform() < 2.6 / nodes) hypergraph.pins.push_back(node);
    }
    hypergraph.starts.push_back(hypergraph.pins.size());
    hypergraph.weights.push_back(seed % 2 == 0 ? std::ceil(3 * random.uniform())
                                               : random.uniform());
  }
  return hypergraph;
}

unsigned node_mask(std::span<const int> nodes) {
  unsigned mask = 0;
  for (const int node : nodes) mask |= 1U << node;
  return mask;
}

double cut_cost(const Hypergraph& hypergraph, Penalty penalty, unsigned set) {
  double sum = 0;
  for (std::size_t edge = 0; edge < hypergraph.edges(); ++edge) {
    const unsigned pins = node_mask(hypergraph.pins_of(edge));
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
      for (std::size_t edge = 0; edge < hypergraph.edges(); ++edge) {
        const unsigned pins = node_mask(hypergraph.pins_of(edge));
        weight += pins != 0 && (pins & ~set) == 0 ? hypergraph.weights[edge] : 0;
      }
      const double density = weight / std::popcount(set);
      largest = density > best + 1e-12 ? set : density > best - 1e-12 ? largest | set : largest;
      best = std::max(best, density);
    }
    const DensestSet found = densest(hypergraph, {.certificate = true});
    CHECK(found.status == Status::optimal);
    CHECK(found.density == doctest::Approx(best));
    CHECK(node_mask(found.set) == largest);
    const Verdict verdict = verify_densest(hypergraph, found.certificate.value());
    REQUIRE(verdict.accepted);
    CHECK(verdict.value == doctest::Approx(best));
    CHECK(verdict.upper_bound.value() == doctest::Approx(best).epsilon(1e-10));
  }
}

TEST_CASE("a local cluster agrees with brute force") {
  constexpr int nodes = 10;
  constexpr unsigned seeds = 0b1111;
  for (std::uint64_t seed = 0; seed < 240; ++seed) {
    INFO("seed ", seed);
    const Hypergraph hypergraph = random_hypergraph(seed, nodes);
    const Penalty penalty{static_cast<Penalty::Kind>(seed / 2 % 6), 1.5};
    const ClusterQuery query{
        .seeds = {0, 1, 2, 3}, .locality = seed % 3 == 0 ? 2.0 : 0.0, .keep_seeds = seed % 5 == 0};
    std::vector<double> degrees(nodes);
    for (int node = 0; node < nodes; ++node)
      degrees[node] = cut_cost(hypergraph, penalty, 1U << node);
    const auto volume = [&](unsigned set) {
      double sum = 0;
      for (int node = 0; node < nodes; ++node) sum += (set >> node & 1U) * degrees[node];
      return sum;
    };
    const double locality = std::max(query.locality, volume(seeds) / volume(~seeds));
    const auto ratio = [&](unsigned set) {
      const double overlap = volume(set & seeds) - locality * volume(set & ~seeds);
      return overlap > 1e-9 && (!query.keep_seeds || (set & seeds) == seeds)
                 ? cut_cost(hypergraph, penalty, set) / overlap
                 : HUGE_VAL;
    };
    double best = HUGE_VAL;
    for (unsigned set = 1; set < 1U << nodes; ++set) best = std::min(best, ratio(set));

    const LocalClustering clustering(hypergraph, penalty);
    const Cluster found = clustering.find(query, {.certificate = true});
    const Verdict verdict = clustering.verify(query, found.certificate.value());
    REQUIRE(verdict.accepted);
    CHECK(verdict.value == doctest::Approx(best));
    CHECK(verdict.lower_bound == doctest::Approx(best).epsilon(1e-8));
    CHECK(found.status == Status::optimal);
    CHECK(found.ratio == doctest::Approx(best));
    CHECK(ratio(node_mask(found.set)) == doctest::Approx(best));
    if (volume(seeds) <= volume(~seeds))
      CHECK(found.conductance <= found.reference_conductance + 1e-9);
  }
}

TEST_CASE("a ratio's certificate proves no more than is true") {
  // Two triangles that share an edge, and a tail. The densest set is {0, 1, 2, 3}, at 5/4.
  const Hypergraph graph{
      6, {0, 2, 4, 6, 8, 10, 12, 14}, {0, 1, 0, 2, 1, 2, 1, 3, 2, 3, 3, 4, 4, 5}};
  const Certificate proof = densest(graph, {.certificate = true}).certificate.value();

  // A worse set with its true value is accepted, and shows its gap.
  Certificate worse = proof;
  worse.set = {0, 1, 2};
  CHECK_FALSE(verify_densest(graph, worse).accepted);
  worse.value = 3 * 1.25 - 3;
  CHECK(verify_densest(graph, worse).value == 1);
  CHECK(verify_densest(graph, worse).upper_bound == 1.25);
  for (const double multiplier : {1.0, -1.0, 1e300, std::nan("")}) {
    Certificate changed = proof;
    changed.multiplier = multiplier;
    CHECK_FALSE(verify_densest(graph, changed).accepted);
  }
  CHECK_FALSE(LocalClustering(graph).verify({{4, 5}}, proof).accepted);

  const DensestSet stopped = densest(graph, {.time_limit = 0, .certificate = true});
  CHECK(verify_densest(graph, stopped.certificate.value()).upper_bound >= 1.25);
  const LocalClustering clustering(graph);
  const Cluster early = clustering.find({{3, 5}}, {.time_limit = 0, .certificate = true});
  const Verdict verdict = clustering.verify({{3, 5}}, early.certificate.value());
  CHECK(verdict.accepted);
  CHECK(verdict.lower_bound <= clustering.find({{3, 5}}).ratio);
}

TEST_CASE("each step of a path has a certificate") {
  constexpr int nodes = 8;
  const std::vector<double> weights = {1, 2, 1, 3, 0.5, 1, 1, 2};
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    INFO("seed ", seed);
    const Hypergraph items = random_hypergraph(seed, nodes);
    Problem problem(nodes);
    for (std::size_t item = 0; item < items.edges(); ++item) {
      std::vector<double> values(items.pins_of(item).size() + 1, items.weights[item]);
      values[0] = 0;
      problem.add_cardinality(items.pins_of(item), values);
    }
    problem.add_modular(std::vector(nodes, 0.125));
    const Path path = parametric_path(problem, weights);
    for (std::size_t step = 0; step < path.steps.size(); ++step) {
      double least = HUGE_VAL;
      for (unsigned mask = 0; mask < 1U << nodes; ++mask) {
        std::vector<Element> set;
        double weight = 0;
        for (int v = 0; v < nodes; ++v) {
          if ((mask >> v & 1U) != 0) weight += weights[set.emplace_back(v)];
        }
        if (weight >= path.steps[step].weight) least = std::min(least, problem.value(set));
      }
      const Verdict verdict =
          verify_step(problem, weights, certify_step(problem, weights, path, step));
      REQUIRE(verdict.accepted);
      CHECK(verdict.value == doctest::Approx(least));
      CHECK(verdict.lower_bound == doctest::Approx(least));
    }
  }
}

TEST_CASE("a step's value keeps its small part while large ones come and go") {
  Problem problem(7);
  problem.add_modular({-1e30, -1e30, -1e30, 0.3, 1e30, 1e30, 1e30});
  CHECK(parametric_path(problem, std::vector(7, 1.0)).steps.back().value == 0.3);
}

TEST_CASE("a cluster's query stays near its seeds") {
  constexpr int nodes = 10000;
  Hypergraph chain{nodes};
  for (int node = 0; node + 2 < nodes; ++node) {
    chain.pins.insert(chain.pins.end(), {node, node + 1, node + 2});
    chain.starts.push_back(chain.pins.size());
  }
  const Cluster found = LocalClustering(chain, {}).find({.seeds = {500, 501, 503, 504}}, {});
  CHECK(found.set == std::vector{500, 501, 502, 503, 504});
  CHECK(found.ratio == doctest::Approx(4.0 / 9));
  CHECK(found.edges_touched < 20);
}

TEST_CASE("a seed that grows to all its neighbours has the cluster of them all") {
  constexpr int nodes = 24;
  int compared = 0;
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    INFO("seed ", seed);
    const Hypergraph hypergraph = random_hypergraph(seed, nodes);
    const auto start = static_cast<Element>(seed % nodes);
    ClusterQuery whole;
    for (std::size_t edge = 0; edge < hypergraph.edges(); ++edge) {
      const auto pins = hypergraph.pins_of(edge);
      if (pins.size() > 1 && std::ranges::count(pins, start) > 0)
        whole.seeds.insert(whole.seeds.end(), pins.begin(), pins.end());
    }
    if (whole.seeds.empty()) continue;
    ++compared;
    const LocalClustering clustering(hypergraph);
    const ClusterQuery grown{.seeds = {start}, .grow = nodes};
    const Cluster found = clustering.find(grown, {.certificate = true});
    const Cluster expected = clustering.find(whole);
    CHECK(found.set == expected.set);
    CHECK(found.ratio == expected.ratio);
    CHECK(clustering.verify(grown, found.certificate.value()).value ==
          doctest::Approx(expected.ratio));
  }
  CHECK(compared > 50);
}

TEST_CASE("a repeated pin counts once in a ratio") {
  const Hypergraph plain{5, {0, 3, 5, 7, 9}, {0, 1, 2, 0, 1, 2, 3, 3, 4}};
  const Hypergraph repeating{5, {0, 5, 7, 10, 12}, {0, 1, 0, 2, 0, 0, 1, 2, 3, 3, 3, 4}};
  CHECK(densest(repeating).density == doctest::Approx(0.8));
  const Penalty pairs{Penalty::Kind::pairs};
  const Cluster found = LocalClustering(repeating, pairs).find({.seeds = {0, 1}});
  const Cluster expected = LocalClustering(plain, pairs).find({.seeds = {0, 1}});
  CHECK(found.set == expected.set);
  CHECK(found.ratio == expected.ratio);

  // Node 0 is a tail as well as a head, so cutting it off costs the edge.
  using enum PinRole;
  const Hypergraph directed{2, {0, 3}, {0, 1, 0}, {}, {head, head, tail}};
  CHECK(LocalClustering(directed).find({.seeds = {0}}).ratio == 1);
}

TEST_CASE("the ratios refuse bad input") {
  const auto check_refuses = [](const std::string& message, const auto& action) {
    check_error<std::invalid_argument>(message, action);
  };
  const Hypergraph broken{2, {0, 2}, {0, 2}};
  check_refuses("there is no node 2", [&] { return densest(broken); });
  check_refuses("there is no node 2", [&] { return LocalClustering(broken); });

  const Hypergraph chain{4, {0, 2, 4}, {0, 1, 1, 2}};
  const Hypergraph hard{2, {0, 2}, {0, 1}, {HUGE_VAL}};
  check_refuses("term 0: the weight is infinite", [&] { return densest(hard); });
  check_refuses("term 0: the weight is infinite", [&] { return LocalClustering(hard); });
  check_refuses("delta", [&] { return LocalClustering(chain, {Penalty::Kind::delta_linear, 0}); });
  const LocalClustering clustering(chain);
  check_refuses("the seed 4 is no node", [&] { return clustering.find({{4}}); });
  check_refuses("grow is -1", [&] { return clustering.find({{0}, -1}); });
  check_refuses("the locality is nan", [&] { return clustering.find({{0}, 0, std::nan("")}); });
  check_refuses("no seed is in an edge", [&] { return clustering.find({{3}}); });
  check_refuses("hold every node", [&] { return clustering.find({{1}, 2}); });
}

}  // namespace
}  // namespace dsfm::test
