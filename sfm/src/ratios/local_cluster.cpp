#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <chrono>
#include <cmath>
#include <iterator>
#include <numeric>
#include <stdexcept>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "dsfm/ratios.hpp"
#include "model/rows.hpp"
#include "ratios/finite_weights.hpp"
#include "ratios/multiplier_proof.hpp"
#include "ratios/repeated_pins.hpp"
#include "support/numbers.hpp"
#include "support/sum.hpp"
#include "support/tolerances.hpp"

namespace dsfm {
namespace {

template <class Number>
std::vector<Number> ascending_once(std::vector<Number> numbers) {
  std::ranges::sort(numbers);
  numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
  return numbers;
}

void check_cluster_query(const ClusterQuery& query, int nodes) {
  for (const Element seed : query.seeds) {
    if (seed >= 0 && seed < nodes) continue;
    throw std::invalid_argument(
        fmt::format("the seed {} is no node; the hypergraph has {}, counted from 0", seed, nodes));
  }
  if (query.grow < 0)
    throw std::invalid_argument(fmt::format("grow is {}; it must be 0 or more", query.grow));
  if (!std::isfinite(query.locality) || query.locality < 0) {
    throw std::invalid_argument(
        fmt::format("the locality is {}; it must be a finite number of 0 or more", query.locality));
  }
}

}  // namespace

/// The hypergraph, with each node's edges and degree.
struct LocalClustering::Index {
  Index(Hypergraph given, Penalty cut_penalty);

  /// What it costs to cut one pin off the edge.
  [[nodiscard]] double unit_cost(std::size_t edge) const;
  [[nodiscard]] convex::Sum volume(std::span<const int> set) const;
  /// vol(S ∩ R) − ε·vol(S ∖ R), or 0 if that is mere rounding of its two parts. R is ascending.
  [[nodiscard]] double denominator(std::span<const int> set, std::span<const int> reference,
                                   double locality) const;
  /// R, ascending.
  [[nodiscard]] std::vector<int> reference_set(const ClusterQuery& query) const;

  Hypergraph hypergraph;
  Penalty penalty;
  Rows<std::size_t> edges_at;
  std::vector<convex::Sum> degrees;
  convex::Sum total_volume;
  /// Those with a positive degree.
  int cuttable_nodes = 0;
};

/// What a query asks to have minimized, over the whole hypergraph.
class LocalClustering::Objective {
 public:
  Objective(const Index& index, const ClusterQuery& query) : index_(&index), query_(&query) {
    check_cluster_query(query, index.hypergraph.nodes);
    reference_ = index.reference_set(query);
    inside_ = index.volume(reference_).value();
    const double outside = index.total_volume.minus(index.volume(reference_));
    if (inside_ == 0) throw std::invalid_argument("no seed is in an edge that could be cut");
    const auto is_cuttable = [&](int node) { return index.degrees[node].high() > 0; };
    if (std::ranges::count_if(reference_, is_cuttable) == index.cuttable_nodes || outside <= 0)
      throw std::invalid_argument("the seeds, as grown, hold every node that is in an edge");
    locality_ = std::max(query.locality, inside_ / outside);
  }

  [[nodiscard]] const std::vector<int>& reference() const { return reference_; }
  [[nodiscard]] double locality() const { return locality_; }

  /// cut − ratio·denominator.
  [[nodiscard]] Problem operator()(double ratio) const {
    Problem problem(index_->hypergraph.nodes);
    add_hyperedges(problem, index_->hypergraph, index_->penalty);
    std::vector<double> weights = worths();
    for (double& weight : weights) weight *= -ratio;
    problem.add_modular(weights);
    if (query_->keep_seeds) {
      for (const int seed : query_->seeds) problem.include(seed);
    }
    return problem;
  }

  /// From a proof that cut − ratio·denominator is never below −slack.
  [[nodiscard]] Verdict judge(const std::vector<Element>& set, double ratio, double slack) const {
    constexpr double least_denominator = 1e-9;
    const double denominator = index_->denominator(set, reference_, locality_);
    if (denominator <= 0) return {.fault = "the set's denominator is not positive"};
    const double value = (*this)(0).value(set) / denominator;
    // A set that cuts nothing has a denominator of at most slack / ratio.
    if (slack >= least_denominator * inside_ * ratio) return {true, "", value, 0};
    double least_cut = HUGE_VAL;
    for (std::size_t edge = 0; edge < index_->hypergraph.edges(); ++edge) {
      if (const double cost = index_->unit_cost(edge); cost > 0)
        least_cut = std::min(least_cut, cost);
    }
    return {true, "", value, std::min(value, ratio * least_cut / (least_cut + slack))};
  }

 private:
  /// Each node's part in the denominator.
  [[nodiscard]] std::vector<double> worths() const {
    std::vector<double> worth;
    for (const convex::Sum& degree : index_->degrees) worth.push_back(-locality_ * degree.high());
    for (const int node : reference_) worth[node] = index_->degrees[node].high();
    return worth;
  }

  const Index* index_;
  const ClusterQuery* query_;
  std::vector<int> reference_;
  double inside_ = 0;
  double locality_ = 0;
};

/// One query. A node is *open* once all its edges have been read, and the search works on those
/// edges and their pins. Leaving the other edges out can only lower a cut, and changes nothing for
/// a set of open nodes. So a minimizer here that holds only open nodes is a minimizer of the whole.
class LocalClustering::Search {
 public:
  Search(const Index& index, const ClusterQuery& query, std::span<const int> reference,
         double locality, Options options)
      : index_(&index),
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
    std::vector<Element> best(reference_size_);
    std::iota(best.begin(), best.end(), 0);
    Problem cuts = cut_problem();
    Cluster cluster{.ratio = cuts.value(best) / overlap(best), .locality = locality_};
    cluster.reference_conductance = conductance(cuts, best);
    while (cluster.ratio > 0 && cluster.status == Status::optimal) {
      // Just below the ratio, a heavy set that gains nothing to speak of cannot hide a light one.
      const Result result = solve(cuts, cluster.ratio * (1 - 2 * tolerance::derived));
      cluster.status = result.status;
      cluster.evaluations += result.evaluations;
      const std::size_t edges_before = known_.edges();
      for (const Element v : result.set) open(v);
      const bool grew = known_.edges() > edges_before;
      if (grew) cuts = cut_problem();
      const double denominator = overlap(result.set);
      const double ratio = denominator > 0 ? cuts.value(result.set) / denominator : HUGE_VAL;
      if (ratio < cluster.ratio * (1 - tolerance::derived)) {
        cluster.ratio = ratio;
        best = result.set;
      } else if (!grew) {
        break;
      }
    }
    cluster.set = nodes_of(best);
    cluster.conductance = conductance(cuts, best);
    cluster.edges_touched = known_.edges();
    return cluster;
  }

 private:
  Element element_of(int node) {
    const auto [entry, is_new] = elements_.try_emplace(node, static_cast<Element>(nodes_.size()));
    if (is_new) nodes_.push_back(node);
    return entry->second;
  }

  void open(Element v) {
    const Hypergraph& whole = index_->hypergraph;
    for (const std::size_t edge : index_->edges_at[nodes_[v]]) {
      if (!known_edges_.insert(edge).second) continue;
      for (std::size_t at = whole.starts[edge]; at < whole.starts[edge + 1]; ++at) {
        known_.pins.push_back(element_of(whole.pins[at]));
        if (!whole.roles.empty()) known_.roles.push_back(whole.roles[at]);
      }
      known_.starts.push_back(known_.pins.size());
      known_.weights.push_back(whole.weight_of(edge));
    }
    known_.nodes = static_cast<int>(nodes_.size());
  }

  [[nodiscard]] Problem cut_problem() const {
    Problem problem(known_.nodes);
    add_hyperedges(problem, known_, index_->penalty);
    return problem;
  }

  Result solve(Problem problem, double ratio) {
    std::vector<double> weights(nodes_.size());
    // With R's worth a little less, no set gains whose denominator is mere rounding.
    for (Element v = 0; v < std::ssize(weights); ++v)
      weights[v] = -ratio * worth(v) * (v < reference_size_ ? 1 - 16 * epsilon : 1);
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
    return index_->degrees[nodes_[v]].high() * (v < reference_size_ ? 1 : -locality_);
  }

  [[nodiscard]] double overlap(const std::vector<Element>& set) const {
    return index_->denominator(nodes_of(set), std::span(nodes_).first(reference_size_), locality_);
  }

  [[nodiscard]] std::vector<int> nodes_of(std::vector<Element> set) const {
    for (Element& v : set) v = nodes_[v];
    return ascending_once(std::move(set));
  }

  [[nodiscard]] double conductance(const Problem& cuts, const std::vector<Element>& set) const {
    const convex::Sum inside = index_->volume(nodes_of(set));
    return cuts.value(set) / std::min(inside.value(), index_->total_volume.minus(inside));
  }

  const Index* index_;
  double locality_;
  int reference_size_;
  Options options_;
  std::chrono::steady_clock::time_point last_solved_ = std::chrono::steady_clock::now();
  std::vector<Element> kept_;
  std::vector<int> nodes_;
  std::unordered_map<int, Element> elements_;
  /// The edges that have been read, on the elements that stand for their pins.
  Hypergraph known_;
  std::unordered_set<std::size_t> known_edges_;
};

LocalClustering::Index::Index(Hypergraph given, Penalty cut_penalty)
    : hypergraph(without_repeated_pins(std::move(given))),
      penalty(cut_penalty),
      degrees(hypergraph.nodes) {
  check_finite_weights(hypergraph);
  if (!(penalty.delta > 0)) throw std::invalid_argument("the penalty's delta must be positive");
  edges_at = Rows<std::size_t>::grouped(hypergraph.nodes, [&](const auto& emit) {
    for (std::size_t edge = 0; edge < hypergraph.edges(); ++edge) {
      for (const int pin : hypergraph.pins_of(edge)) emit(pin, edge);
    }
  });
  for (std::size_t edge = hypergraph.edges(); edge-- > 0;) {
    const double cost = unit_cost(edge);
    for (const int pin : hypergraph.pins_of(edge)) degrees[pin] += cost;
  }
  for (const convex::Sum& degree : degrees) {
    total_volume += degree;
    cuttable_nodes += degree.high() > 0 ? 1 : 0;
  }
}

double LocalClustering::Index::unit_cost(std::size_t edge) const {
  const auto pins = static_cast<int>(hypergraph.pins_of(edge).size());
  return pins < 2 ? 0 : hypergraph.weight_of(edge) * penalty(1, pins);
}

convex::Sum LocalClustering::Index::volume(std::span<const int> set) const {
  convex::Sum sum;
  for (const int node : set) sum += degrees[node];
  return sum;
}

double LocalClustering::Index::denominator(std::span<const int> set, std::span<const int> reference,
                                           double locality) const {
  assert(std::ranges::is_sorted(reference));
  convex::Sum inside;
  convex::Sum outside;
  for (const int node : set)
    (std::ranges::binary_search(reference, node) ? inside : outside) += degrees[node];
  convex::Sum charge(locality * outside.low());
  charge.add_product(locality, outside.high());
  const double difference = inside.minus(charge);
  return difference > tolerance::derived * inside.value() ? difference : 0;
}

std::vector<int> LocalClustering::Index::reference_set(const ClusterQuery& query) const {
  std::vector<int> reference = ascending_once(query.seeds);
  if (query.grow == 0) return reference;
  std::vector<std::size_t> near;
  for (const int seed : reference) std::ranges::copy(edges_at[seed], std::back_inserter(near));
  std::unordered_map<int, double> shared;
  for (const std::size_t edge : ascending_once(std::move(near))) {
    const double cost = unit_cost(edge);
    if (cost == 0) continue;
    for (const int pin : hypergraph.pins_of(edge)) shared[pin] += cost;
  }
  for (const int seed : reference) shared.erase(seed);
  std::vector<std::pair<double, int>> ranked;
  ranked.reserve(shared.size());
  for (const auto& [node, cost] : shared) ranked.emplace_back(-cost / degrees[node].high(), node);
  std::ranges::sort(ranked);
  ranked.resize(std::min<std::size_t>(ranked.size(), query.grow));
  for (const auto& neighbour : ranked) reference.push_back(neighbour.second);
  return ascending_once(std::move(reference));
}

LocalClustering::LocalClustering(Hypergraph hypergraph, Penalty penalty)
    : index_(std::make_shared<const Index>(std::move(hypergraph), penalty)) {}

Cluster LocalClustering::find(const ClusterQuery& query, const Options& options) const {
  const Objective objective(*index_, query);
  Cluster cluster = Search(*index_, query, objective.reference(), objective.locality(),
                           without_certificate(options))
                        .run();
  if (options.certificate)
    cluster.certificate =
        certify_tilted(objective, cluster.ratio, cluster.set, cluster.status, options);
  return cluster;
}

Verdict LocalClustering::verify(const ClusterQuery& query, const Certificate& certificate) const {
  const Objective objective(*index_, query);
  Verdict verdict = verify_tilted(objective, certificate);
  if (!verdict.accepted) return verdict;
  return objective.judge(certificate.set, certificate.multiplier.value(),
                         std::max(0.0, -verdict.lower_bound));
}

}  // namespace dsfm
