#include "ratios/dense_core.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <utility>

#include "model/big_vector.hpp"
#include "ratios/repeated_pins.hpp"
#include "support/tolerances.hpp"

namespace dsfm {
namespace {

class Peeling {
 public:
  explicit Peeling(const Hypergraph& hypergraph)
      : hypergraph_(hypergraph), degrees_(hypergraph.nodes, 0.0), ranks_(hypergraph.nodes, 1) {
    edges_.reserve(hypergraph.edges());
    for (std::size_t edge = 0; edge < hypergraph.edges(); ++edge) {
      if (!hypergraph.pins_of(edge).empty()) keep(edge);
    }
  }

  /// Returns the share of the edges that it has kept.
  double peel() {
    rank_nodes();
    // Of the sets of all nodes from some rank on, the densest gives the bound.
    std::array<double, ranks> nodes{};
    std::array<double, ranks> weights{};
    for (const std::uint8_t rank : ranks_) ++nodes[rank];
    edge_ranks_.resize(edges_.size());
    for (std::size_t j = 0; j < edges_.size(); ++j) {
      std::uint8_t least = ranks - 1;
      for (const Element v : hypergraph_.pins_of(edges_[j])) least = std::min(least, ranks_[v]);
      weights[edge_ranks_[j] = least] += hypergraph_.weight_of(edges_[j]);
    }
    for (int rank = ranks - 1; rank > 0; --rank) {
      if (nodes[rank] > 0) density_ = std::max(density_, weights[rank] / nodes[rank]);
      nodes[rank - 1] += nodes[rank];
      weights[rank - 1] += weights[rank];
    }

    const std::uint8_t needed = rank_of((1 - tolerance::long_sum) * density_);
    for (std::uint8_t& rank : ranks_) rank = rank < needed ? 0 : rank;
    std::ranges::fill(degrees_, 0);
    const BigVector<std::size_t> before = std::exchange(edges_, {});
    for (std::size_t j = 0; j < before.size(); ++j) {
      if (edge_ranks_[j] >= needed) keep(before[j]);
    }
    return before.empty() ? 1
                          : static_cast<double>(edges_.size()) / static_cast<double>(before.size());
  }

  [[nodiscard]] DenseCore core() const {
    DenseCore core;
    std::vector<Element> numbers(ranks_.size());
    for (Element v = 0; v < hypergraph_.nodes; ++v) {
      numbers[v] = core.hypergraph.nodes;
      if (ranks_[v] == 0) continue;
      core.origins.push_back(v);
      ++core.hypergraph.nodes;
    }
    for (const std::size_t edge : edges_) {
      for (const Element v : hypergraph_.pins_of(edge)) core.hypergraph.pins.push_back(numbers[v]);
      core.hypergraph.starts.push_back(core.hypergraph.pins.size());
      core.hypergraph.weights.push_back(hypergraph_.weight_of(edge));
    }
    core.hypergraph = without_repeated_pins(std::move(core.hypergraph));
    return core;
  }

 private:
  static constexpr int ranks = 256;

  /// A repeated pin counts twice, which only keeps a node for longer.
  void keep(std::size_t edge) {
    edges_.push_back(edge);
    for (const Element v : hypergraph_.pins_of(edge)) degrees_[v] += hypergraph_.weight_of(edge);
  }

  /// From 1 up, in sixteenths of an octave, which end with the largest degree.
  [[nodiscard]] std::uint8_t rank_of(double degree) const {
    constexpr unsigned fraction_bits = 48;
    const auto place = [](double number) {
      return static_cast<int>(std::bit_cast<std::uint64_t>(number + 0.0) >> fraction_bits);
    };
    return static_cast<std::uint8_t>(
        std::clamp(ranks - 1 + place(degree) - place(largest_), 1, ranks - 1));
  }

  void rank_nodes() {
    largest_ = degrees_.empty() ? 0 : std::ranges::max(degrees_);
    // A few hubs must not leave all other nodes with one rank.
    if (density_ > 0) largest_ = std::min(largest_, 1024 * density_);
    for (std::size_t v = 0; v < ranks_.size(); ++v)
      ranks_[v] = ranks_[v] == 0 ? 0 : rank_of(degrees_[v]);
  }

  const Hypergraph& hypergraph_;
  BigVector<std::size_t> edges_;
  RawVector<std::uint8_t> edge_ranks_;
  BigVector<double> degrees_;
  /// 0 for a node that is discarded.
  BigVector<std::uint8_t> ranks_;
  double largest_ = 0;
  /// Of some set.
  double density_ = 0;
};

}  // namespace

DenseCore dense_core(const Hypergraph& hypergraph, const convex::Deadline& deadline) {
  // A flow costs as much as dozens of passes. The first pass may only find the scale.
  constexpr double share_worth_a_pass = 0.97;
  Peeling peeling(hypergraph);
  for (int pass = 0; !deadline.passed() && (peeling.peel() < share_worth_a_pass || pass == 0);)
    ++pass;
  return peeling.core();
}

}  // namespace dsfm
