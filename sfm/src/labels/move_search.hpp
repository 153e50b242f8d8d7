// The methods that solve a series of binary problems.
#pragma once

#include "labels/label_run.hpp"
#include "labels/move.hpp"

namespace dsfm {

class MoveSearch {
 public:
  explicit MoveSearch(LabelRun& run)
      : run_(run),
        data_(run.data()),
        labels_(data_.most_labels()),
        builder_(data_, run.ranges.forbidden) {}

  /// For two labels, convex energies, and convex pair costs. Does nothing to any other problem.
  void solve_exactly();
  /// Each makes its moves in turn until none gains, or for so many rounds. Returns whether any
  /// gained.
  bool expand(std::int64_t most_rounds = INT32_MAX);
  bool swap_pairs(std::int64_t most_rounds = INT32_MAX);

  /// Offers the labelling, or a better mixture of it and the run's.
  void fuse(const std::vector<int>& labelling);

  struct Roof {
    Status status;
    RoughBound bound;
    /// It is `undecided` where roof duality cannot choose between the move's two labels.
    std::vector<int> labelling;
    /// What the cut has left open.
    double gap;
  };

  [[nodiscard]] Roof roof_dual(const Move& move);
  /// Its labels where it has decided, and the run's elsewhere.
  [[nodiscard]] std::vector<int> completed(const Roof& roof) const;
  /// `choices(v)` gives the two labels between which a variable may choose. If either is not
  /// allowed, it keeps its label.
  template <class Choices>
  [[nodiscard]] Move move_of(const Choices& choices) const {
    Move move{run_.result.labelling, run_.result.labelling};
    for (int v = 0; v < data_.variables(); ++v) {
      const auto [first, second] = choices(v);
      if (!data_.allows(v, first) || !data_.allows(v, second)) continue;
      move.first[v] = first;
      move.second[v] = second;
    }
    return move;
  }

 private:
  struct Outcome {
    bool gained = false;
    /// No labelling within the move is lower than this.
    RoughBound bound;
  };

  /// `flow` is what the last such move left, or null.
  Outcome make_move(Move move, GridFlow* flow = nullptr);
  /// Of a move's submodular terms, with `first` as their constant.
  [[nodiscard]] Result solve_move(BinaryEnergy& energy, double& first, GridFlow* flow);
  template <class MakeMove>
  bool cycle(std::int64_t count, std::int64_t most_rounds, const MakeMove& make);
  void solve_in_layers();
  void step_down_convex(double breach);

  LabelRun& run_;
  const LabelData& data_;
  int labels_;
  MoveBuilder builder_;
  /// Of each label's last expansion, as far as the memory budget goes.
  std::vector<GridFlow> flows_;
};

}  // namespace dsfm
