#include "tuned/outer_model.hpp"

#include <algorithm>
#include <cmath>

#include "support/numbers.hpp"
#include "support/views.hpp"

namespace dsfm::convex {

Cut cut_of(const Query& query) {
  Cut cut{.offset = query.value - dot(query.subgradient, query.point),
          .magnitude = std::abs(query.value)};
  for (std::size_t i = 0; i < query.point.size(); ++i) {
    cut.magnitude += std::abs(query.subgradient[i] * query.point[i]);
  }
  return cut;
}

double Cuts::value(std::span<const double> x) const {
  double highest = -infinity;
  for (std::size_t j = 0; j < size(); ++j) {
    highest = std::max(highest, cuts_[j].offset + dot(slope(j), x));
  }
  return highest;
}

double Cuts::total_multiplier() const {
  double total = 0;
  for (const Cut& cut : cuts_) total += cut.multiplier;
  return total;
}

void Cuts::add(const Query& query, int answer, std::span<const double> centre, double mu) {
  // A cut that starts closer to z than this blocks the next Newton steps.
  const double headroom = 2 * mu;
  Cut cut = cut_of(query);
  cut.slack = headroom;
  cut.answer = answer;
  if (!cuts_.empty()) {
    const auto tightest = std::ranges::min_element(cuts_, {}, &Cut::slack);
    const double z =
        tightest->slack + tightest->offset + dot(slope(tightest - cuts_.begin()), centre);
    const double slack = z - cut.offset - dot(query.subgradient, centre);
    for (Cut& other : cuts_) other.slack += std::max(0.0, headroom - slack);
    cut.slack = std::max(slack, headroom);
  }
  cut.multiplier = mu / cut.slack;
  cuts_.push_back(cut);
  slopes_.insert(slopes_.end(), query.subgradient.begin(), query.subgradient.end());
}

void Cuts::drop_idle() {
  // Of the mean multiplier. Dropping cuts more eagerly has them asked for again.
  constexpr double idle_share = 0.01;
  constexpr int patience = 3;
  // A cut with little weight may still be a wall of a flat optimum, and a few cuts cost little.
  constexpr std::size_t always_kept = 12;
  if (size() <= always_kept) return;
  const double threshold = idle_share * total_multiplier() / static_cast<double>(size());
  std::size_t kept = 0;
  for (std::size_t j = 0; j < size(); ++j) {
    Cut& cut = cuts_[j];
    cut.idle_rounds = cut.multiplier < threshold ? cut.idle_rounds + 1 : 0;
    if (cut.idle_rounds >= patience && kept + size() - j > always_kept) continue;
    if (kept != j) {
      cuts_[kept] = cut;
      std::ranges::copy(slope(j), slopes_.data() + kept * dimension_);
    }
    ++kept;
  }
  cuts_.resize(kept);
  slopes_.resize(kept * dimension_);
}

OuterModel::OuterModel(const Problem& problem) {
  cuts_.reserve(problem.terms().size());
  for (const Term& term : problem.terms()) {
    cuts_.emplace_back(term.support.size());
    coordinates_.insert(coordinates_.end(), term.support.begin(), term.support.end());
    starts_.push_back(coordinates_.size());
  }
}

std::size_t OuterModel::cut_count() const {
  std::size_t count = 0;
  for (const Cuts& cuts : cuts_) count += cuts.size();
  return count;
}

void OuterModel::stack(const Vector& x, std::vector<double>& stacked) const {
  stacked.resize(coordinates_.size());
  for (std::size_t i = 0; i < coordinates_.size(); ++i) stacked[i] = x[coordinates_[i]];
}

void OuterModel::add_unstacked(const std::vector<double>& stacked, Vector& x) const {
  for (std::size_t i = 0; i < coordinates_.size(); ++i) x[coordinates_[i]] += stacked[i];
}

}  // namespace dsfm::convex
