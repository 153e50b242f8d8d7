#include "descent/family_descent.hpp"

#include <algorithm>
#include <numeric>

#include "descent/colouring.hpp"
#include "platform/vectors.hpp"

namespace dsfm {
namespace {

/// In visits to an edge's pin: enough to repay starting a task, and little enough to stay in the
/// cache.
constexpr double work_of_a_task = 1 << 14;

std::unique_ptr<Points> make_points(const Family& family, std::span<const int> order, Run& run) {
  if (const FlowForm* const form = family.flow_form()) {
    if (const ConcaveFamily* const concave = form->concave_terms())
      return make_concave_points(*concave, order);
    if (const auto pairs = form->pair_list()) return make_pair_points(*pairs, order);
  }
  return make_corral_points(family, order, run);
}

}  // namespace

FamilyDescent::FamilyDescent(const Family& family, int elements, Run& run)
    : run_(run), pins_(family.pins()), active_pins_(pins_) {
  Colouring colouring = colour_terms(family, elements);
  points_ = make_points(family, colouring.order, run);
  widths_ = std::move(colouring.widths);
  active_.resize(widths_.size());
  std::iota(active_.begin(), active_.end(), 0);

  const auto pins_of_a_range = static_cast<std::size_t>(work_of_a_task / points_->work_per_pin());
  colouring.starts.push_back(static_cast<int>(widths_.size()));
  for (int term = 0; const int end : std::span(colouring.starts).subspan(1)) {
    while (term < end) {
      Range& range = ranges_.emplace_back(Range{term, term, 0, 0});
      while (term < end && range.active_pins < pins_of_a_range)
        range.active_pins += widths_[term++];
      range.end = term;
      range.active = term - range.first;
    }
    colour_starts_.push_back(ranges_.size());
  }
}

template <class Body>
void FamilyDescent::share(std::size_t colour, std::size_t grain, const Body& body) const {
  const std::size_t first = colour_starts_[colour];
  const std::size_t count = colour_starts_[colour + 1] - first;
  const bool has_colour = colour + 2 < colour_starts_.size();
  run_.limits.workers.for_ranges(count, has_colour ? grain : count + 1,
                                 [&](std::size_t begin, std::size_t end) {
                                   body(std::span(ranges_).subspan(first + begin, end - begin));
                                 });
}

/// One evaluation of each term is kept in reserve, to compute the best set's value at the end.
void FamilyDescent::reserve_evaluations(std::size_t count) const {
  if (!run_.affords(static_cast<std::int64_t>(count + widths_.size())))
    throw convex::DeadlinePassed{Status::evaluation_limit};
}

void FamilyDescent::for_active(bool asks,
                               const std::function<void(std::span<const int>)>& body) const {
  const auto active_in = [&](const Range& range) {
    return std::span(active_).subspan(range.first, range.active);
  };
  for (std::size_t colour = 0; colour + 1 < colour_starts_.size(); ++colour) {
    const auto ranges = std::span(ranges_).subspan(
        colour_starts_[colour], colour_starts_[colour + 1] - colour_starts_[colour]);
    std::size_t pins = 0;
    for (const Range& range : ranges) pins += range.active_pins + range.active;
    if (pins == 0) continue;
    if (asks) reserve_evaluations(pins);
    if (asks && (!points_->is_thread_safe() || colour + 2 == colour_starts_.size())) {
      // An executor gets a whole colour. A batch of terms that share elements must not depend on
      // that.
      std::vector<int> batch;
      for (const Range& range : ranges)
        batch.insert(batch.end(), active_in(range).begin(), active_in(range).end());
      run_.limits.deadline.check();
      body(batch);
      continue;
    }
    const double tasks = points_->work_per_pin() * static_cast<double>(pins) / work_of_a_task;
    const auto grain =
        static_cast<std::size_t>(1 + static_cast<double>(ranges.size()) / (1 + tasks));
    share(colour, grain, [&](std::span<const Range> some) {
      for (std::size_t i = 0; i < some.size(); ++i) {
        if (i % grain == 0) run_.limits.deadline.check();
        if (some[i].active > 0) body(active_in(some[i]));
      }
    });
  }
}

void FamilyDescent::lead(const Pass& pass) {
  if (points_->evaluates()) return;
  for_active(false, [&](std::span<const int> terms) { points_->lead(terms, pass); });
}

void FamilyDescent::visit(const Pass& pass) {
  for_active(pass.asks && points_->evaluates(),
             [&](std::span<const int> terms) { points_->visit(terms, pass); });
}

template <class Take>
void FamilyDescent::scan_ranges(const std::uint8_t* marks, BlackBox::Patience patience,
                                const Take& take) {
  constexpr std::size_t ranges_of_a_task = 8;
  const std::size_t grain = points_->is_thread_safe() ? ranges_of_a_task : ranges_.size() + 1;
  run_.limits.workers.for_ranges(ranges_.size(), grain, [&](std::size_t begin, std::size_t end) {
    const int first = ranges_[begin].first;
    RawVector<std::uint8_t> bits(ranges_[end - 1].end - first);
    RawVector<double> slacks(bits.size());
    points_->scan(first, marks, patience, bits, slacks);
    for (std::size_t r = begin; r < end; ++r)
      take(r, &bits[ranges_[r].first - first], &slacks[ranges_[r].first - first]);
  });
}

double FamilyDescent::slack(const std::uint8_t* marks) {
  std::vector<double> sums(ranges_.size(), 0.0);
  scan_ranges(marks, BlackBox::Patience::until_answered,
              [&](std::size_t r, const std::uint8_t* /*bits*/, const double* slacks) {
                for (int i = 0; i < ranges_[r].end - ranges_[r].first; ++i)
                  sums[r] += std::max(slacks[i], 0.0);
              });
  return std::accumulate(sums.begin(), sums.end(), 0.0);
}

double FamilyDescent::scan(const std::uint8_t* marks, double least_slack) {
  if (points_->evaluates()) reserve_evaluations(widths_.size());
  const std::uint8_t near = points_->evaluates() ? Mark::very_near_zero : Mark::near_zero;
  std::vector<double> sums(ranges_.size());
  scan_ranges(marks, BlackBox::Patience::until_deadline,
              [&](std::size_t r, const std::uint8_t* bits, const double* slacks) {
                Range own{ranges_[r].first, ranges_[r].end, 0, 0};
                double sum = 0;
                for (int i = 0; i < own.end - own.first; ++i) {
                  const bool is_active = ((bits[i] & near) != 0) | (slacks[i] > least_slack);
                  sum += platform::greatest(slacks[i], 0.0);
                  active_[own.first + own.active] = own.first + i;
                  own.active += is_active ? 1 : 0;
                  own.active_pins += is_active ? widths_[own.first + i] : 0;
                }
                ranges_[r] = own;
                sums[r] = sum;
              });
  active_pins_ = 0;
  for (const Range& range : ranges_) active_pins_ += range.active_pins;
  return std::accumulate(sums.begin(), sums.end(), 0.0);
}

void FamilyDescent::add_to(double* sums, double* errors) const {
  constexpr std::size_t ranges_of_a_task = 8;
  for (std::size_t colour = 0; colour + 1 < colour_starts_.size(); ++colour) {
    share(colour, ranges_of_a_task, [&](std::span<const Range> some) {
      points_->add_to(some.front().first, some.back().end, sums, errors);
    });
  }
}

}  // namespace dsfm
