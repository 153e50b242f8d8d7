// How far the passes of descent aim, and which elements count as near zero. No constant here bears
// on whether an answer is true. They were tuned on the benchmark's large sums of 1e4 to 1e5
// elements.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "descent/points.hpp"

namespace dsfm {

class Schedule {
 public:
  /// A corral is dear to visit, and so waits until a pin is within this share of the band.
  static constexpr double inner_band = 0.3;

  [[nodiscard]] int passes() const { return passes_; }

  /// The first passes over-relax, which settles local evidence soonest. Later ones take Nesterov's
  /// momentum, which carries flow across large plateaus of x.
  [[nodiscard]] Pass next_pass(double* x) {
    constexpr int relaxed_passes = 12;
    constexpr double relaxation = 1.5;
    constexpr double most_momentum = 0.98;
    // Early chains are asked of many terms, and so are asked less often.
    const int passes_for_each_chain = passes_ < 24 ? 4 : 3;
    constexpr std::size_t vertices_of_a_wide_term = 32;
    const int pass = passes_++;
    Pass next{.x = x,
              .asks = pass % passes_for_each_chain == 0,
              .asks_wide = pass % (2 * passes_for_each_chain) == 0,
              .most_vertices = vertices_of_a_wide_term + 8 * widenings_ * widenings_};
    if (pass < relaxed_passes) {
      next.relaxation = pass == 0 ? 1 : relaxation;
    } else {
      next.momentum = std::min(most_momentum, age_ / (age_ + momentum_lag));
      ++age_;
    }
    return next;
  }

  /// Momentum that has raised ‖x‖² starts afresh (O'Donoghue and Candès).
  void see_norm(double squared) {
    if (std::exchange(squared_, squared) < squared && age_ > momentum_lag) age_ = 0;
  }

  /// The size under which an entry of x is near zero, as a share of a typical one. It falls slowly
  /// with the gap, here a share of a typical entry for each element. A band that is narrower than
  /// the errors of x stops all progress, so whenever progress is slow it is doubled.
  [[nodiscard]] double band(double gap) {
    constexpr int patience = 30;
    constexpr std::size_t most_widenings = 20;
    if (gap <= gap_at_halving_ / 2) {
      gap_at_halving_ = gap;
      passes_at_halving_ = passes_;
    } else if (passes_ > patience + 3 * passes_at_halving_) {
      widenings_ = std::min(widenings_ + 1, most_widenings);
      passes_at_halving_ = passes_;
    }
    // The 3/16th power. Unlike `pow`, square roots round the same everywhere.
    const double root = std::sqrt(std::sqrt(std::sqrt(std::clamp(gap, 1e-6, 1.0))));
    return std::ldexp(0.45 * root * std::sqrt(root), static_cast<int>(widenings_));
  }

 private:
  /// The passes that momentum takes to reach a half. It starts there.
  static constexpr double momentum_lag = 6;

  int passes_ = 0;
  double age_ = momentum_lag;
  double squared_ = infinity;
  double gap_at_halving_ = infinity;
  int passes_at_halving_ = 0;
  std::size_t widenings_ = 0;
};

}  // namespace dsfm
