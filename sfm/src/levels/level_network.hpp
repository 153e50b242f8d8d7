// Exact levels on one network, which is split in place.
//
// A *piece* is a connected set of nodes whose arcs to the rest are taken as full. It is given the
// mean level of its nodes. If flow inside it can even out what that leaves, it is a plateau.
// Otherwise the nodes that keep an excess lie above the mean and the others below, and each side is
// treated in the same way, with the flow that it has (Fujishige's decomposition algorithm).
//
// The first pieces may be guesses: those of an approximate flow, or of the last solve. Wherever an
// open arc then leads to a lower level, the pieces at its ends are joined and split afresh.
#pragma once

#include <optional>
#include <vector>

#include "flow/network_builder.hpp"
#include "flow/pseudoflow.hpp"
#include "levels/grid_descent.hpp"

namespace dsfm {

class LevelNetwork {
 public:
  /// The model's terms must all have exact flow forms, and none be a table. Its magnitudes must be
  /// measured. No excess may later exceed `largest_excess`. The weights must outlive this object.
  /// Throws DeadlinePassed.
  LevelNetwork(const Model& model, const LevelWeights& weights, double largest_excess,
               const convex::Deadline& deadline);
  LevelNetwork(const LevelNetwork&) = delete;
  LevelNetwork& operator=(const LevelNetwork&) = delete;
  ~LevelNetwork() = default;

  /// These are the supplies less the modular weights. The flow stays, and one of the three ways to
  /// start must follow. From here on, each function but `write` may throw DeadlinePassed, after
  /// which only that may be called. The deadline must last until the next call of this.
  void set_excesses(std::span<const double> excesses, const convex::Deadline& deadline);
  void start_afresh();
  void start_from_last();
  void start_from(const GridDescent& descent);

  /// After `start_afresh`, a piece is left as it is while its levels are known to within the
  /// resolution, and a later call goes on from there.
  void solve(double resolution);

  /// Writes the elements' levels. Where a piece is not finished they are its mean.
  LevelBounds write(std::span<double> levels) const;

 private:
  /// The nodes `order_[begin … end)`, whose levels are known to lie between two bounds.
  struct Piece {
    NodeId begin;
    NodeId end;
    double low = -infinity;
    double high = infinity;
    double level = 0;
    double weight = 0;

    /// The most that the mean square of their distances from the level can be.
    [[nodiscard]] double variance() const;
  };

  [[nodiscard]] std::span<NodeId> nodes_of(const Piece& piece) {
    return std::span(order_).subspan(piece.begin, piece.end - piece.begin);
  }
  [[nodiscard]] double weight_of(NodeId v) const { return v < elements_ ? weights_[v] : 0; }
  [[nodiscard]] std::span<const Arc> arcs_of(NodeId v) const {
    return {network_.arcs.data() + network_.first_arcs[v],
            network_.arcs.data() + network_.first_arcs[v + 1]};
  }

  /// For each node that a pass visits.
  void poll() { deadline_->check(++steps_); }

  /// How many rounded capacities one element's marginal can depend on: those of its own arcs, and
  /// of every arc at the nodes of its terms.
  double most_arcs_in_a_marginal();

  /// Makes a piece of each seed and all that `joins(node, arc)` leads to from it.
  template <class Joins>
  void gather_pieces(std::span<const NodeId> seeds, const Joins& joins);
  /// Gathers the pieces at each open arc that leads downwards from or to those that have just been
  /// solved.
  void gather_violations();
  /// Gives the piece its mean level, so that its nodes' excesses sum to zero.
  void even_out(Piece& piece);
  /// Sends the excesses along a spanning forest of arcs that are open both ways.
  void flow_along_trees(const Piece& piece);
  /// Whether its excesses have cancelled, all but for rounding.
  [[nodiscard]] bool is_plateau(const Piece& piece);
  /// Whether flow can make it a plateau. If not, it is left with a maximum flow.
  [[nodiscard]] bool evens_by_flow(const Piece& piece);
  /// Labels the nodes that an excess can reach as the upper side, and the others as the lower.
  void mark_sides(const Piece& piece);
  /// After a maximum flow in the last open piece, replaces it by the components of its two sides.
  void split(const Piece& piece);
  /// Appends to `queue_` the node's component among those with its label, and gives them another.
  /// Returns whether it holds an element.
  bool flood(NodeId first, std::int32_t to);

  const LevelWeights& weights_;
  NodeId elements_;
  Scaling scaling_;
  /// A node's excess there is what it has beyond its share.
  ArcNetwork network_;
  std::optional<Pseudoflow<ArcNetwork>> pseudoflow_;
  /// By element, in quanta: what `set_excesses` gave it, and its weight times its level.
  BigVector<Capacity> given_;
  BigVector<Capacity> shares_;
  /// By node, in quanta.
  BigVector<double> levels_;
  /// By node: the first of its piece.
  BigVector<NodeId> plateaus_;
  /// In quanta: an excess that is only rounding, and what the rounding of the arcs can add.
  double negligible_ = 0;
  double rounding_ = 0;

  /// The nodes of this round's pieces.
  BigVector<NodeId> order_;
  BigVector<NodeId> queue_;
  /// The pieces that are not yet known to be plateaus.
  std::vector<Piece> open_;
  /// Whether arcs between pieces were guessed to be full, and how many nodes have been solved so.
  bool is_guess_ = false;
  std::int64_t guessed_nodes_ = 0;
  const convex::Deadline* deadline_ = nullptr;
  std::size_t steps_ = 0;
};

}  // namespace dsfm
