#include <algorithm>
#include <bit>
#include <cmath>

#include "exact/drivers.hpp"
#include "exact/set_problem.hpp"

namespace dsfm::test {
namespace {

/// An edge's pins, and a set, are bits.
struct SmallHypergraph {
  explicit SmallHypergraph(Trial& trial) {
    graph.nodes = 2 + trial.random.below(6);
    for (int count = graph.nodes - 1 + trial.random.below(8); count > 0; --count) {
      unsigned& edge = edges.emplace_back(0);
      for (int pins = 2 + trial.random.below(5) / 3; pins > 0; --pins)
        edge |= 1U << trial.random.below(graph.nodes);
      for (Element v = 0; v < graph.nodes; ++v) {
        if ((edge >> v & 1U) != 0) graph.pins.push_back(v);
      }
      graph.starts.push_back(graph.pins.size());
      const double weight = trial.weight();
      graph.weights.push_back(trial.random.below(2) == 0 ? weight : weight + trial.light());
    }
  }

  [[nodiscard]] unsigned sets() const { return 1U << graph.nodes; }

  template <class Counts>
  [[nodiscard]] Exact weight_where(const Counts& counts) const {
    Exact sum = 0;
    for (std::size_t e = 0; e < edges.size(); ++e) {
      if (counts(edges[e])) sum += graph.weights[e];
    }
    return sum;
  }
  [[nodiscard]] Exact cut(unsigned set) const {
    return weight_where([&](unsigned edge) { return (edge & set) != 0 && (edge & ~set) != 0; });
  }
  [[nodiscard]] Exact density(unsigned set) const {
    return weight_where([&](unsigned edge) { return (edge & ~set) == 0; }) / std::popcount(set);
  }
  [[nodiscard]] Exact volume(unsigned set) const {
    Exact sum = 0;
    for (; set != 0; set &= set - 1) sum += cut(set & -set);
    return sum;
  }

  Hypergraph graph;
  std::vector<unsigned> edges;
};

unsigned bits_of(List<Element> set) {
  unsigned bits = 0;
  for (const Element v : set) bits |= 1U << v;
  return bits;
}

}  // namespace

void drive_densest(Trial& trial) {
  const SmallHypergraph small(trial);
  Exact most = 0;
  for (unsigned set = 1; set < small.sets(); ++set) most = std::max(most, small.density(set));
  Options options = random_options(trial);
  options.certificate = true;
  const DensestSet found = densest(small.graph, options);
  trial.expect_optimal(found.status);
  trial.expect(is_rounding_of(found.density, small.density(bits_of(found.set))),
               "the density is the set's");
  trial.expect(is_bound_on(-found.upper_bound, -most), "the bound is true");
  trial.expect(found.status != Status::optimal ||
                   found.upper_bound - found.density <= 4e-6 * std::max(1.0, found.density),
               "the bound proves an optimal density");
  const Verdict verdict = verify_densest(small.graph, found.certificate.value());
  trial.expect_accepted(verdict.accepted, verdict.fault);
  trial.expect(!verdict.accepted || is_bound_on(-verdict.upper_bound.value(), -most),
               "the verdict's bound is true");
}

void drive_global_cut(Trial& trial) {
  const SmallHypergraph small(trial);
  Exact least = small.cut(1);
  for (unsigned set = 2; set + 1 < small.sets(); ++set) least = std::min(least, small.cut(set));
  const GlobalCut found = global_cut(small.graph);
  trial.expect_optimal(found.status);
  trial.expect(is_rounding_of(found.value, small.cut(bits_of(found.set))),
               "the value is the set's");
  trial.expect(is_bound_on(found.lower_bound, least), "the bound is true");
  trial.expect(found.value - found.lower_bound <= 1e-6 * found.value, "the bound proves the value");
}

void drive_cluster(Trial& trial) {
  const SmallHypergraph small(trial);
  const ClusterQuery query{.seeds = {0, trial.random.below(small.graph.nodes)}, .locality = 0.5};
  const unsigned seeds = bits_of(query.seeds);
  const Exact inside = small.volume(seeds);
  if (inside == 0 || small.volume(small.sets() - 1 - seeds) == 0) return;
  Options options = random_options(trial);
  options.certificate = true;
  const LocalClustering clustering(small.graph);
  const Cluster found = clustering.find(query, options);
  trial.expect_optimal(found.status);
  const auto denominator = [&](unsigned set) {
    return small.volume(set & seeds) - found.locality * small.volume(set & ~seeds);
  };
  const unsigned own = bits_of(found.set);
  trial.expect(abs(found.ratio * denominator(own) - small.cut(own)) <= 1e-6 * small.cut(own),
               "the ratio is the set's");
  const Verdict verdict = clustering.verify(query, found.certificate.value());
  trial.expect_accepted(verdict.accepted, verdict.fault);
  for (unsigned set = 1; set < small.sets(); ++set) {
    const Exact size = denominator(set);
    if (size <= 1e-7 * small.volume(set & seeds)) continue;
    const Exact cut = small.cut(set);
    trial.expect(found.status != Status::optimal || found.ratio * size <= (1 + 1e-6) * cut + 1e-6,
                 "the ratio is the least");
    trial.expect(size <= 1e-9 * inside || verdict.lower_bound * size <= (1 + 1e-12) * cut,
                 "the verdict's bound is true");
  }
}

}  // namespace dsfm::test
