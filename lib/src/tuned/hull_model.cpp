#include "tuned/hull_model.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "support/hull_bound.hpp"
#include "support/known_terms.hpp"
#include "support/sum.hpp"
#include "support/term_batch.hpp"
#include "support/tolerances.hpp"
#include "support/views.hpp"

namespace dsfm::convex {

HullModel::HullModel(const Problem& problem, RunContext& context)
    : problem_(problem),
      context_(context),
      hulls_(problem.terms().size()),
      at_centre_(hulls_.size()) {}

bool HullModel::disagrees(const Candidate& candidate, const Cuts& cuts) {
  const auto [term, x, at_centre, mu, trust] = candidate;
  if (!context_.options.skip_known_terms || x.size() > widest_hull) return true;
  // The term is skipped if its upper and lower bounds are within this many μ. The barrier leaves a
  // gap of several μ for each term anyway. A curved term is allowed more, because it lies well
  // below its upper bound, so that its cuts are closer to the truth than the difference suggests.
  const double agreement = std::max(0.05, (cuts.looks_curved() ? 3 : 2) * trust);
  const double bound = hull_bound(hulls_[term].points, hulls_[term].values, x);
  if (at_centre) at_centre_[term] = {bound, false};
  return bound - cuts.value(x) > agreement * mu;
}

bool HullModel::affords(std::span<const Query> batch) const {
  // Terms that are skipped now may have to be asked at the end.
  std::size_t asked = 0;
  for (std::size_t i = 0; i < batch.size(); ++i) {
    if (i == 0 || batch[i].term != batch[i - 1].term) ++asked;
  }
  const auto bounded =
      static_cast<std::size_t>(std::ranges::count(at_best_, false, &Estimate::exact));
  const auto needed =
      static_cast<std::int64_t>(batch.size() + std::max(bounded, hulls_.size() - asked));
  return needed <= context_.options.max_calls - context_.calls();
}

void HullModel::check_convexity(const Query& query, double error, const Cuts& cuts,
                                const Hull& hull) {
  const auto check = [&](double tangent, double value, double magnitude) {
    if (tangent - value >
        tolerance::convex_oracle * magnitude + tolerance::derived * hull.largest_value) {
      throw OracleError(
          query.term,
          fmt::format("not convex, or a subgradient is wrong: one answer's tangent "
                      "is {} at a point where another gave the value {}{}",
                      tangent, value,
                      hull.has_sloped ? "" : "; does it take its subgradient by value?"));
    }
  };
  const std::size_t dimension = query.point.size();
  const auto check_tangent = [&](double offset, double magnitude, std::span<const double> slope,
                                 std::span<const double> point, double value) {
    for (std::size_t i = 0; i < dimension; ++i) magnitude += std::abs(slope[i] * point[i]);
    check(offset + dot(slope, point), value, magnitude + std::abs(value));
  };
  for (std::size_t j = 0; j < cuts.size(); ++j) {
    check_tangent(cuts[j].offset, cuts[j].magnitude, cuts.slope(j), query.point,
                  query.value + error);
  }
  const Cut cut = cut_of(query);
  for (std::size_t j = 0; j < hull.values.size(); ++j) {
    check_tangent(cut.offset - error, cut.magnitude, query.subgradient,
                  std::span(hull.points).subspan(j * dimension, dimension), hull.values[j]);
  }
}

void HullModel::learn(const Query& query, const Cuts& cuts, bool at_centre) {
  Hull& hull = hulls_[query.term];
  hull.largest_value = std::max(hull.largest_value, std::abs(query.value));
  hull.has_sloped = hull.has_sloped || (as_vector(query.subgradient).array() != 0).any();
  const double error = error_of(problem_.terms()[query.term], query.value);
  check_convexity(query, error, cuts, hull);
  if (at_centre) at_centre_[query.term] = {query.value + error, true};

  if (hull.values.size() == hull_points_kept(query.point.size())) {
    hull.values.erase(hull.values.begin());
    hull.points.erase(hull.points.begin(), hull.points.begin() + std::ssize(query.point));
  }
  hull.values.push_back(query.value + error);
  hull.points.insert(hull.points.end(), query.point.begin(), query.point.end());
}

double HullModel::objective(const Vector& x, const std::vector<Estimate>& estimates) const {
  Sum total = known_value(problem_, x);
  for (const Estimate& estimate : estimates) total += estimate.value;
  return total.value();
}

void HullModel::consider(const Vector& centre, const OuterModel& /*outer*/) {
  const double value = objective(centre, at_centre_);
  if (value >= best_value_) return;
  best_value_ = value;
  best_point_ = centre;
  at_best_ = at_centre_;
}

double HullModel::declared_error() const {
  double total = 0;
  for (std::size_t term = 0; term < at_best_.size(); ++term) {
    total += error_of(problem_.terms()[term], at_best_[term].value);
  }
  return total;
}

bool HullModel::finished(double lower_bound) const {
  return context_.is_close(best_value_, lower_bound);
}

void HullModel::evaluate_best() {
  if (best_value_ == infinity) return;
  TermBatch batch;
  for (std::size_t term = 0; term < at_best_.size(); ++term) {
    if (!at_best_[term].exact) batch.add(term, best_point_(problem_.terms()[term].support));
  }
  context_.insist(problem_, batch.queries);
  for (const Query& query : batch.queries) {
    // The point lies in the hull of points of the domain, so only rounding can put it outside.
    if (query.outside) continue;
    const double value = query.value + error_of(problem_.terms()[query.term], query.value);
    at_best_[query.term] = {value, true};
  }
  best_value_ = objective(best_point_, at_best_);
}

}  // namespace dsfm::convex
