#include "lovasz/duality_gap.hpp"

#include <algorithm>
#include <cmath>

#include "support/numbers.hpp"
#include "support/tolerances.hpp"
#include "support/views.hpp"

namespace dsfm {
namespace {

/// Gives each cut a share in proportion to its multiplier, so that the shares sum to 1. A cut whose
/// slack at the best set is above the limit gets none.
void find_shares(const convex::Cuts& cuts, std::span<const double> slacks, double slack_limit,
                 std::vector<double>& shares) {
  shares.clear();
  double total = 0;
  for (std::size_t c = 0; c < cuts.size(); ++c)
    total += shares.emplace_back(slacks[c] <= slack_limit ? cuts[c].multiplier : 0);
  for (double& share : shares) share /= total;
}

/// One base vector for each term, stacked, with the sizes of what was summed into it.
struct Combination {
  explicit Combination(const convex::OuterModel& outer)
      : vectors(outer.stacked_size(), 0.0), magnitudes(vectors), slacks(outer.terms(), 0.0) {}

  void mix(const convex::OuterModel& outer, std::size_t term, std::span<const double> cut_slacks,
           std::span<const double> shares) {
    const convex::Cuts& cuts = outer[term];
    const auto vector = outer.part(vectors, term);
    const auto magnitude = outer.part(magnitudes, term);
    for (std::size_t c = 0; c < cuts.size(); ++c) {
      const double share = shares[c];
      if (share == 0) continue;
      const auto slope = cuts.slope(c);
      slacks[term] += share * cut_slacks[c];
      for (std::size_t j = 0; j < slope.size(); ++j) {
        vector[j] += share * slope[j];
        magnitude[j] += share * std::abs(slope[j]);
      }
    }
  }

  std::vector<double> vectors;
  std::vector<double> magnitudes;
  std::vector<double> slacks;
};

/// How far each cut lies below the term at the incumbent; exactly 0 where that is only rounding.
void find_slacks(std::size_t term, const convex::Cuts& cuts, const TermOracles& oracles,
                 const Incumbent& incumbent, std::vector<int>& members,
                 std::vector<double>& slacks) {
  const auto support = oracles.support(term);
  members.clear();
  for (int j = 0; j < std::ssize(support); ++j) {
    if (incumbent.set()[support[j]] != 0) members.push_back(j);
  }
  slacks.clear();
  for (std::size_t c = 0; c < cuts.size(); ++c) {
    double slack = incumbent.term_value(term);
    double magnitude = std::abs(slack);
    for (const int j : members) {
      slack -= cuts.slope(c)[j];
      magnitude += std::abs(cuts.slope(c)[j]);
    }
    oracles.check_cut(term, cuts[c], members, -slack);
    slacks.push_back(slack > tolerance::short_sum * magnitude ? slack : 0);
  }
}

std::vector<ComponentGap> gaps_of(const Combination& combination, const Model& model,
                                  const Components& components, const convex::OuterModel& outer,
                                  const Membership& set, Minimizer minimizer,
                                  std::span<State> decided) {
  convex::Vector sum = convex::as_vector(std::span(model.modular));
  // A weight may be what is left of large numbers that have cancelled.
  convex::Vector magnitude =
      convex::as_vector(std::span(model.magnitudes)).cwiseMax(sum.cwiseAbs());
  outer.add_unstacked(combination.vectors, sum);
  outer.add_unstacked(combination.magnitudes, magnitude);

  std::vector<ComponentGap> gaps(components.count(), {0, true});
  for (std::size_t term = 0; term < outer.terms(); ++term) {
    gaps[components.of[outer.support(term)[0]]].gap += combination.slacks[term];
  }
  // A set that differs from this one at v is worse by at least v's margin, less the gap.
  std::vector<double> margins(model.elements());
  for (Element v = 0; v < model.elements(); ++v) {
    margins[v] = (set[v] != 0 ? -sum[v] : sum[v]) - tolerance::short_sum * magnitude[v];
    gaps[components.of[v]].gap += std::max(0.0, -margins[v]);
  }
  for (Element v = 0; v < model.elements(); ++v) {
    ComponentGap& component = gaps[components.of[v]];
    // Sets that only rounding tells apart are tied.
    if (margins[v] > component.gap + tolerance::tie * magnitude[v]) {
      decided[v] = set[v] != 0 ? State::in : State::out;
    } else if ((set[v] != 0) == (minimizer == Minimizer::smallest)) {
      component.ties_settled = false;
    }
  }
  return gaps;
}

}  // namespace

std::vector<ComponentGap> duality_gaps(const Model& model, const Components& components,
                                       const convex::OuterModel& outer, const TermOracles& oracles,
                                       const Incumbent& incumbent,
                                       std::span<const ComponentGap> so_far,
                                       std::span<State> decided, const Run& run) {
  Combination central(outer);
  Combination tight(outer);
  const auto mix_terms = [&](std::size_t begin, std::size_t end) {
    std::vector<int> members;
    std::vector<double> slacks;
    std::vector<double> shares;
    for (std::size_t term = begin; term < end; ++term) {
      find_slacks(term, outer[term], oracles, incumbent, members, slacks);
      find_shares(outer[term], slacks, infinity, shares);
      central.mix(outer, term, slacks, shares);
      find_shares(outer[term], slacks, std::ranges::min(slacks), shares);
      tight.mix(outer, term, slacks, shares);
    }
  };
  // A black box that contradicts itself is evaluated again to explain how, and may not be
  // thread-safe.
  if (model.has_black_boxes()) {
    mix_terms(0, outer.terms());
  } else {
    run.limits.workers.for_ranges(outer.terms(), convex::Workers::grain_for(outer.terms()),
                                  mix_terms);
  }

  const Minimizer side = run.options.minimizer;
  auto best = gaps_of(central, model, components, outer, incumbent.set(), side, decided);
  const auto other = gaps_of(tight, model, components, outer, incumbent.set(), side, decided);
  std::vector<int> members;
  std::vector<double> slacks;
  std::vector<double> shares;
  for (std::size_t term = 0; run.notes && term < outer.terms(); ++term) {
    const int c = components.of[outer.support(term)[0]];
    if (std::min(best[c].gap, other[c].gap) >= so_far[c].gap) continue;
    find_slacks(term, outer[term], oracles, incumbent, members, slacks);
    find_shares(outer[term], slacks,
                other[c].gap < best[c].gap ? std::ranges::min(slacks) : infinity, shares);
    oracles.record(term, outer[term], shares);
  }
  for (std::size_t c = 0; c < best.size(); ++c) {
    best[c] = {std::min(best[c].gap, other[c].gap), best[c].ties_settled || other[c].ties_settled};
  }
  return best;
}

}  // namespace dsfm
