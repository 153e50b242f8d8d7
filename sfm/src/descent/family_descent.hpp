// One family's part in descent: its points, and which of them a pass visits.
//
// A pass takes the terms colour by colour. Those of one colour share no element. So threads can
// share them out, and their black boxes can be asked as one batch, with no change to the result.
#pragma once

#include <memory>
#include <vector>

#include "descent/points.hpp"

namespace dsfm {

class FamilyDescent {
 public:
  /// Every term is active. The family must outlive this object.
  FamilyDescent(const Family& family, int elements, Run& run);

  /// Of the active terms. These and `scan` throw DeadlinePassed, also at the limit on evaluations.
  void lead(const Pass& pass);
  void visit(const Pass& pass);

  /// Returns the sum of the terms' slacks. The active terms become those with a pin near zero, or a
  /// slack above the least.
  double scan(const std::uint8_t* marks, double least_slack);
  /// The same sum alone, whatever the run's limits.
  [[nodiscard]] double slack(const std::uint8_t* marks);

  /// As Points has it, for every term.
  void add_to(double* sums, double* errors) const;

  /// In visits to an edge's pin.
  [[nodiscard]] double work_of_pass() const {
    return points_->work_per_pin() * static_cast<double>(active_pins_);
  }
  [[nodiscard]] std::size_t pins() const { return pins_; }
  [[nodiscard]] const Points& points() const { return *points_; }

 private:
  /// Consecutive terms of one colour, which one thread takes at a time.
  struct Range {
    int first;
    int end;
    /// Its active terms are the first so many of its part of `active_`.
    int active;
    std::size_t active_pins;
  };

  /// Calls the body on so many of a colour's ranges at a time, in parallel if they share no
  /// element.
  template <class Body>
  void share(std::size_t colour, std::size_t grain, const Body& body) const;
  /// Calls the body on all the active terms, some at a time.
  void for_active(bool asks, const std::function<void(std::span<const int>)>& body) const;
  /// Calls take(range, bits, slacks) for each range.
  template <class Take>
  void scan_ranges(const std::uint8_t* marks, BlackBox::Patience patience, const Take& take);
  void reserve_evaluations(std::size_t count) const;

  Run& run_;
  std::unique_ptr<Points> points_;
  /// By term.
  BigVector<int> widths_;
  RawVector<int> active_;
  std::vector<Range> ranges_;
  /// Where each colour's ranges start, and the last one's end. The last colour is the terms that
  /// have none.
  std::vector<std::size_t> colour_starts_{0};
  std::size_t pins_;
  std::size_t active_pins_;
};

}  // namespace dsfm
