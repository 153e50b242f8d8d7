// The sets of a hypergraph that have the best ratio: the densest, and a cluster around some seeds.
// Each is found exactly, by a few minimizations. The limits in the options apply to the whole
// search. It reports no progress. A certificate takes one more minimization, of the whole
// hypergraph. Weights must be finite.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "dsfm/export.hpp"
#include "dsfm/hypergraph.hpp"
#include "dsfm/minimize.hpp"

namespace dsfm {

struct DensestSet {
  Status status = Status::optimal;
  /// The largest of the densest sets, ascending.
  std::vector<Element> set = {};
  /// The weight of the edges that have all their pins in the set.
  double edge_weight = 0;
  /// That weight over the set's size.
  double density = 0;
  /// No set is denser, whatever the status.
  double upper_bound = 0;
  std::int64_t evaluations = 0;
  /// For `verify_densest`.
  std::optional<Certificate> certificate = std::nullopt;
};

/// Directions play no part, and an edge with no pin is in no set. Throws std::invalid_argument for
/// a bad hypergraph or option.
[[nodiscard]] DSFM_API DensestSet densest(const Hypergraph& hypergraph,
                                          const Options& options = {});

/// The verdict's value and lower bound are the density of the certificate's set. No set is denser
/// than the verdict's upper bound.
[[nodiscard]] DSFM_API Verdict verify_densest(const Hypergraph& hypergraph,
                                              const Certificate& certificate);

struct ClusterQuery {
  std::vector<Element> seeds;
  /// The reference set R is the seeds and this many neighbours: those with the largest share of
  /// their degree in edges with a seed.
  int grow = 0;
  /// ε: a larger one keeps the cluster nearer R. It is raised to vol(R) / vol(not R) if it is less,
  /// so that the cluster's conductance is no worse than R's.
  double locality = 1;
  /// Whether the cluster must hold every seed.
  bool keep_seeds = false;
};

struct Cluster {
  Status status = Status::optimal;
  /// Ascending.
  std::vector<Element> set = {};
  /// The set's value of the ratio that LocalClustering minimizes.
  double ratio = 0;
  /// cut / min(vol, vol of the rest), for the set and for R.
  double conductance = 0;
  double reference_conductance = 0;
  /// The ε that was used.
  double locality = 0;
  /// How many edges the search had to read.
  std::size_t edges_touched = 0;
  std::int64_t evaluations = 0;
  /// For `LocalClustering::verify`.
  std::optional<Certificate> certificate = std::nullopt;
};

/// The local ratio cut of Veldt, Benson and Kleinberg, "Minimizing Localized Ratio Cut Objectives
/// in Hypergraphs" (KDD 2020). For a reference set R it minimizes
///
///     cut(S) / (vol(S ∩ R) − ε·vol(S ∖ R))
///
/// over the sets with a positive denominator. A node's degree is what its edges cost when it is cut
/// off alone, and a set's volume is the sum of its degrees.
///
/// The hypergraph is indexed once. A query then reads only the edges near its answer. Copies share
/// the index, and several threads may query it at once.
class DSFM_API LocalClustering {
 public:
  /// Throws std::invalid_argument for a bad hypergraph or penalty.
  explicit LocalClustering(Hypergraph hypergraph, Penalty penalty = {});

  /// Throws std::invalid_argument for a bad query or option, if R or the rest has no volume, and if
  /// the hypergraph is directed and the penalty not all-or-nothing.
  [[nodiscard]] Cluster find(const ClusterQuery& query, const Options& options = {}) const;

  /// The verdict's value is the ratio of the certificate's set. Its bound is on every set whose
  /// denominator is more than rounding: above 1e-9 of vol(R). Throws as `find` does.
  [[nodiscard]] Verdict verify(const ClusterQuery& query, const Certificate& certificate) const;

 private:
  struct Index;
  class Objective;
  class Search;
  std::shared_ptr<const Index> index_;
};

}  // namespace dsfm
