#include "tuned/outer_model.hpp"

#include <algorithm>
#include <cassert>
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
  assert(mu > 0 && query.subgradient.size() == dimension_);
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

void Cuts::start(std::span<const double> centre, double mu) {
  const double highest = value(centre);
  for (std::size_t j = 0; j < size(); ++j) {
    const double below = highest - (cuts_[j].offset + dot(slope(j), centre));
    cuts_[j].slack = below + mu * static_cast<double>(size());
    cuts_[j].multiplier = mu / cuts_[j].slack;
  }
  const double total = total_multiplier();
  for (Cut& cut : cuts_) cut.multiplier /= total;
}

void Cuts::correct_slacks(std::span<const double> centre) {
  const double highest = value(centre);
  const double least = std::ranges::min_element(cuts_, {}, &Cut::slack)->slack;
  for (std::size_t j = 0; j < size(); ++j)
    cuts_[j].slack = least + (highest - (cuts_[j].offset + dot(slope(j), centre)));
}

void Cuts::drop_idle() {
  // A cut is idle while its multiplier is below this share of the term's mean. With a larger share,
  // cuts that are still needed would be dropped, and cost oracle calls to find again.
  constexpr double idle_share = 0.01;
  constexpr int patience = 3;
  // A cut with little weight may still be needed to bound a flat set of minimizers, and a few cuts
  // cost little.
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
    add_support(term.support);
  }
  for (const AbsoluteValue& absolute : problem.absolute_values()) {
    std::vector<int> coordinates;
    std::vector<double> slope;
    for (const auto& [i, value] : absolute.coefficients) {
      coordinates.push_back(i);
      slope.push_back(absolute.weight * value);
    }
    add_support(coordinates);
    Cuts& cuts = cuts_.emplace_back(slope.size());
    const std::vector<double> origin(slope.size(), 0.0);
    for (const double sign : {1, -1}) {
      cuts.add({terms() - 1, origin, slope, -sign * absolute.weight * absolute.target}, 0, origin,
               1);
      for (double& entry : slope) entry = -entry;
    }
    // Equal multipliers give the first bound the slope 0, whatever the objective's scale.
    for (Cut& cut : cuts) cut.multiplier = 1;
  }
}

std::size_t OuterModel::cut_count() const {
  std::size_t count = 0;
  for (const Cuts& cuts : cuts_) count += cuts.size();
  return count;
}

}  // namespace dsfm::convex
