#include "ratios/local_cluster.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <iterator>
#include <numeric>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "models/hypergraph_cut.hpp"

namespace dsfm::ratios {

using tools::sorted_distinct;

/// The part of the hypergraph that a query has read: the open nodes, all their edges, and those
/// edges' pins. Leaving the other edges out can only lower a cut, and changes nothing for a set of
/// open nodes. So a minimizer here that holds only open nodes is a minimizer of the whole.
class LocalClustering::Search {
 public:
  Search(const LocalClustering& graph, const Query& query, std::span<const int> reference,
         double locality, Options options)
      : graph_(&graph),
        locality_(locality),
        reference_size_(static_cast<int>(reference.size())),
        options_(std::move(options)) {
    for (const int node : reference) element_of(node);
    for (Element v = 0; v < reference_size_; ++v) open(v);
    if (query.keep_seeds) {
      for (const int seed : query.seeds) kept_.push_back(element_of(seed));
    }
    options_.minimizer = Minimizer::smallest;
    options_.progress = {};
  }

  /// Dinkelbach's method: minimize cut − ratio·denominator, until no set is below zero.
  Cluster run() {
    constexpr double rounding = 1e-12;
    std::vector<Element> best(reference_size_);
    std::iota(best.begin(), best.end(), 0);
    Problem cuts = cut_problem();
    Cluster cluster{.ratio = cuts.value(best) / overlap(best), .locality = locality_};
    cluster.reference_conductance = conductance(cuts, best);
    while (cluster.ratio > 0 && cluster.status == Status::optimal) {
      const Result result = solve(cuts, cluster.ratio);
      cluster.status = result.status;
      cluster.evaluations += result.evaluations;
      const std::size_t edges_before = edges_.size();
      for (const Element v : result.set) open(v);
      const bool grew = edges_.size() > edges_before;
      if (grew) cuts = cut_problem();
      const double denominator = overlap(result.set);
      const double ratio =
          denominator > rounding * overlap(best) ? cuts.value(result.set) / denominator : HUGE_VAL;
      if (ratio < cluster.ratio * (1 - rounding)) {
        cluster.ratio = ratio;
        best = result.set;
      } else if (!grew) {
        break;
      }
    }
    cluster.set = nodes_of(best);
    cluster.conductance = conductance(cuts, best);
    cluster.edges_touched = edges_.size();
    return cluster;
  }

 private:
  Element element_of(int node) {
    const auto [entry, is_new] = elements_.try_emplace(node, static_cast<Element>(nodes_.size()));
    if (is_new) nodes_.push_back(node);
    return entry->second;
  }

  void open(Element v) {
    for (const int edge : graph_->edges_at_[nodes_[v]]) {
      if (!known_edges_.insert(edge).second) continue;
      edges_.push_back(edge);
      for (const int node : graph_->hypergraph_->edges[edge])
        pins_.members.push_back(element_of(node));
      pins_.close_list();
    }
  }

  [[nodiscard]] Problem cut_problem() const {
    Problem problem(static_cast<int>(nodes_.size()));
    for (std::size_t i = 0; i < edges_.size(); ++i)
      add_edge(problem, *graph_->hypergraph_, edges_[i], pins_[i], graph_->penalty_);
    return problem;
  }

  Result solve(Problem problem, double ratio) {
    std::vector<double> weights(nodes_.size());
    for (Element v = 0; v < std::ssize(weights); ++v) weights[v] = -ratio * worth(v);
    problem.add_modular(weights);
    for (const Element v : kept_) problem.include(v);
    Result result = minimize(problem, options_);
    const auto now = std::chrono::steady_clock::now();
    const std::chrono::duration<double> spent = now - std::exchange(last_solved_, now);
    options_.time_limit = std::max(0.0, options_.time_limit - spent.count());
    options_.max_evaluations -= std::min(options_.max_evaluations, result.evaluations);
    return result;
  }

  /// An element's part in the denominator. R's elements come first.
  [[nodiscard]] double worth(Element v) const {
    return graph_->degrees_[nodes_[v]] * (v < reference_size_ ? 1 : -locality_);
  }

  [[nodiscard]] double overlap(std::span<const Element> set) const {
    double sum = 0;
    for (const Element v : set) sum += worth(v);
    return sum;
  }

  [[nodiscard]] std::vector<int> nodes_of(std::vector<Element> set) const {
    for (Element& v : set) v = nodes_[v];
    return sorted_distinct(std::move(set));
  }

  [[nodiscard]] double conductance(const Problem& cuts, const std::vector<Element>& set) const {
    const double inside = graph_->volume(nodes_of(set));
    return cuts.value(set) / std::min(inside, graph_->total_volume_ - inside);
  }

  const LocalClustering* graph_;
  double locality_;
  int reference_size_;
  Options options_;
  std::chrono::steady_clock::time_point last_solved_ = std::chrono::steady_clock::now();
  std::vector<Element> kept_;
  std::vector<int> nodes_;
  std::unordered_map<int, Element> elements_;
  std::vector<int> edges_;
  std::unordered_set<int> known_edges_;
  tools::Lists pins_;
};

LocalClustering::LocalClustering(const tools::Hypergraph& hypergraph, Penalty penalty)
    : hypergraph_(&hypergraph), penalty_(penalty), degrees_(hypergraph.nodes.size(), 0.0) {
  const tools::Lists& edges = hypergraph.edges;
  std::vector<std::size_t>& starts = edges_at_.starts;
  starts.assign(degrees_.size() + 1, 0);
  for (const int pin : edges.members) ++starts[pin];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  edges_at_.members.resize(edges.members.size());
  for (std::size_t edge = edges.size(); edge-- > 0;) {
    const double cost = unit_cost(edge);
    for (const int pin : edges[edge]) {
      edges_at_.members[--starts[pin]] = static_cast<int>(edge);
      degrees_[pin] += cost;
    }
  }
  total_volume_ = std::accumulate(degrees_.begin(), degrees_.end(), 0.0);
}

double LocalClustering::unit_cost(std::size_t edge) const {
  const auto pins = static_cast<int>(hypergraph_->edges[edge].size());
  return pins < 2 ? 0 : hypergraph_->weights[edge] * penalty_(1, pins);
}

double LocalClustering::volume(std::span<const int> set) const {
  double sum = 0;
  for (const int node : set) sum += degrees_[node];
  return sum;
}

std::vector<int> LocalClustering::reference_set(const Query& query) const {
  std::vector<int> reference = sorted_distinct(query.seeds);
  if (query.grow == 0) return reference;
  std::vector<int> edges;
  for (const int seed : reference) std::ranges::copy(edges_at_[seed], std::back_inserter(edges));
  std::unordered_map<int, double> shared;
  for (const int edge : sorted_distinct(edges)) {
    const double cost = unit_cost(edge);
    if (cost == 0) continue;
    for (const int pin : hypergraph_->edges[edge]) shared[pin] += cost;
  }
  for (const int seed : reference) shared.erase(seed);
  std::vector<std::pair<double, int>> ranked;
  ranked.reserve(shared.size());
  for (const auto& [node, cost] : shared) ranked.emplace_back(-cost / degrees_[node], node);
  std::ranges::sort(ranked);
  ranked.resize(std::min<std::size_t>(ranked.size(), query.grow));
  for (const auto& neighbour : ranked) reference.push_back(neighbour.second);
  return reference;
}

Cluster LocalClustering::find(const Query& query, const Options& options) const {
  constexpr double rounding = 1e-12;
  const std::vector<int> reference = reference_set(query);
  const double inside = volume(reference);
  const double outside = total_volume_ - inside;
  if (inside == 0) throw std::invalid_argument("no seed is in an edge that could be cut");
  if (outside <= rounding * inside)
    throw std::invalid_argument("the seeds, as grown, hold every node that is in an edge");
  return Search(*this, query, reference, std::max(query.locality, inside / outside), options).run();
}

}  // namespace dsfm::ratios
