// The local ratio cut of Veldt, Benson and Kleinberg, "Minimizing Localized Ratio Cut Objectives in
// Hypergraphs" (KDD 2020). For a reference set R it minimizes
//
//     cut(S) / (vol(S ∩ R) − ε·vol(S ∖ R))
//
// over the sets with a positive denominator. A node's degree is what its edges cost when it is cut
// off alone.
#pragma once

#include <span>
#include <vector>

#include "dsfm/minimize.hpp"
#include "formats/hypergraph.hpp"

namespace dsfm::ratios {

struct Query {
  std::vector<int> seeds;
  /// R is the seeds and this many neighbours: those with the largest share of their degree in edges
  /// with a seed.
  int grow = 0;
  /// ε. It is raised to vol(R) / vol(not R) if it is less, so that conductance can only improve on
  /// R's.
  double locality = 1;
  bool keep_seeds = false;
};

struct Cluster {
  Status status = Status::optimal;
  /// Ascending.
  std::vector<int> set = {};
  double ratio = 0;
  /// cut / min(vol, vol of the rest), for the set and for R.
  double conductance = 0;
  double reference_conductance = 0;
  double locality = 0;
  std::size_t edges_touched = 0;
  std::int64_t evaluations = 0;
};

/// Indexes a hypergraph once, which must outlive it. A query then reads only the edges at R and at
/// the nodes that some round's cut takes in.
class LocalClustering {
 public:
  LocalClustering(const tools::Hypergraph& hypergraph, Penalty penalty);

  /// Throws std::invalid_argument if R, or the rest, has no volume.
  [[nodiscard]] Cluster find(const Query& query, const Options& options) const;

 private:
  class Search;

  [[nodiscard]] double unit_cost(std::size_t edge) const;
  [[nodiscard]] double volume(std::span<const int> set) const;
  [[nodiscard]] std::vector<int> reference_set(const Query& query) const;

  const tools::Hypergraph* hypergraph_;
  Penalty penalty_;
  tools::Lists edges_at_;
  std::vector<double> degrees_;
  double total_volume_ = 0;
};

}  // namespace dsfm::ratios
