// Sequential reweighted message passing (Kolmogorov, "Convergent tree-reweighted message passing
// for energy minimization" and "A new look at reweighted message passing").
//
// It visits the variables in order, and then in reverse. Each takes what its terms can tell of its
// labels, and shares the sum out among the terms that have a variable still to come. No step
// changes the energy of any labelling, and none lowers the sum of the terms' least values.
#pragma once

#include <vector>

#include "labels/factor_graph.hpp"
#include "support/deadline.hpp"
#include "support/workers.hpp"

namespace dsfm {

class MessagePassing {
 public:
  MessagePassing(const FactorGraph& graph, int threads);

  /// What a sweep writes on its way. Either may be null.
  struct Outputs {
    /// Each variable's best label, given those of the variables before it.
    int* labelling = nullptr;
    /// As in a LabelCertificate.
    float* messages = nullptr;
  };

  /// Goes forward the first time, and then turns each time. Returns an estimate of how far the
  /// bound lies above the sum of the terms' own least values. After the deadline nothing that it
  /// gives is of use.
  double sweep(Outputs outputs, const convex::Deadline& deadline);

 private:
  struct Scratch;
  /// By label: the least cost of a region's variables if that is the commonest, and their least
  /// cost at all.
  struct RegionSums {
    std::vector<double> by_label;
    double least = 0;
  };

  void plan_waves();
  [[nodiscard]] bool comes_before(int other, int v) const { return forward_ == (other < v); }
  template <int Length>
  [[nodiscard]] int length_of(int v) const {
    return Length > 0 ? Length : graph_.length(v);
  }
  template <int Length = 0>
  [[nodiscard]] float* message_of(const FactorGraph::Link& link) {
    return &messages_[Length > 0 ? std::size_t{link.pin / 2} * Length : starts_[link.pin / 2]];
  }
  [[nodiscard]] float* message_of(FactorGraph::Place place) {
    return &shares_[graph_.terms.message_start(place.term, place.position) - first_share_];
  }
  /// `Length` is every variable's padded number of labels, or 0 for any.
  template <int Length>
  double visit_run(std::size_t run, Outputs outputs, Scratch& scratch);
  template <int Length>
  double visit(int v, Outputs outputs, Scratch& scratch);
  double take_from_places(int v, Scratch& scratch);
  void give_to_places(int v, float share, Outputs outputs, const Scratch& scratch);
  [[nodiscard]] int best_label(int v, const int* labelling, Scratch& scratch);
  template <int Length>
  float send(int v, const FactorGraph::Link& link, float share, Outputs outputs, Scratch& scratch);
  void table_minima(FactorGraph::Place place, const int* labelling, Scratch& scratch);
  void count_regions(double sign);
  void count_in_region(FactorGraph::Place place, double sign);
  void region_minima(FactorGraph::Place place, float* out) const;

  // The invariants.
  [[nodiscard]] bool waves_share_no_term() const;
  [[nodiscard]] bool region_sums_match_messages();
  [[nodiscard]] bool is_least_sum(int v, const FactorGraph::Link& link, const float* in,
                                  const float* message) const;

  const FactorGraph& graph_;
  convex::Workers workers_;
  /// Every variable's padded number of labels; 0 if they differ.
  int common_length_;
  bool forward_ = false;
  bool is_first_ = true;
  /// What the last sweep returned, in the graph's units.
  double estimate_ = 0;
  /// One for each pair, towards the end that will be visited next.
  BigVector<float> messages_;
  BigVector<std::size_t> starts_;
  /// What each table and region has given each of its variables.
  BigVector<float> shares_;
  std::size_t first_share_;
  /// The first and the last variable of each of those.
  std::vector<std::pair<int, int>> extents_;
  std::vector<RegionSums> regions_;
  /// Where each run of variables starts, and the runs of each wave. Those of a wave share no term,
  /// so their order does not matter.
  std::vector<int> runs_;
  Rows<int> waves_;
};

}  // namespace dsfm
