// Approximate levels of a grid, by Chambolle and Pock's accelerated primal-dual method, in floats.
// It is the method of flow/momentum.hpp, kept up for all levels at once.
#pragma once

#include "flow/grid.hpp"
#include "levels/level_problem.hpp"
#include "run/limits.hpp"

namespace dsfm {

class GridDescent {
 public:
  /// The grid and the weights must outlive this object.
  GridDescent(const Grid& grid, int elements, const LevelWeights& weights);

  /// `excesses` are the supplies less the modular weights, and must last until the next call. The
  /// flows stay as they are.
  void start(std::span<const double> excesses);
  /// Takes a few steps. Throws DeadlinePassed, and may then go on.
  void advance(const Limits& limits);
  [[nodiscard]] int steps() const { return steps_; }

  /// How many edges have filled or ceased to be full since the last call, for each element.
  [[nodiscard]] double count_changes();
  /// Writes the levels, and returns their gap.
  double write(std::span<double> levels) const;
  /// How much of what can flow between two neighbours, either way, can still flow from the lower
  /// number to the higher. It is exactly 0 or 1 where the edge is full.
  [[nodiscard]] double open_share(Element lower, Element upper) const;

 private:
  /// Entry v is for the edges from v to v + reach, as far as there are elements.
  struct Direction {
    [[nodiscard]] float* flows() { return padded_flows.data() + padding; }
    [[nodiscard]] const float* flows() const { return padded_flows.data() + padding; }
    [[nodiscard]] const float* downward() const {
      return (backward.empty() ? forward : backward).data();
    }

    std::ptrdiff_t reach = 0;
    std::ptrdiff_t padding = 0;
    BigVector<float> padded_flows;
    BigVector<float> forward;
    /// Empty if it equals `forward`.
    BigVector<float> backward;
    BigVector<std::int8_t> fullness;
  };

  void gather(std::ptrdiff_t begin, std::ptrdiff_t end, int step);
  void move_flow(std::ptrdiff_t begin, std::ptrdiff_t end, int step);

  const Grid& grid_;
  const LevelWeights& weights_;
  std::ptrdiff_t size_;
  /// A power of two. The floats count in this unit, and their levels from `origin_`.
  double unit_ = 1;
  double origin_ = 0;
  std::span<const double> excesses_;
  std::vector<Direction> directions_;
  RawVector<float> supplies_;
  /// The least weight over each one; empty if all are equal. So the floats' levels are multiplied
  /// by the least weight.
  RawVector<float> lightness_;
  /// A running mean of the levels, and that with a look ahead.
  RawVector<float> means_;
  BigVector<float> pressures_;
  int steps_ = 0;
};

}  // namespace dsfm
