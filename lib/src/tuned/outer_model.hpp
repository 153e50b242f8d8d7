// The outer model of each term: the cuts z >= offset + slope·x that its subgradients have given.
// Their maximum lies below the term everywhere (the paper's K_out).
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "dsfm/convex/executor.hpp"
#include "dsfm/convex/problem.hpp"
#include "tuned/supports.hpp"

namespace dsfm::convex {

struct Cut {
  double offset = 0;
  /// The size of the numbers that `offset` was computed from, which bounds its rounding error.
  double magnitude = 0;
  double slack = 0;       ///< z minus the cut's value at the centre (s).
  double multiplier = 0;  ///< λ. One term's multipliers sum to 1 on the central path.
  double slack_step = 0;
  double multiplier_step = 0;
  int idle_rounds = 0;
  /// How many answers the term had given before this one.
  int answer = 0;
};

/// The offset and magnitude of an answer's tangent.
[[nodiscard]] Cut cut_of(const Query& query);

/// One term's cuts.
class DSFM_API Cuts {
 public:
  explicit Cuts(std::size_t dimension) : dimension_(dimension) {}

  [[nodiscard]] std::size_t dimension() const { return dimension_; }
  [[nodiscard]] std::size_t size() const { return cuts_.size(); }
  [[nodiscard]] const Cut& operator[](std::size_t j) const { return cuts_[j]; }
  [[nodiscard]] Cut& operator[](std::size_t j) { return cuts_[j]; }
  [[nodiscard]] auto begin() const { return cuts_.begin(); }
  [[nodiscard]] auto end() const { return cuts_.end(); }
  [[nodiscard]] auto begin() { return cuts_.begin(); }
  [[nodiscard]] auto end() { return cuts_.end(); }
  [[nodiscard]] std::span<const double> slope(std::size_t j) const {
    return {slopes_.data() + j * dimension_, dimension_};
  }

  /// The model at x: the highest cut, or −∞ if there is none.
  [[nodiscard]] double value(std::span<const double> x) const;
  [[nodiscard]] double total_multiplier() const;

  /// Adds an answer's cut, and raises z far enough above it to keep the centre strictly feasible.
  void add(const Query& query, int answer, std::span<const double> centre, double mu);
  /// Sets slacks and multipliers that are close to the central path, with x at `centre`.
  void start(std::span<const double> centre, double mu);
  /// Computes the slacks from the centre again, keeping the least of them.
  void correct_slacks(std::span<const double> centre);
  /// Ages the cuts that carry no weight, and drops those that have carried none for a while.
  void drop_idle();

  /// Whether the term seems curved rather than piecewise linear. It must have more than the two
  /// cuts of a single kink, and no answer may have landed exactly on the existing cuts, as happens
  /// on a linear piece.
  [[nodiscard]] bool looks_curved() const { return size() > 2 && !has_linear_piece_; }
  void note_linear_piece() { has_linear_piece_ = true; }

 private:
  std::size_t dimension_;
  std::vector<Cut> cuts_;
  std::vector<double> slopes_;
  bool has_linear_piece_ = false;
};

/// Every term's support and cuts. The problem's absolute values follow its oracle terms, each with
/// the two cuts that describe it exactly.
class OuterModel : public Supports {
 public:
  explicit OuterModel(const Problem& problem);

  [[nodiscard]] std::size_t terms() const { return cuts_.size(); }
  [[nodiscard]] const Cuts& operator[](std::size_t term) const { return cuts_[term]; }
  [[nodiscard]] Cuts& operator[](std::size_t term) { return cuts_[term]; }
  [[nodiscard]] std::size_t cut_count() const;

 private:
  std::vector<Cuts> cuts_;
};

}  // namespace dsfm::convex
