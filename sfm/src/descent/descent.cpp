#include "descent/descent.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "descent/costs.hpp"
#include "descent/family_descent.hpp"
#include "descent/schedule.hpp"
#include "families/pairs.hpp"
#include "platform/vectors.hpp"
#include "prepare/propagation.hpp"
#include "support/tolerances.hpp"

namespace dsfm {
namespace {

/// The median size of those that are not 0, from a sample.
double typical_size(std::span<const double> numbers) {
  constexpr std::size_t samples = 1021;
  std::vector<double> sizes;
  for (std::size_t i = 0; i < numbers.size(); i += numbers.size() / samples | 1U) {
    if (numbers[i] != 0) sizes.push_back(std::abs(numbers[i]));
  }
  if (sizes.empty()) return 0;
  std::ranges::nth_element(sizes, sizes.begin() + std::ssize(sizes) / 2);
  return sizes[sizes.size() / 2];
}

class Descent {
 public:
  Descent(const Model& model, double offset, Run& run)
      : model_(model),
        offset_(offset),
        run_(run),
        finishing_work_(model),
        undecided_to_start_again_(undecided_to_start_again(model)),
        x_(model.modular),
        marks_(x_.size()),
        best_(x_.size(), Mark::out_of_set) {
    // A weight far beyond its terms would only add rounding to their projections.
    const double far = 0x1p16 * typical_size(x_);
    for (std::size_t v = 0; v < x_.size() && far > 0; ++v) {
      const double most = far + 4 * std::max(0.0, model.magnitudes[v] - std::abs(x_[v]));
      x_[v] = std::clamp(x_[v], -most, most);
    }
  }

  Descended run() {
    try {
      for (start();; take_passes()) {
        scan();
        if (run_.options.progress && !report()) return {stopped(Status::interrupted)};
        if (auto outcome = try_to_end()) return std::move(*outcome);
      }
    } catch (const convex::DeadlinePassed& stop) {
      return {stopped(stop.reason)};
    }
  }

 private:
  /// The gap of the best set, with all rounding charged.
  struct Proof {
    double gap = 0;
    double value = 0;
    /// By element: how far x lies on the set's side of zero, at least.
    BigVector<double> margins;
  };

  [[nodiscard]] double size() const { return static_cast<double>(x_.size()); }

  /// The sum of term(v) over the elements. It is the same on any number of threads.
  template <class Term>
  [[nodiscard]] double sum_of(const Term& term) const {
    constexpr std::size_t range = 1 << 15;
    std::vector<double> sums(x_.size() / range + 1, 0.0);
    run_.limits.workers.for_ranges(x_.size(), range, [&](std::size_t begin, std::size_t end) {
      std::array<double, 4> lanes{};
      std::size_t v = begin;
      for (; v + lanes.size() <= end; v += lanes.size()) {
        for (std::size_t lane = 0; lane < lanes.size(); ++lane) lanes[lane] += term(v + lane);
      }
      for (; v < end; ++v) lanes[0] += term(v);
      sums[begin / range] = std::accumulate(lanes.begin(), lanes.end(), 0.0);
    });
    return std::accumulate(sums.begin(), sums.end(), 0.0);
  }

  void start() {
    families_.resize(model_.families.size());
    run_.limits.workers.for_each(families_.size(), 1, [&](std::size_t f) {
      run_.limits.deadline.check();
      families_[f] = std::make_unique<FamilyDescent>(*model_.families[f], model_.elements(), run_);
    });
    pass();
    has_points_ = true;
    work_of_scan_ = size();
    for (const auto& family : families_) {
      run_.precision.see_marginal(family->points().largest_marginal());
      work_of_scan_ += static_cast<double>(family->pins());
    }
    scale_ = std::max(typical_size(x_), std::numeric_limits<double>::min());
  }

  void pass() {
    const Pass next = schedule_.next_pass(x_.data());
    for (std::size_t f = 0; f < families_.size() && next.momentum > 0; ++f)
      families_[f]->lead(next);
    for (const auto& family : families_) {
      family->visit(next);
      work_ += family->work_of_pass();
    }
    if (work_ - work_at_norm_ < size()) return;
    work_at_norm_ = work_;
    schedule_.see_norm(sum_of([x = x_.data()](std::size_t v) { return x[v] * x[v]; }));
  }

  /// Until a scan costs little beside them, or the active terms may be far from the right ones.
  void take_passes() {
    const double enough = work_ + 10 * work_of_scan_;
    const int most = 2 + schedule_.passes() * 6 / 5;
    pass();
    do pass();
    while (work_ < enough && schedule_.passes() < most);
  }

  /// Where sets tie, x only hovers around zero, and its signs cut terms at random. Returns a
  /// threshold on the preferred side, such that the entries between it and zero sum to a small part
  /// of the gap.
  [[nodiscard]] double tie_threshold(double near) const {
    constexpr int octaves = 48;
    const double sign = run_.precision.tie_sign();
    const int top = std::ilogb(near);
    std::array<double, octaves> sums{};
    for (const double x : x_) {
      if (std::abs(x) < near && sign * x < 0)
        sums[std::min(top - std::ilogb(x), octaves - 1)] += std::abs(x);
    }
    int octave = octaves - 1;
    for (double total = sums[octave]; octave > 0 && (total += sums[octave - 1]) <= gap_ / 4;)
      --octave;
    return -sign * std::ldexp(2.0, top - octave);
  }

  /// Tries a level set of x as the answer, and finds the terms that are active.
  void scan() {
    const double near = scale_ * schedule_.band(gap_ / (scale_ * size()));
    const double threshold = scans_++ % 2 == 0 ? 0 : tie_threshold(near);
    double gap = sum_of([=, x = x_.data(), marks = marks_.data()](std::size_t v) {
      marks[v] = (x[v] < threshold ? Mark::in_set : Mark::out_of_set) |
                 (std::abs(x[v]) < near ? Mark::near_zero : 0) |
                 (std::abs(x[v]) < Schedule::inner_band * near ? Mark::very_near_zero : 0);
      return (x[v] < threshold) != (x[v] < 0) ? std::abs(x[v]) : 0;
    });
    gap += close_under_implications();
    for (const auto& family : families_) gap += family->scan(marks_.data(), 1e-9 * near);
    work_ += work_of_scan_;

    const double bound =
        sum_of([x = x_.data()](std::size_t v) { return platform::least(x[v], 0.0); });
    // Of two sets that rounding cannot tell apart, only the later has a gap that is known
    // precisely.
    const bool is_best = bound + gap <= best_value_ + tolerance::derived * std::abs(bound);
    gap_ = is_best ? gap : std::max(0.0, best_value_ - bound);
    if (!is_best) return;
    best_value_ = bound + gap;
    std::swap(best_, marks_);
  }

  /// Marks what the set's elements require. Returns what that adds to the gap.
  double close_under_implications() {
    if (model_.find<Implications>() == nullptr) return 0;
    std::vector<State> states(x_.size());
    std::ranges::transform(marks_, states.begin(), [](std::uint8_t mark) {
      return (mark & Mark::in_set) != 0 ? State::in : State::free;
    });
    propagate(model_, states);
    double gap = 0;
    for (std::size_t v = 0; v < x_.size(); ++v) {
      if (states[v] != State::in || (marks_[v] & Mark::in_set) != 0) continue;
      marks_[v] = Mark::in_set | Mark::near_zero | Mark::very_near_zero;
      gap += x_[v];
    }
    return gap;
  }

  [[nodiscard]] bool is_in_best(std::size_t v) const { return (best_[v] & Mark::in_set) != 0; }
  /// Whether a tied set that is preferable could differ from the best at this element.
  [[nodiscard]] bool bears_on_ties(std::size_t v) const {
    return is_in_best(v) == (run_.precision.tie_sign() > 0);
  }

  [[nodiscard]] Membership best_set() const {
    Membership set(best_.size());
    for (std::size_t v = 0; v < set.size(); ++v) set[v] = is_in_best(v) ? 1 : 0;
    return set;
  }

  /// Sums x afresh, from the true weights.
  [[nodiscard]] Proof prove() {
    Proof proof{.margins = BigVector<double>(x_.size(), 0.0)};
    BigVector<double> errors(x_.size(), 0.0);
    for (const auto& family : families_) {
      family->add_to(proof.margins.data(), errors.data());
      proof.gap += family->slack(best_.data());
    }
    convex::Sum value(offset_, proof.gap);
    for (std::size_t v = 0; v < x_.size(); ++v) {
      proof.margins[v] += model_.modular[v];
      value += is_in_best(v) ? proof.margins[v] : 0;
    }
    proof.value = value.value();
    proof.gap += sum_of([&](std::size_t v) {
      // An error in a weight counts only where the margin does not cover it. One in a point may
      // also hide slack.
      const double x = proof.margins[v];
      proof.margins[v] = (is_in_best(v) ? -x : x) - model_.rounding(static_cast<Element>(v));
      return std::max(0.0, -proof.margins[v]) + 2 * errors[v];
    });
    return proof;
  }

  [[nodiscard]] bool report() {
    const Proof proof = prove();
    return run_.report(proof.value, proof.gap);
  }

  void record() const {
    for (std::size_t f = 0; f < families_.size() && run_.notes; ++f)
      families_[f]->points().record(*run_.notes);
  }

  [[nodiscard]] Solution stopped(Status reason) {
    if (!has_points_) return {Membership(x_.size(), 0), gap_without_search(model_), reason};
    record();
    return {best_set(), prove().gap, reason};
  }

  [[nodiscard]] bool is_close(double gap, double value) const {
    return run_.precision.rounded(gap) <=
           run_.precision.allowed_search_gap(std::max(0.0, std::abs(value) - gap));
  }

  /// Whether a better set could gain so little that only the choice among tied ones is left.
  [[nodiscard]] bool is_exact(double gap) const {
    // Of a typical weight. Beyond this, descent gains digits more slowly than an exact engine.
    constexpr double negligible_share = 0x1p-20;
    return run_.precision.rounded(gap) == 0 ||
           (gap_ <= negligible_share * scale_ && run_.precision.granularity < 1);
  }

  /// Whether an exact engine would finish for less than descent has spent since the undecided
  /// elements last fell by half. So neither choice can cost much more than twice the other.
  [[nodiscard]] bool should_hand_over(double undecided) {
    if (2 * undecided <= undecided_) {
      undecided_ = undecided;
      work_at_halving_ = work_;
    }
    return finishing_work_(undecided / size()) <= work_of_scan_ + work_ - work_at_halving_ ||
           std::ranges::all_of(families_,
                               [](const auto& family) { return family->work_of_pass() == 0; });
  }

  /// Fixes the elements whose margin exceeds the gap, and if only ties are left, those on the side
  /// that they do not concern.
  void fix_by_margins(const Proof& proof, bool fixes_other_side, Descended& outcome) const {
    for (std::size_t v = 0; v < x_.size(); ++v) {
      if (proof.margins[v] > proof.gap + tolerance::tie * model_.magnitudes[v]) {
        outcome.states[v] = is_in_best(v) ? State::in : State::out;
      } else if (fixes_other_side && !bears_on_ties(v)) {
        outcome.states[v] = is_in_best(v) ? State::in : State::out;
        outcome.gap_of_states = run_.precision.rounded(proof.gap);
      }
    }
    propagate(model_, outcome.states);
  }

  [[nodiscard]] std::optional<Descended> try_to_start_again() {
    const Proof proof = prove();
    Descended outcome{.solution = {best_set(), proof.gap},
                      .states = std::vector(x_.size(), State::free),
                      .starts_again = true};
    fix_by_margins(proof, false, outcome);
    if (size() - count_fixed(outcome.states) > undecided_to_start_again_) return std::nullopt;
    return outcome;
  }

  [[nodiscard]] std::optional<Descended> try_to_end() {
    // What another engine finds for a part would prove nothing of the whole.
    const bool needs_own_proof = run_.notes && model_.has(FlowKind::none);
    const bool seems_close = is_close(gap_, offset_ + best_value_);
    const bool ties_only = seems_close && is_exact(gap_);
    const double undecided = needs_own_proof && !seems_close ? size() : sum_of([&](std::size_t v) {
      return std::abs(x_[v]) <= gap_ && (!ties_only || bears_on_ties(v)) ? 1.0 : 0.0;
    });
    const bool hands_over = should_hand_over(undecided);
    if (!hands_over && !seems_close && undecided <= undecided_to_start_again_)
      return try_to_start_again();
    if (!hands_over && (run_.precision.is_exacting() || !seems_close)) return std::nullopt;
    const Proof proof = prove();
    const bool is_proved = is_close(proof.gap, proof.value);
    if (!is_proved && !hands_over) return std::nullopt;

    record();
    Descended outcome{{best_set(), proof.gap}};
    if (is_proved && !run_.precision.is_exacting()) return outcome;
    // Heavy weights have left a gap of mere rounding. The route goes on from this set, and caps
    // them. It would not settle the ties of a gap that it takes for closed.
    if (seems_close && is_exact(gap_) && !needs_own_proof && size() >= least_large_piece &&
        run_.precision.is_surely_open(proof.gap, proof.value)) {
      outcome.solution.stop = Status::stalled;
      return outcome;
    }
    outcome.states.assign(x_.size(), State::free);
    if (needs_own_proof && !is_proved) return outcome;
    fix_by_margins(proof, is_proved && ties_only && is_exact(proof.gap), outcome);
    return outcome;
  }

  const Model& model_;
  double offset_;
  Run& run_;
  FinishingWork finishing_work_;
  double undecided_to_start_again_;
  std::vector<std::unique_ptr<FamilyDescent>> families_;
  bool has_points_ = false;
  Schedule schedule_;
  /// It drifts by rounding, and has heavy weights cut down. So it guides the search, and proves
  /// nothing.
  BigVector<double> x_;
  /// Of a typical entry of x.
  double scale_ = 0;

  int scans_ = 0;
  BigVector<std::uint8_t> marks_;
  /// The marks of the best set so far, and what x says of its value and its gap.
  BigVector<std::uint8_t> best_;
  double best_value_ = 0;
  double gap_ = infinity;

  double work_ = 0;
  double work_of_scan_ = 0;
  double work_at_norm_ = 0;
  double work_at_halving_ = 0;
  double undecided_ = size();
};

}  // namespace

Descended descend(const Model& model, double offset, Run& run) {
  return Descent(model, offset, run).run();
}

}  // namespace dsfm
